using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>A sum of words, laid out in passes, with the table of each bundle.</summary>
internal sealed class WeightedSum
{
    /// <summary>Each word's coefficient is in <paramref name="coefficients"/> at its slot.</summary>
    public WeightedSum(List<TilePass> passes, double[] coefficients, KernelSet kernels)
    {
        Passes = passes;
        Weights = passes.ConvertAll(pass =>
            Array.ConvertAll(pass.Bundles, bundle => kernels.WeightTable(bundle, coefficients))
        );
    }

    public List<TilePass> Passes { get; }

    /// <summary>For each pass, the tables of its bundles.</summary>
    public List<BundleTable[]> Weights { get; }
}
