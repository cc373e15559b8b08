using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>
/// The QDK's own output for a program that has each native gate once and then the library's measurements, cut into
/// pieces with blanks for the operands. Filled in, it is the text that the QDK would give for a whole circuit.
/// </summary>
internal sealed partial class QirTemplate
{
    private readonly Dictionary<string, Piece> _gates = [];
    private readonly Piece? _probe;
    private readonly Piece? _measure;
    private readonly string _opening;
    private readonly string _recording;
    private readonly string _firstDeclaration;
    private readonly string _recordingDeclarations;
    private readonly string _closing;

    public QirTemplate(Shape shape, CancellationToken cancellationToken)
    {
        var qir = Compile(shape, cancellationToken);
        var declarations = Declaration().Matches(qir).Select(match => match.Value).ToList();
        string[] DeclarationsFor(string text) =>
            [
                .. CalledFunction()
                    .Matches(text)
                    .Select(call => declarations.Single(line => line.Contains(call.Value, StringComparison.Ordinal))),
            ];

        var calls = QuantumCall().Matches(qir);
        foreach (var (kind, call) in NativeGate.Kinds.Zip(calls))
        {
            _gates[kind.Name] = new(Operand().Split(call.Value), DeclarationsFor(call.Value));
        }

        var bodyEnd = calls[^1].Index + calls[^1].Length;
        if (shape.HasProbe)
        {
            // The probe is a measurement with a reset, and a branch with an X. Both its blanks are the qubit.
            var probe = ProbeBlocks().Match(qir);
            _probe = new(QubitOperand().Split(probe.Value), DeclarationsFor(probe.Value));
            bodyEnd = Math.Max(bodyEnd, probe.Index + probe.Length);
        }

        if (shape.ReadQubits > 0)
        {
            _measure = new(Operand().Split(calls[^1].Value), DeclarationsFor(calls[^1].Value));
        }

        _opening = qir[..calls[0].Index];
        _recording = qir[bodyEnd..qir.IndexOf("declare ", StringComparison.Ordinal)];
        _firstDeclaration = declarations[0];
        _recordingDeclarations = string.Concat(
            declarations.Where(line => line.Contains("_record_output", StringComparison.Ordinal))
        );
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
        var used = new List<Piece>();
        void Write(Piece piece, string? angle, params ReadOnlySpan<int> numbers)
        {
            piece.AppendTo(text, angle, numbers);
            if (!used.Contains(piece))
            {
                used.Add(piece);
            }
        }

        void WriteGate(NativeGate gate) =>
            Write(_gates[gate.Name], gate.IsRotation ? Decimal(gate.Angle) : null, gate.Qubits.AsSpan());

        shot.Before.ForEach(WriteGate);
        if (shot.Probed is { } probed)
        {
            Write(_probe!, null, probed, probed);
        }

        shot.After.ForEach(WriteGate);

        // Results are numbered as they are measured, so a probe's is the first, although it is recorded last.
        var firstResult = shot.Probed is null ? 0 : 1;
        foreach (var (bit, qubit) in shot.Read.Index())
        {
            Write(_measure!, null, qubit, firstResult + bit);
        }

        // Only what is called is declared, since a provider may refuse a gate that it lacks even then.
        return text.Append(_recording)
            .Append(_firstDeclaration)
            .AppendJoin("", used.SelectMany(piece => piece.Declarations).Distinct())
            .Append(_recordingDeclarations)
            .Append(Width().Replace(_closing, Invariant($"{qubits}")))
            .ToString();
    }

    private static string Compile(Shape shape, CancellationToken cancellationToken)
    {
        var gates = NativeGate.Kinds.Select(kind =>
            QSharpGates.Statement(new(kind.Name, [.. Enumerable.Range(0, kind.Arity)], 1))
        );
        var probe = shape.HasProbe ? "[Measurements.MeasureWord([PauliZ], [qubits[0]])]" : "[]";
        var read = shape.ReadQubits;
        var entry = Invariant(
            $$"""
            @EntryPoint()
            operation Run() : Result[] {
                use qubits = Qubit[{{Math.Max(3, read)}}];
                {{string.Join(' ', gates)}}
                let probed : Result[] = {{probe}};
                Measurements.MeasureEach([PauliZ, size = {{read}}], qubits[...{{read - 1}}]) + probed
            }
            """
        );
        try
        {
            var program = new QdkProgram(new(KernelSource.Library.Add(new("Entry.qs", entry))));
            return QdkEngine.Shared.Compile(program, Name(shape.Profile), null, cancellationToken);
        }
        catch (QdkException error)
        {
            throw new RunException($"the Q# compiler failed: {error.Message}", error);
        }
    }

    /// <summary>
    /// The shortest digits that read back exactly, with a point and no exponent, as the QDK writes them.
    /// </summary>
    private static string Decimal(double value)
    {
        var parts = Invariant($"{Math.Abs(value):R}").Split('E');
        var exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        var digits = parts[0].Replace(".", "", StringComparison.Ordinal);
        var digitsBeforePoint = parts[0].Split('.')[0].Length + exponent;

        // Zeros make sure of a digit on either side of the point.
        var leadingZeros = new string('0', Math.Max(0, 1 - digitsBeforePoint));
        var padded = leadingZeros + digits.PadRight(Math.Max(0, digitsBeforePoint + 1), '0');
        return (value < 0 ? "-" : "") + padded.Insert(Math.Max(1, digitsBeforePoint), ".");
    }

    [GeneratedRegex(@"^  call void @__quantum__qis__.*\n", RegexOptions.Multiline)]
    private static partial Regex QuantumCall();

    [GeneratedRegex(@"^  call void @__quantum__qis__mresetz__(.*\n)+?  br label .*\n.*:\n", RegexOptions.Multiline)]
    private static partial Regex ProbeBlocks();

    [GeneratedRegex(@"@__quantum__\w+\(")]
    private static partial Regex CalledFunction();

    [GeneratedRegex(@"^declare .*\n\n", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<=(?:i64|double) )[0-9.]+")]
    private static partial Regex Operand();

    [GeneratedRegex(@"(?<=i64 )\d+(?= to %Qubit)")]
    private static partial Regex QubitOperand();

    [GeneratedRegex("""(?<="required_num_qubits"=")\d+""")]
    private static partial Regex Width();

    /// <summary>What a template depends on.</summary>
    /// <param name="Profile">What the target accepts.</param>
    /// <param name="ReadQubits">The number of final measurements.</param>
    /// <param name="HasProbe">Whether there is a measurement in mid-circuit.</param>
    public readonly record struct Shape(QirProfile Profile, int ReadQubits, bool HasProbe);

    /// <summary>Lines that are cut at their blanks, and the declarations of what they call.</summary>
    private sealed class Piece(string[] fragments, string[] declarations)
    {
        public string[] Declarations => declarations;

        /// <summary>Fills the first blank with the angle, if there is one, and the others with the numbers.</summary>
        public void AppendTo(StringBuilder text, string? angle, ReadOnlySpan<int> numbers)
        {
            var next = 0;
            if (angle is not null)
            {
                text.Append(fragments[0]).Append(angle);
                next = 1;
            }

            foreach (var number in numbers)
            {
                text.Append(CultureInfo.InvariantCulture, $"{fragments[next]}{number}");
                next++;
            }

            text.Append(fragments[next]);
        }
    }
}
