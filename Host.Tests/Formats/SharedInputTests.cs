using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Formats;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Formats;

/// <summary>Public files, against the answers that their sources state or that were computed elsewhere.</summary>
public class SharedInputTests
{
    [SharedTheory]
    [InlineData("h2_openfermion.txt", 4, 15, -1.851045678)]
    [InlineData("mol_H2_qubitham.data", 4, 15, -1.137270422)]
    [InlineData("mol_H4_qubitham.data", 8, 185, -1.978600661)]
    [InlineData("LiH_JW.txt", 4, 27, -7.862773163)]
    public void IndexedHamiltoniansHaveTheirGroundEnergy(string file, int qubits, int terms, double energy)
    {
        var sum = Hamiltonian(file);
        Assert.Equal((qubits, terms), (sum.Qubits, sum.AllTerms().Count()));
        Assert.Equal(energy, Lowest(sum, _ => true), 1e-9);
    }

    [SharedTheory]
    [InlineData("LiH_STO-3G_SINGLET_JW.json", null, 631, 4, -7.882762230972)]
    [InlineData("H2O_STO-3G_SINGLET_JW.json", null, 1086, 10, -75.010846648169)]
    [InlineData("h002_chain_000_75.json", "jordan_wigner_hamiltonian", 15, null, -1.1371170673)]
    [InlineData("qedc_6_qubit.txt", null, 62, null, -0.805611905)]
    public void DenseHamiltoniansAskForTheirOrderAndHaveTheirGroundEnergy(
        string file,
        string? key,
        int terms,
        int? electrons,
        double energy
    )
    {
        Refusal.Says("ReadOptions.QubitOrder", () => Hamiltonian(file, new() { ObservableKey = key }));
        var sum = Hamiltonian(file, new() { ObservableKey = key, QubitOrder = QubitOrder.LeftToRight });
        Assert.Equal(terms, sum.AllTerms().Count());

        // Half the electrons have each spin, and the spins alternate along the qubits.
        bool Allowed(uint state) =>
            electrons is null
            || (
                2 * BitOperations.PopCount(state & 0x5555) == electrons
                && 2 * BitOperations.PopCount(state & 0xAAAA) == electrons
            );
        Assert.Equal(energy, Lowest(sum, Allowed), 1e-8);
    }

    [SharedFact]
    public void TwoHamiltoniansInOneFileAreNamed() =>
        Refusal.Says("'paired_hamiltonian', 'jordan_wigner_hamiltonian'|ReadOptions.ObservableKey", () =>
            Hamiltonian("h002_chain_000_75.json")
        );

    [SharedTheory]
    [InlineData("H2", -1.137270416)]
    [InlineData("H4", -1.977837357)]
    public void TheChemistryCircuitsHaveTheirStatedEnergy(string molecule, double energy) =>
        Assert.Equal(
            energy,
            Oracle.Value(
                OpenQasm.Read(
                    Paths.Shared($"inputs/qasm/{molecule}_UCCSD.qasm"),
                    Hamiltonian($"mol_{molecule}_qubitham.data")
                )
            ),
            1e-9
        );

    /// <summary>The values are from a separate reader and dense simulation, written in Python.</summary>
    [SharedTheory]
    [InlineData("qaoa_n3.qasm", 3, 6, 0.003139304515)]
    [InlineData("vqe_n4.qasm", 4, 48, -0.097797714899)]
    [InlineData("qaoa_indep_qiskit_6.qasm", 6, 24, -0.536398946546)]
    [InlineData("su2random_indep_qiskit_6.qasm", 6, 72, 0.177899458825)]
    public void BenchmarkCircuitsHaveAParameterForEachAngle(string file, int qubits, int parameters, double value)
    {
        var problem = OpenQasm.Read(
            Paths.Shared($"inputs/qasm/{file}"),
            Observables.Parse("Z0 Z2 + 0.5 X1 - 0.25 Y0 Z1")
        );
        Assert.Equal((qubits, parameters), (problem.Circuit.Qubits, problem.Circuit.Parameters.Length));
        Assert.Equal(value, Oracle.Value(problem), 1e-11);
    }

    [SharedTheory]
    [InlineData("qiskit_qasm3_import_example.qasm", ".qasm:36:|measurement|not a unitary ansatz")]
    [InlineData("vqe_uccsd_n4.qasm", ".qasm:225:|'q' is not declared")]
    public void FaultyAndNonUnitaryCircuitsAreRefused(string file, string message) =>
        Refusal.Says(message, () => OpenQasm.Read(Paths.Shared($"inputs/qasm/{file}"), PauliSum.Z(0)));

    [SharedTheory]
    [InlineData("mc_008_003_000.txt", 8, 12, 10)]
    [InlineData("mc_016_003_000.txt", 16, 24, 21)]
    [InlineData("sample.maxcut", 10, 20, 15)]
    [InlineData("sampleMaxCut.txt", 3, 2, 3)]
    [InlineData("farm.gph", 17, 39, 34)]
    [InlineData("g05_60.0", 60, 885, null)]
    [InlineData("G14.txt", 800, 4694, null)]
    public void GraphsReadWithNoOptionAndHaveTheirMaximumCut(string file, int vertices, int edges, int? cut)
    {
        var graph = Graphs.Read(Paths.Shared($"inputs/graphs/{file}"));
        Assert.Equal((vertices, edges), (graph.Vertices, graph.Edges.Length));
        int CutOf(int side) =>
            (int)graph.Edges.Sum(edge => (((side >> edge.From) ^ (side >> edge.To)) & 1) * edge.Weight);
        Assert.Equal(cut, cut is null ? null : Enumerable.Range(0, 1 << (vertices - 1)).Max(CutOf));
    }

    [SharedFact]
    public void TheDirectedNetworkAsksWhatItsMutualEdgesMean()
    {
        var path = Paths.Shared("inputs/graphs/hartford_drug.edgelist");
        Refusal.Says("edgelist:4:1|listed twice|ReadOptions.RepeatedEdges", () => Graphs.Read(path));
        var once = Graphs.Read(path, new() { RepeatedEdges = RepeatedEdges.Once });
        Assert.Equal((212, 284), (once.Vertices, once.Edges.Length));
        Assert.Equal(
            337,
            Graphs.Read(path, new() { RepeatedEdges = RepeatedEdges.Sum }).Edges.Sum(edge => edge.Weight)
        );
    }

    private static PauliSum Hamiltonian(string file, ReadOptions? options = null) =>
        Observables.Read(Paths.Shared($"inputs/hamiltonians/{file}"), options);

    /// <summary>The lowest eigenvalue, among some basis states, of an operator with a real matrix.</summary>
    private static double Lowest(PauliSum sum, Func<uint, bool> allowed)
    {
        var basis = Enumerable
            .Range(0, 1 << sum.Qubits)
            .Where(state => allowed((uint)state))
            .Index()
            .ToDictionary(entry => (ulong)entry.Item, entry => entry.Index);
        var matrix = CreateMatrix.Dense<double>(basis.Count, basis.Count);
        foreach (var (coefficient, word) in sum.AllTerms())
        {
            foreach (var (state, column) in basis)
            {
                if (basis.TryGetValue(state ^ word.X(), out var row))
                {
                    var flips =
                        BitOperations.PopCount(state & word.Z()) + (BitOperations.PopCount(word.X() & word.Z()) / 2);
                    matrix[row, column] += flips % 2 == 0 ? coefficient : -coefficient;
                }
            }
        }

        return matrix.Evd(Symmetricity.Symmetric).EigenValues[0].Real;
    }
}
