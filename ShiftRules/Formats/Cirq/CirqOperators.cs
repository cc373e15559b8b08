using System.Numerics;
using ShiftRules.Formats.Operators;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Cirq;

/// <summary>Pauli strings, projectors and their sums in Cirq's JSON.</summary>
internal static class CirqOperators
{
    public static bool IsOperator(Literal data) =>
        CirqObject.TypeOf(data)
            is "PauliSum"
                or "PauliString"
                or "SingleQubitPauliStringGateOperation"
                or "DensePauliString"
                or "ProjectorString"
                or "ProjectorSum";

    public static List<ComplexTerm> Terms(Literal data, OperatorReading reading) =>
        CirqObject.Read(data, "an operator", cirq => Terms(cirq, reading));

    /// <summary>Cirq's X, Y or Z.</summary>
    public static Pauli PauliOf(Literal data) => CirqObject.Read(data, "X, Y or Z", PauliOf);

    /// <summary>The letter of each qubit of a dense string, which Cirq numbers I, X, Y, Z.</summary>
    public static Pauli[] DenseLetters(CirqObject dense)
    {
        const string What = "a number from 0 to 3";
        Pauli[] letters = [Pauli.I, Pauli.X, Pauli.Y, Pauli.Z];
        var codes = dense.Take("pauli_mask").List("a list");
        return [.. codes.Select(code => code.Whole(What) < 4 ? letters[code.Whole(What)] : throw code.Expected(What))];
    }

    private static Pauli PauliOf(CirqObject gate)
    {
        var isPlain = gate.Take("exponent").Number == 1 && gate.Take("global_shift").Number == 0;
        return (gate.Type, isPlain) switch
        {
            ("_PauliX", true) => Pauli.X,
            ("_PauliY", true) => Pauli.Y,
            ("_PauliZ", true) => Pauli.Z,
            _ => throw gate.Unexpected("X, Y or Z"),
        };
    }

    private static List<ComplexTerm> Terms(CirqObject cirq, OperatorReading reading)
    {
        int Qubit(Literal qubit) => reading.NamedQubit(CirqQubit.Read(qubit).Name);
        Complex Coefficient() => CirqObject.Number(cirq.Take("coefficient"));

        List<ComplexTerm> Word(Literal factors, Complex coefficient)
        {
            var word = PauliWord.Of([.. CirqObject.Pairs(factors).Select(f => (Qubit(f.Key), PauliOf(f.Value)))]);
            return [new(coefficient, reading.Limit.Spend(word))];
        }

        List<ComplexTerm> Projector(Literal factors, Complex coefficient)
        {
            var product = new OperatorProduct(reading.Limit) { Coefficient = coefficient };
            foreach (var (qubit, bit) in CirqObject.Pairs(factors))
            {
                var state = bit.Whole("0 or 1") < 2 ? bit.Whole("0 or 1") : throw bit.Expected("0 or 1");
                product.TimesProjector(Qubit(qubit), Pauli.Z, sign: 1 - (2 * state));
            }

            return product.Terms();
        }

        List<ComplexTerm> Sum(Literal terms, Func<Literal, Complex, List<ComplexTerm>> read) =>
            [.. CirqObject.Pairs(terms).SelectMany(term => read(term.Key, CirqObject.Number(term.Value)))];

        switch (cirq.Type)
        {
            case "PauliSum":
                return Sum(cirq.Take("items"), Word);
            case "PauliString":
                return Word(cirq.Take("qubit_pauli_map"), Coefficient());
            case "SingleQubitPauliStringGateOperation":
                return [new(1, PauliWord.Single(Qubit(cirq.Take("qubit")), PauliOf(cirq.Take("pauli"))))];
            case "DensePauliString":
                var letters = DenseLetters(cirq);
                reading.StateQubits(letters.Length);
                return [new(Coefficient(), PauliWord.Of([.. letters.Index()]))];
            case "ProjectorSum":
                return Sum(cirq.Take("linear_dict"), Projector);
            case "ProjectorString":
                return Projector(cirq.Take("projector_dict"), Coefficient());
            default:
                throw cirq.Unexpected("an observable: a PauliSum, a PauliString, a ProjectorSum or a ProjectorString");
        }
    }
}
