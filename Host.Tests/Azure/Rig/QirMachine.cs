using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace ShiftRules.Tests.Azure.Rig;

/// <summary>
/// Executes QIR from its text, as a provider would: a straight line, but for single gates that depend on a result. It
/// shares no code with the product.
/// </summary>
internal static partial class QirMachine
{
    private static readonly Complex I = Complex.ImaginaryOne;

    /// <summary>The probability of each outcome, with its bits in the order of the recording calls.</summary>
    /// <exception cref="FormatException">The program is one that a provider would not recognise.</exception>
    public static SortedDictionary<string, double> Run(string qir, string entryPoint)
    {
        var calls = CallsOf(qir, entryPoint);
        var recorded = calls.Where(call => call.Name == "result_record_output").Select(call => call.Ids[0]).ToList();
        var arrayLength = calls.SingleOrDefault(call => call.Name == "array_record_output")?.Number;
        if (!qir.Contains("\"entry_point\"") || recorded.Count == 0 || arrayLength != recorded.Count)
        {
            throw new FormatException("the program has no entry point that records an array of results");
        }

        RequireResets(calls);

        var qubits = int.Parse(Width().Match(qir).Groups[1].Value, CultureInfo.InvariantCulture);
        var probabilities = new SortedDictionary<string, double>(StringComparer.Ordinal);
        foreach (var branch in Execute(calls, qubits))
        {
            var bits = string.Concat(recorded.Select(id => (branch.Results >> id) & 1));
            probabilities[bits] = probabilities.GetValueOrDefault(bits) + Weight(branch.State);
        }

        return probabilities;
    }

