using System.Text;
using System.Text.RegularExpressions;

namespace ShiftRules.Formats.Values;

/// <summary>Finds the parameter that a name means, also where Qiskit's OpenQASM 3 exporter has renamed it.</summary>
internal sealed partial class ParameterNames
{
    /// <summary>Stands for the index of a spelling that fits several parameters.</summary>
    private const int Ambiguous = -1;

    /// <summary>OpenQASM's keywords and standard gates. The exporter adds "_" and a number to such a name.</summary>
    private static readonly HashSet<string> Reserved =
    [
        .. (
            "OPENQASM angle array barrier bit bool box break cal complex const continue creg ctrl def defcal "
            + "defcalgrammar delay duration durationof else end extern float for gate gphase if in include input int "
            + "inv let measure mutable negctrl output pow qreg qubit reset return sizeof stretch uint while "
            + "U p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap cu CX phase cphase id "
            + "u1 u2 u3"
        ).Split(' '),
    ];

    private readonly Dictionary<string, int> _exact = [];
    private readonly Dictionary<string, int> _beforeNumbering = [];
    private readonly Dictionary<string, int> _loose = [];

    public ParameterNames(IEnumerable<string> parameters)
    {
        foreach (var (index, name) in parameters.Index())
        {
            _exact[name] = index;
            Add(_loose, Loose(name), index);
            var numbered = Numbered().Match(name);
            var stem = numbered.Groups["stem"].Value;
            if (numbered.Success && Reserved.Contains(stem))
            {
                Add(_beforeNumbering, stem, index);
            }
        }
    }

    /// <summary>The parameter's index, or null if the name fits none or several. The closest spelling counts.</summary>
    public int? IndexOf(string name)
    {
        var bare = Unwrapped(name);
        var isFound =
            _exact.TryGetValue(name, out var index)
            || _exact.TryGetValue(Escaped(bare), out index)
            || _beforeNumbering.TryGetValue(bare, out index)
            || _loose.TryGetValue(Loose(bare), out index);
        return isFound && index != Ambiguous ? index : null;
    }

    [GeneratedRegex("^(?<stem>[A-Za-z0-9]+)_[0-9]+$")]
    private static partial Regex Numbered();

    private static void Add(Dictionary<string, int> indices, string spelling, int index) =>
        indices[spelling] = indices.ContainsKey(spelling) ? Ambiguous : index;

    /// <summary>
    /// The exporter's spelling. A name that is no identifier gets "_" in front, and "_" for each character other than
    /// an ASCII letter, a digit or a Greek letter: θ[0] becomes _θ_0_.
    /// </summary>
    private static string Escaped(string name)
    {
        static bool IsKept(Rune c) => (c.IsAscii && Rune.IsLetterOrDigit(c)) || c.Value is >= 0x370 and <= 0x3FF;
        var escaped = string.Concat(name.EnumerateRunes().Select(c => IsKept(c) ? (char)c.Value : '_'));
        var isIdentifier = escaped == name && name is not [>= '0' and <= '9', ..];
        return isIdentifier ? name : "_" + escaped;
    }

    /// <summary>A name without its letter case, and with θ[0] the same as θ_0 and _θ_0_.</summary>
    private static string Loose(string name) =>
        name.Trim().Replace('[', '_').Replace(']', '_').Trim('_').ToUpperInvariant();

    /// <summary>Qiskit prints the keys of its values as Parameter(a) and ParameterVectorElement(θ[0]).</summary>
    private static string Unwrapped(string name) =>
        name.Split('(', 2) is ["Parameter" or "ParameterVectorElement", [.. var inner, ')']] ? inner : name;
}
