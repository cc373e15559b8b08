using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>
/// The QDK's own output for a kernel that has each kind of step once and then measures, cut into lines with blanks for
/// the operands. Filled in, it is the text that the QDK would give for the whole circuit.
/// </summary>
internal sealed partial class QirTemplate
{
    private const string Measure = "measure";
    private readonly Dictionary<string, (CompositeFormat Call, string Declaration)> _instructions = [];
    private readonly string _opening;
    private readonly string _recording;
    private readonly string[] _runtimeDeclarations;
    private readonly string _closing;

    public QirTemplate(QirProfile profile, int bits, CancellationToken cancellationToken)
    {
        var source = new KernelSource();
        source.Add(Invariant($"use qubits = Qubit[{Math.Max(3, bits)}];"));
        source.Add(
            $"ApplySteps({KernelSource.Array(NativeGate.Kinds, kind => $"Step(\"{kind.Name}\", [0, 1, 2], 1.0)")}, qubits);"
        );
        source.Add(Invariant($"Measurements.MeasureInBasis([PauliZ, size = {bits}], qubits[...{bits - 1}])"));
        string qir;
        try
        {
            qir = QdkEngine.Shared.Compile(source.ToProgram("Result[]"), Name(profile), null, cancellationToken);
        }
        catch (QdkException error)
        {
            throw new RunException($"the Q# compiler failed: {error.Message}", error);
        }

        var (calls, declarations) = (
            QuantumCall().Matches(qir),
            Declaration().Matches(qir).Select(match => match.Value).ToList()
        );
        foreach (var (name, call) in NativeGate.Kinds.Select(kind => kind.Name).Append(Measure).Zip(calls))
        {
            var blank = 0;
            var format = CompositeFormat.Parse(Operand().Replace(call.Value, _ => Invariant($"{{{blank++}}}")));
            _instructions[name] = (
                format,
                declarations.Single(line => line.Contains(call.Groups["function"].Value, StringComparison.Ordinal))
            );
        }

        _opening = qir[..calls[0].Index];
        _recording = qir[(calls[^1].Index + calls[^1].Length)..qir.IndexOf("declare ", StringComparison.Ordinal)];
        _runtimeDeclarations = [.. declarations.Where(line => line.Contains("__rt__", StringComparison.Ordinal))];
        _closing = qir[qir.IndexOf("attributes #0", StringComparison.Ordinal)..];
    }

    /// <summary>The QDK's name for a profile.</summary>
    public static string Name(QirProfile profile) =>
        profile switch
        {
            QirProfile.Base => "base",
            QirProfile.AdaptiveRI => "adaptive_ri",
            QirProfile.AdaptiveRIF => "adaptive_rif",
            _ => throw new ArgumentOutOfRangeException(nameof(profile)),
        };

    public string Fill(StraightLineCircuit shot, int qubits)
    {
        var text = new StringBuilder(_opening);
        void Call(string name, params ReadOnlySpan<object?> operands) =>
            text.AppendFormat(CultureInfo.InvariantCulture, _instructions[name].Call, operands);
        void Apply(NativeGate step) =>
            Call(step.Name, [.. step.IsRotation ? [Decimal(step.Angle)] : Array.Empty<object>(), .. step.Qubits]);

        shot.Before.ForEach(Apply);
        if (shot.Probed is { } probed)
        {
            Call(Measure, probed, shot.Read.Length);
        }

        shot.After.ForEach(Apply);
        foreach (var (bit, qubit) in shot.Read.Index())
        {
            Call(Measure, qubit, bit);
        }

        // Only what is called is declared, since a provider may refuse a gate that it lacks even then.
        var gates = shot
            .Before.Concat(shot.After)
            .Select(step => step.Name)
            .Distinct()
            .Select(name => _instructions[name].Declaration);
        return text.Append(_recording)
            .Append(_runtimeDeclarations[0])
            .AppendJoin("", gates)
            .Append(_instructions.GetValueOrDefault(Measure).Declaration)
            .AppendJoin("", _runtimeDeclarations[1..])
            .Append(Width().Replace(_closing, Invariant($"{qubits}")))
            .ToString();
    }

    /// <summary>The shortest digits that read back exactly, with a point and no exponent, as the QDK writes them.</summary>
    private static string Decimal(double value)
    {
        var parts = Invariant($"{Math.Abs(value):R}").Split('E');
        var digits = parts[0].Replace(".", "", StringComparison.Ordinal);
        var point =
            parts[0].Split('.')[0].Length + (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0);
        var padded = new string('0', Math.Max(0, 1 - point)) + digits.PadRight(Math.Max(0, point + 1), '0');
        return (value < 0 ? "-" : "") + padded.Insert(Math.Max(1, point), ".");
    }

    [GeneratedRegex(@"^  call void (?<function>@__quantum__qis__\w+\().*\n", RegexOptions.Multiline)]
    private static partial Regex QuantumCall();

    [GeneratedRegex(@"^declare .*\n\n", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<=(i64|double) )[0-9.]+")]
    private static partial Regex Operand();

    [GeneratedRegex("""(?<="required_num_qubits"=")\d+""")]
    private static partial Regex Width();
}
