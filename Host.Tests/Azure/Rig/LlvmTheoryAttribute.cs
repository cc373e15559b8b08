namespace ShiftRules.Tests.Azure.Rig;

/// <summary>A theory that needs LLVM's assembler, and is skipped where that is not on the path.</summary>
internal sealed class LlvmTheoryAttribute : TheoryAttribute
{
    public LlvmTheoryAttribute()
    {
        var program = OperatingSystem.IsWindows() ? "llvm-as.exe" : "llvm-as";
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        if (!folders.Any(folder => File.Exists(Path.Combine(folder, program))))
        {
            Skip = "llvm-as is not on the path. Install LLVM to check that it accepts the QIR.";
        }
    }
}
