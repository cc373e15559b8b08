using System.Globalization;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Formats;

public class ObservableTests
{
    private static readonly PauliSum Clean = (0.5 * Identity) + Z(0) - (1.25 * X(1) * Y(2));
    private static readonly ReadOptions Left = new() { QubitOrder = QubitOrder.LeftToRight };

    public static TheoryData<string> Indexed =>
        [
            "0.5 + Z0 - 1.25 X1 Y2",
            "0.5+z0\u22121.25x1y2",
            "0.5 i + z0 - 1.25 x1 y2",
            "H = 1/2 + Z_0 - 1.25*X_{1}*Y₂  # the energy",
            "0.5 I + 0.5 Z0 + 0.5 Z0 - 1.25 Y2 X1 + 0 X7",
            "0.5 * (1 + 2 Z0) - 5 (X1)(Y2) / sqrt(16)",
            "(0.5+0j) [] +\r\n(1+0j) [Z0] +\r\n(-1.25+1e-17j) [X1 Y2]\r\n",
            "QubitOperator:\n0.5 [] +\n1.0 [Z0] +\n-1.25 [X1 Y2]",
            "0.5 + Z0 + 1.25j (X1 Z2) (X2) + 2j X0 - 2j X0",
            "  (0.5) [I0]\n+ (1.0) [Z0]\n+ (-1.25) [X1 Y2]",
            "0.5 * I([0, 1]) + Z(0) + -1.25 * (X(1) @ Y(2))",
            "(\n    0.5 * I(0)\n  + 1.0 * Z(0)\n  + -1.25 * (X(1) @ Y(2))\n)",
            "0.5 * Identity(wires=[0]) + qml.PauliZ(0) - np.float64(1.25) * PauliX(wires=[1]) @ PauliY(wires=[2])",
            "0.500*I+1.000*Z(q(0))-1.250*X(q(1))*Y(q(2))",
            "0.5 + 1.0 Z 0 - 1.25 X 1 Y 2",
            "LiH 3\n0.5  I0\n1  Z0\n-1.25  X1 Y2",
            "H2 3\n0.5  I0\n\n1  Z0\n-1.25  X1 Y2",
            "% exported\nMy model, version 2\n-----\n0.5\n1.0 Z0\n-1.25 X1 Y2\n",
            "I 0.5\nZ0 1\nX1 Y2 -1.25",
            "pauli,coefficient\nI,0.5\nZ0,1\n,\n\"X1 Y2\",-1.25",
            "pauli,0\nI,0.5\nZ0,1\nX1 Y2,-1.25",
            ",term,weight\n0,I,0.5\n1,Z0,1\n2,X1 Y2,-1.25",
            "sep=;\nKoeffizient;Term\n0,5;I\n1;Z0\n-1,25;X1 Y2;;",
            "note;Coefficient;Pauli\nshift;0,5;I\n;1;Z0\n7;-1,25;X1 Y2",
            "0,5 I\n1 Z0\n-1,25 X1 Y2",
            "I: 0.5\nZ0: 1\nX1 Y2: -1.25",
            """{"": 0.5, "Z0": 0.25, "Z0": "0.75", "X1 Y2": [-1.25, 0]}""",
            """{"observable": "0.5 + Z0 - 1.25 X1 Y2", "name": "Z"}""",
            """{"constant": 0.5, "terms": [["Z0", 1], ["X1 Y2", -1.25]]}""",
            """{"Z": 3, "box": {"X": 1, "Y": 2}, "terms": {"I": 0.5, "Z0": 1, "X1 Y2": -1.25}}""",
            "{(): 0.5, ((0, 'Z'),): (1+0j), ((1, 'X'), (2, 'Y')): -1.25}",
            "SparsePauliOp(['III', 'IIZ', 'YXI'],\n              coeffs=[ 0.5 +0.j,  1.  +0.j, -1.25+0.j])",
            "SparsePauliOp.from_list([('III', 0.5), ('IIZ', np.complex128(1+0j)), ('YXI', -1.25)])",
            "SparsePauliOp.from_sparse_list([('', [], 0.5), ('Z', [0], 1), ('YX', [2, 1], -1.25)], num_qubits=3)",
            "<SparseObservable with 3 terms on 3 qubits: (0.5+0j)() + (1+0j)(Z_0) + (-1.25+0j)(Y_2 X_1)>",
            "<SparseObservable with 3 terms on 3 qubits: (1.5+0j)(0_0) + (-0.5+0j)(1_0) + (-1.25+0j)(Y_2 X_1)>",
            "SparseObservable.from_list([('II0', 1.5), ('II1', -0.5), ('Y+I', -1.25), ('Y-I', 1.25)])",
            "[('0', [0], 1.5), ('1', [0], -0.5), ('Xr', [1, 2], -1.25), ('Xl', [1, 2], 1.25)]",
            "0.5 + cirq.Z(cirq.LineQubit(0)) + ((-1.25+0j)*cirq.X(cirq.LineQubit(1))*cirq.Y(cirq.LineQubit(2)))",
            "cirq.PauliSum(cirq.LinearDict({frozenset(): (0.5+0j), frozenset({(cirq.LineQubit(0), cirq.Z)}): 1, "
                + "frozenset({(cirq.LineQubit(2), cirq.Y), (cirq.LineQubit(1), cirq.X)}): (-1.25+0j)}))",
            """{"()": 0.5, "((0, 'Z'),)": 1, "((1, 'X'), (2, 'Y'))": -1.25}""",
            """{"paulis": ["", "Z", "XY"], "qubits": [[], [0], [1, 2]], "coeffs": [0.5, 1, -1.25]}""",
            """[{"pauli": "I", "qubits": [0], "coeff": 0.5}, {"pauli": "Z", "qubits": [0], "coeff": 1},"""
                + """ {"pauli": "XY", "qubits": [1, 2], "coeff": -1.25}]""",
        ];

