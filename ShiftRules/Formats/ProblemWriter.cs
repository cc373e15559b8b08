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
        var text = new StringBuilder("{\n");
        text.Append(Invariant($"  \"version\": {ProblemFile.Version},\n"));
        text.Append(Invariant($"  \"qubits\": {circuit.Qubits},\n"));
        text.Append(Invariant($"  \"parameters\": {Parameters(problem)},\n"));
        text.Append(Invariant($"  \"observable\": {Quoted(problem.Observable.ToString())},\n"));
        if (problem.Maximize)
        {
            text.Append("  \"maximize\": true,\n");
        }

        text.Append("  \"gates\": [");
        text.AppendJoin(',', circuit.Gates.Select(gate => "\n    " + Write(gate, angles)));
        return text.Append("\n  ]\n}\n").ToString();
    }

    /// <summary>An object of names and values, or a list of names where there are no values.</summary>
    private static string Parameters(Problem problem)
    {
        var names = problem.Circuit.Parameters.Select(Quoted);
        if (problem.Values is not { } values)
        {
            return $"[{string.Join(", ", names)}]";
        }

        var entries = names.Select((name, k) => Invariant($"{name}: {values[k]:R}"));
        return $"{{{string.Join(", ", entries)}}}";
    }

    private static string Write(Gate gate, AngleText angles)
    {
        if (gate.Kind == GateKind.Exp)
        {
            var terms = string.Join(", ", gate.Terms.Select(term => Write(term, angles)));
            return $"{{\"gate\": \"exp\", \"terms\": [{terms}]}}";
        }

        var name = gate.Kind.ToString().ToLowerInvariant();
        return $"{{\"gate\": \"{name}\", \"qubits\": [{string.Join(", ", gate.Qubits)}]}}";
    }

    private static string Write(GateTerm term, AngleText angles)
    {
        var expression = angles.Write(term.Angle);
        var angle = term.Angle.IsConstant ? expression : Quoted(expression);
        return $"{{\"generator\": {Quoted(term.Generator.ToString())}, \"angle\": {angle}}}";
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