    /// <summary>The calls in the entry point's body, with each conditional gate folded into one.</summary>
    private static List<Call> CallsOf(string qir, string entryPoint)
    {
        var definition = $@"^define \w+ @{entryPoint}\(\) #0 {{\n(.*?)^}}";
        var body = Regex.Match(qir, definition, RegexOptions.Multiline | RegexOptions.Singleline).Groups[1].Value;
        return ConditionalGate()
            .Replace(body, "${gate} if ${result}")
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.EndsWith(':') && !line.StartsWith("ret ", StringComparison.Ordinal))
            .Select(Parse)
            .ToList();
    }

    /// <summary>
    /// Each measurement splits every branch in two. A branch's state is not normalised, so its squared norm is its
    /// probability. Bit i of its results is the result with the id i.
    /// </summary>
    private static List<(Complex[] State, int Results)> Execute(List<Call> calls, int qubits)
    {
        var start = new Complex[1 << qubits];
        start[0] = 1;
        List<(Complex[] State, int Results)> branches = [(start, 0)];
        foreach (var call in calls)
        {
            if (call.Name == "initialize" || call.Name.EndsWith("record_output", StringComparison.Ordinal))
            {
                continue;
            }

            var next = branches.SelectMany(branch => Step(branch.State, branch.Results, call));
            branches = [.. next.Where(branch => Weight(branch.State) > 1e-20)];
        }

        return branches;
    }

    /// <summary>
    /// A measured ion may have left the computational states, so it must be reset before it is used again.
    /// </summary>
    private static void RequireResets(List<Call> calls)
    {
        var measured = new HashSet<int>();
        foreach (var call in calls.Where(call => call.Ids.Length > 0 && call.Name != "result_record_output"))
        {
            var isMeasurement = call.Name is "m" or "mz" or "mresetz";
            if (call.Name == "reset")
            {
                measured.Remove(call.Ids[0]);
            }
            else if (measured.Overlaps(isMeasurement ? call.Ids[..1] : call.Ids))
            {
                throw new FormatException($"{call.Name} uses a measured qubit that was not reset");
            }
            else if (call.Name is "m" or "mz")
            {
                measured.Add(call.Ids[0]);
            }
        }
    }

    private static double Weight(Complex[] state) => state.Sum(amplitude => amplitude.Magnitude * amplitude.Magnitude);

    private static Call Parse(string line)
    {
        var match = CallLine().Match(line);
        if (!match.Success)
        {
            throw new FormatException($"unknown instruction: {line}");
        }

        var name = match.Groups[1].Value.Replace("__body", "");
        var arguments = match.Groups[2].Value;
        var number = Number().Match(arguments) is { Success: true } text
            ? double.Parse(text.Groups[1].Value, CultureInfo.InvariantCulture)
            : double.NaN;
        var ids = Pointer()
            .Matches(arguments)
            .Select(id => id.Groups[1].Success ? int.Parse(id.Groups[1].Value, CultureInfo.InvariantCulture) : 0);
        var condition = match.Groups["result"];
        return new(name, number, [.. ids])
        {
            IfResult = condition.Success ? int.Parse(condition.Value, CultureInfo.InvariantCulture) : null,
        };
    }

    private static IEnumerable<(Complex[] State, int Results)> Step(Complex[] state, int results, Call call)
    {
        if (call.IfResult is { } condition && ((results >> condition) & 1) == 0)
        {
            return [(state, results)];
        }

        var q = call.Ids[0];
        if (call.Name is not ("m" or "mz" or "mresetz" or "reset"))
        {
            return [(Apply(state, call), results)];
        }

        var one = Project(state, q, 1);
        var bit = call.Name == "reset" ? 0 : 1 << call.Ids[1];
        return
        [
            (Project(state, q, 0), results & ~bit),
            (call.Name is "m" or "mz" ? one : Pauli(one, 'x', q), results | bit),
        ];
    }

    private static Complex[] Apply(Complex[] state, Call call) =>
        (call.Name, call.Ids) switch
        {
            ("x" or "y" or "z", [var q]) => Pauli(state, call.Name[0], q),
            ("h", [var q]) => Mix(Math.Sqrt(0.5), Pauli(state, 'x', q), Math.Sqrt(0.5), Pauli(state, 'z', q)),
            ("s", [var q]) => Rotate(state, "z", Math.PI / 2, q),
            ("s__adj", [var q]) => Rotate(state, "z", -Math.PI / 2, q),
            ("t", [var q]) => Rotate(state, "z", Math.PI / 4, q),
            ("t__adj", [var q]) => Rotate(state, "z", -Math.PI / 4, q),
            ("sx", [var q]) => Rotate(state, "x", Math.PI / 2, q),
            ("rx" or "ry" or "rz" or "rxx" or "ryy" or "rzz", _) when double.IsFinite(call.Number) => Rotate(
                state,
                call.Name[1..],
                call.Number,
                call.Ids
            ),
            ("cx" or "cy" or "cz" or "ccx", [.. var controls, var q]) =>
            [
                .. Pauli(state, call.Name[^1], q)
                    .Select((changed, k) => controls.All(c => ((k >> c) & 1) == 1) ? changed : state[k]),
            ],
            ("swap", [var a, var b]) =>
            [
                .. state.Select((same, k) => (((k >> a) ^ (k >> b)) & 1) == 0 ? same : state[k ^ (1 << a) ^ (1 << b)]),
            ],
            _ => throw new FormatException($"unknown gate or angle: {call.Name}"),
        };

    /// <summary>exp(-i angle P / 2).</summary>
    private static Complex[] Rotate(Complex[] state, string word, double angle, params int[] qubits) =>
        Mix(
            Math.Cos(angle / 2),
            state,
            -I * Math.Sin(angle / 2),
            word.Zip(qubits).Aggregate(state, (sofar, factor) => Pauli(sofar, factor.First, factor.Second))
        );

    private static Complex[] Pauli(Complex[] state, char axis, int q) =>
        [
            .. state.Select(
                (same, k) =>
                    (axis, (k >> q) & 1) switch
                    {
                        ('z', var bit) => (1 - (2 * bit)) * same,
                        ('y', var bit) => ((2 * bit) - 1) * I * state[k ^ (1 << q)],
                        _ => state[k ^ (1 << q)],
                    }
            ),
        ];

    private static Complex[] Project(Complex[] state, int q, int bit) =>
        [.. state.Select((amplitude, k) => ((k >> q) & 1) == bit ? amplitude : 0)];

    private static Complex[] Mix(Complex a, Complex[] u, Complex b, Complex[] v) =>
        [.. u.Zip(v, (x, y) => (a * x) + (b * y))];

    [GeneratedRegex(@"^call void @__quantum__(?:qis|rt)__(\w+)\((.*)\)(?: if (?<result>\d+))?$")]
    private static partial Regex CallLine();

    [GeneratedRegex(
        @"(?<bit>%\w+) = call i1 @__quantum__rt__read_result\(.*i64 (?<result>\d+) to.*\n"
            + @" +br i1 \k<bit>, label %(?<then>\w+), label %(?<next>\w+)\n"
            + @"\k<then>:\n +(?<gate>call .*)\n +br label %\k<next>\n\k<next>:"
    )]
    private static partial Regex ConditionalGate();

    [GeneratedRegex(@"^(?:double|i64) (-?\d+(?:\.\d+(?:e[-+]?\d+)?)?), [%i]")]
    private static partial Regex Number();

    [GeneratedRegex(@"%(?:Qubit|Result)\* (?:null|inttoptr \(i64 (\d+) to)")]
    private static partial Regex Pointer();

    [GeneratedRegex("\"required_num_qubits\"=\"(\\d+)\"")]
    private static partial Regex Width();

    private sealed record Call(string Name, double Number, int[] Ids)
    {
        /// <summary>The result that must be 1 for the call to be made, if any.</summary>
        public int? IfResult { get; init; }
    }
}