    public static TheoryData<string> Dense =>
        [
            "0.5 III + ZII - 1.25 IXY",
            "0.5 * III\n+ 1.0 * zii\n- 1.25 * IXY",
            "III 0.5\nZII 1\nIXY -1.25",
            "III\n(0.5+0j)\nZII\n(1+0j)\nIXY\n(-1.25+0j)",
            "label\treal\timag\nIII\t0,5\t0\nZII\t1\t0\nIXY\t-1,25\t0",
            """{"n_qubits": 3, "III": 0.5, "ZII": 1, "IXY": -1.25}""",
            """{"x": [0, 0], "origin": {"x": 0, "y": 1}, """
                + """ "hamiltonian": {"III": [0.5, 0], "ZII": [1, 0], "IXY": [-1.25, 0]},"""
                + """ "data": {"number": {"ZII": 1}}, "gap": NaN}""",
            """{"paulis": ["III", "ZII", "IXY"], "coeffs": [0.5, 1, -1.25]}""",
            """{"paulis": [{"label": "III", "coeff": {"real": 0.5, "imag": 0}},"""
                + """ {"label": "ZII", "coeff": 1}, {"label": "IXY", "coeff": -1.25}]}""",
            ",0,1\n0,III,(0.5+0j)\n1,ZII,(1+0j)\n2,IXY,(-1.25+0j)",
            "\tpauli\tcoeff\n0\tIII\t0.5\n1\tZII\t1\n2\tIXY\t-1.25",
            ",0\nIII,0.5\nZII,1.0\nIXY,-1.25",
            """{"pauli":{"0":"III","1":"ZII","2":"IXY"},"coeff":{"0":0.5,"1":1.0,"2":-1.25}}""",
            """{"0":{"0":"III","1":"ZII","2":"IXY"},"1":{"0":0.5,"1":1.0,"2":-1.25}}""",
            """{"0":{"op":"III","coeff":0.5},"1":{"op":"ZII","coeff":1},"2":{"op":"IXY","coeff":-1.25}}""",
            """[[0.5, "III"], [1, "ZII"], [-1.25, "IXY"]]""",
            "('III', (0.5+0j))\n('ZII', 1)\n('IXY', -1.25)",
            "(0.5, 'III'),\n(1, 'ZII'),\n(-1.25, 'IXY'),",
            "[('III', (0.5+0j)), ('ZII', (1+0j)), ('IXY', (-1.25+0j))]",
        ];

