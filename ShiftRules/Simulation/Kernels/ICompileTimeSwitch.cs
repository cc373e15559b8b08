namespace ShiftRules.Simulation.Kernels;

/// <summary>A yes or no as a type argument. A loop is compiled anew for each, so the test costs it nothing.</summary>
internal interface ICompileTimeSwitch
{
    static abstract bool IsOn { get; }
}

internal readonly struct SwitchedOn : ICompileTimeSwitch
{
    public static bool IsOn => true;
}

internal readonly struct SwitchedOff : ICompileTimeSwitch
{
    public static bool IsOn => false;
}
