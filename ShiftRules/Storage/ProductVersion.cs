using System.Reflection;

namespace ShiftRules.Storage;

/// <summary>Which build wrote a file.</summary>
internal static class ProductVersion
{
    /// <summary>The version, and after a <c>+</c> the commit if the build was made in a git checkout.</summary>
    public static string Full { get; } =
        typeof(ProductVersion)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion;
}