    [Theory]
    [MemberData(nameof(Indexed))]
    public void FormsThatNameTheirQubitsNeedNoOption(string text) => AssertSame(Clean, Observables.Parse(text));

    [Fact]
    public void ANumberAboveJoinedTermsIsNotAdded() =>
        Refusal.Says("1:1|'0.735' is not joined", () => Observables.Parse("0.735\n0.5 [] +\n1 [Z0]"));

    [Theory]
    [MemberData(nameof(Dense))]
    public void DenseLabelsNeedTheirOrder(string text)
    {
        Refusal.Says("ReadOptions.QubitOrder", () => Observables.Parse(text));
        AssertSame(Clean, Observables.Parse(text, options: Left));
        AssertSame(
            (0.5 * Identity) + Z(2) - (1.25 * X(1) * Y(0)),
            Observables.Parse(text, options: new() { QubitOrder = QubitOrder.RightToLeft })
        );
    }

    [Fact]
    public void QiskitsPauliHasItsSignAndItsOrder() => AssertSame(-1 * X(2) * Z(1), Observables.Parse("Pauli('-XZI')"));

    [Fact]
    public void TheOrderIsNotAskedForWhereItChangesNothing() =>
        AssertSame((Z(0) * Z(1)) + (0.5 * (X(0) + X(1))), Observables.Parse("ZZ + 0.5 (XI + IX)"));

    [Fact]
    public void ASignedNumberAfterAWordIsATermInALineAndACoefficientInATable()
    {
        AssertSame(Z(0) - (0.5 * Identity), Observables.Parse("Z0 -0.5"));
        AssertSame((-0.5 * Z(0)) - (2 * X(1)), Observables.Parse("Z0 -0.5\nX1 -2"));
    }

    [Fact]
    public void OneOfTwoHamiltoniansIsChosenByItsKey()
    {
        const string Text =
            """{"small_hamiltonian": {"Z0": 1}, "big": {"hamiltonian": {"X0": 2}}, "spin": {"Y0": 3}}""";
        Refusal.Says("2 operators|'small_hamiltonian', 'big.hamiltonian'|ReadOptions.ObservableKey", () =>
            Observables.Parse(Text)
        );
        AssertSame(2 * X(0), Observables.Parse(Text, options: new() { ObservableKey = "big" }));
        AssertSame(3 * Y(0), Observables.Parse(Text, options: new() { ObservableKey = "spin" }));
        Refusal.Says("'other' names 0 operators", () =>
            Observables.Parse(Text, options: new() { ObservableKey = "other" })
        );
    }

