using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Cirq;

/// <summary>Reads the numbers and SymPy expressions of Cirq's JSON, given what each symbol stands for.</summary>
internal sealed class SympyAngles(Func<string, Angle> symbol, ExpansionLimit limit)
{
    private const double EulerGamma = 0.5772156649015329;
    private const string What = "a real number or a SymPy expression";

    public Angle Read(Literal data) =>
        limit.Spend(data.Kind == LiteralKind.Number ? data.Real(What) : CirqObject.Read(data, What, Read));

    /// <summary>The angles inside a sub-circuit, whose ParamResolver replaces some symbols, all at once.</summary>
    public SympyAngles Resolving(Literal resolver)
    {
        var replacements = new Dictionary<string, Literal>();
        var entries = CirqObject.Read(resolver, "a ParamResolver", cirq => cirq.Take("param_dict"));
        foreach (var (name, value) in CirqObject.Pairs(entries))
        {
            limit.Spend(1);
            replacements[name.Kind == LiteralKind.Text ? name.Text : CirqObject.Read(name, "a symbol", NameOf)] = value;
        }

        Angle Replacement(Literal value) => value.Kind == LiteralKind.Text ? symbol(value.Text) : Read(value);
        return new(name => replacements.TryGetValue(name, out var value) ? Replacement(value) : symbol(name), limit);
    }

    private static string NameOf(CirqObject cirq) =>
        cirq.Type == "sympy.Symbol" ? cirq.Take("name").Text : throw cirq.Unexpected("a symbol");

    private Angle Read(CirqObject expression)
    {
        double Number(string field) => expression.Take(field).Real("a number");
        List<Angle> Arguments() => [.. expression.Take("args").List("a list of arguments").Select(Read)];
        switch (expression.Type)
        {
            case "sympy.Symbol":
                return symbol(NameOf(expression));
            case "sympy.Integer":
                return Number("i");
            case "sympy.Float":
                return Number("approx");
            case "sympy.Rational":
                return Number("p") / Number("q");
            case "sympy.pi":
                return Math.PI;
            case "sympy.E":
                return Math.E;
            case "sympy.EulerGamma":
                return EulerGamma;
            case "complex":
                return Number("imag") == 0 ? Number("real") : throw expression.Unexpected(What);
            case "sympy.Add":
                return limit.Sum([0, .. Arguments()]);
            case "sympy.Mul":
                return Arguments().Aggregate((Angle)1, (product, factor) => limit.Spend(product * factor));
            case "sympy.Pow":
                return Arguments() is [var basis, var exponent]
                    ? Angle.Apply(AngleOperation.Power, basis, exponent)
                    : throw expression.Data.Error("expected two arguments for a power");
            default:
                throw expression.Unexpected("a symbol, a number, or a sum, product or power of those");
        }
    }
}
