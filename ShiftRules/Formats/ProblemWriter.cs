using System.Text;
using ShiftRules.Circuits;

namespace ShiftRules.Formats;

/// <summary>Writes a problem file, one gate a line. Every rotation is written as the exponential that it is.</summary>
internal static class ProblemWriter
{
    public static string Write(Problem problem)
    {
        var circuit = problem.Circuit;
        var angles = new AngleText(circuit.Parameters);
        var text = new StringBuilder(
            Invariant($"{{\n  \"version\": {ProblemFile.Version},\n  \"qubits\": {circuit.Qubits},\n  \"parameters\": ")
        );
        text.Append(
            problem.Values is { } values
                ? $"{{{string.Join(", ", circuit.Parameters.Select((name, k) => Invariant($"{Quoted(name)}: {values[k]:R}")))}}}"
                : $"[{string.Join(", ", circuit.Parameters.Select(Quoted))}]"
        );
        text.Append(",\n  \"observable\": ")
            .Append(Quoted(problem.Observable.ToString()))
            .Append(problem.Maximize ? ",\n  \"maximize\": true" : "");
        text.Append(",\n  \"gates\": [").AppendJoin(',', circuit.Gates.Select(gate => "\n    " + Write(gate, angles)));
        return text.Append("\n  ]\n}\n").ToString();
    }

    private static string Write(Gate gate, AngleText angles) =>
        gate.Kind == GateKind.Exp
            ? $"{{\"gate\": \"exp\", \"terms\": [{string.Join(", ", gate.Terms.Select(term => Write(term, angles)))}]}}"
            : $"{{\"gate\": \"{gate.Kind.ToString().ToLowerInvariant()}\", \"qubits\": [{string.Join(", ", gate.Qubits)}]}}";

    private static string Write(GateTerm term, AngleText angles)
    {
        var angle = angles.Write(term.Angle);
        return $"{{\"generator\": {Quoted(term.Generator.ToString())}, \"angle\": {(term.Angle.IsConstant ? angle : Quoted(angle))}}}";
    }

    private static string Quoted(string text)
    {
        var quoted = new StringBuilder("\"", text.Length + 2);
        foreach (var c in text)
        {
            if (c is '"' or '\\')
            {
                quoted.Append('\\').Append(c);
            }
            else if (c is >= ' ' and <= '~' || char.IsLetter(c))
            {
                quoted.Append(c);
            }
            else
            {
                quoted.Append(Invariant($"\\u{(int)c:x4}"));
            }
        }

        return quoted.Append('"').ToString();
    }
}