    [Theory]
    [InlineData("", "h:1:1|expected an operator")]
    [InlineData("[]", "h:1:1|expected an operator")]
    [InlineData("()", "empty brackets")]
    [InlineData("[0.1 -0.2]", "expected a term")]
    [InlineData("""{"name": "run", "items": []}""", "expected an operator")]
    [InlineData("""{"offset": 3}""", "expected an operator")]
    [InlineData("""{"cirq_type": "LineQubit", "x": 1}""", "'LineQubit'|expected an observable")]
    [InlineData("""{"X+0I": 0.5}""", "projectors")]
    [InlineData("""{"Z0": {"real": 1, "scale": 2}}""", "coefficient")]
    [InlineData("""{"pauli": {"0": "Z0", "1": "Z1"}, "coeff": {"1": 1, "0": 2}}""", "other rows")]
    [InlineData("coeff,pauli\n#DIV/0!,Z0\n1,Z1", "h:2:1|spreadsheet error")]
    [InlineData("0.5 [2]", "Jordan-Wigner")]
    [InlineData("{((0, 1), (1, 0)): 0.5}", "Jordan-Wigner")]
    [InlineData("Pauli('-iXZ')", "not Hermitian")]
    [InlineData("Pauli('XXXX...')", "cut short")]
    [InlineData("[SparsePauliOp(['ZZ']), SparsePauliOp(['XX'])]", "2 operators")]
    [InlineData("<SparseObservable with 2 terms on 1 qubit: (1+0j)(Z_0)>", "1 term(s), expected the stated 2")]
    [InlineData("Z(q(0, 1))", "h:1:1|'q(0, 1)'|only a circuit that Cirq saved")]
    [InlineData("Z0 +", "h:1:5|the end of the text")]
    [InlineData("Z0\n0.5 Q1", "h:2:5|'Q1'")]
    [InlineData("Q0\nZ1", "h:1:1|'Q0'")]
    [InlineData("ZQ 0.5\nZZ 0.3", "h:1:1")]
    [InlineData("half Z0\n0.5 Z1", "h:1:1|'half'")]
    [InlineData("half ZZ\n0.5 XX", "h:1:1|'half'")]
    [InlineData("0.5j X0 + Z0", "not Hermitian|X0")]
    [InlineData("i X0", "not Hermitian")]
    [InlineData("""[{"label": "Z0", "coeff": 0.5, "imaginary": 0.3}]""", "not Hermitian")]
    [InlineData("(1+0.5i) X0", "not Hermitian")]
    [InlineData("""{"Z0": [1, 0.1]}""", "not Hermitian")]
    [InlineData("Z0 X0", "qubit 0 appears twice")]
    [InlineData("Z4096", "from 0 to 4095")]
    [InlineData("Z-1", "a qubit from 0")]
    [InlineData("nan Z0", "finite")]
    [InlineData("1e999 Z0", "finite")]
    [InlineData("1e308 Z0 + 1e308 Z0", "finite")]
    [InlineData("Z0 / 0", "zero")]
    [InlineData("Z0 0.5 Z1", "before a number")]
    [InlineData("0,5 Z0 + Z1", "decimal points")]
    [InlineData("Z 1", "a qubit or a coefficient")]
    [InlineData("X Z", "X0 Z1")]
    [InlineData("Z + Z1", "names no qubit")]
    [InlineData("ZZ + XXX", "3 letter(s), expected 2")]
    [InlineData("4\n0.5 Z0\n0.5 Z1", "a count or a constant")]
    [InlineData("0.5\n0.25", "a count or a constant")]
    [InlineData("pauli,coeff\nnot known,0.5\nZ0,1", "h:2:1")]
    [InlineData("pauli,coeff\n,0.5\nZ0,1", "h:2:1")]
    [InlineData("Z0,(1.25)", "minus sign")]
    [InlineData("Z0,0,5", "decimal points")]
    [InlineData("n = 4\n0.5 Z0", "a value for 'n'")]
    [InlineData("Z0 + 0.5 X1\nY2", "h:2:1|a new term or go on")]
    [InlineData("ZZ -0.5", "its coefficient or another term")]
    [InlineData("""{"Z0": 1, "spin": {"X0": 1}}""", "2 operators")]
    [InlineData("0.5\nZ0", "a sum or a product")]
    [InlineData("Z0;1,234\nZ1;0.5", "one decimal mark")]
    [InlineData("FermionOperator:\n0.5 [0^ 1]", "Jordan-Wigner")]
    [InlineData("0.5 [0^ 1]", "h:1:5|Jordan-Wigner")]
    [InlineData("""{"ZZ": 1, "ZQ": 2}""", "h:1:12|'ZQ'")]
    [InlineData("""{"ZZ": null}""", "coefficient")]
    [InlineData("SparsePauliOp(['ZZ', 'XX'], coeffs=[1])", "1 coefficient(s), expected 2")]
    [InlineData("SparsePauliOp(['ZZ', 'XX'], coeffs=[1, ..., 2])", "cut short")]
    public void FaultsAreNamedWithTheirPlace(string text, string message) =>
        Refusal.Says(message, () => Observables.Parse(text, "h"));

    [Fact]
    public void TextReadsBackExactlyInAnyLocale()
    {
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "~",
            },
        };
        try
        {
            var random = new Random(1);
            for (var round = 0; round < 200; round++)
            {
                var sum = Math.Pow(10, random.Next(-200, 200)) * random.Sum(random.Next(1, 200), random.Next(6));
                Assert.Equal(sum.AllTerms(), Observables.Parse(sum.ToString()).AllTerms());
            }
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static void AssertSame(PauliSum expected, PauliSum actual) =>
        Assert.Equal("0", (expected - actual).ToString());
}
