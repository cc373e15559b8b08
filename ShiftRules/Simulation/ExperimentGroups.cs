using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>Sorts a batch into groups that share their circuit, length and protocol, as an engine takes them.</summary>
internal static class ExperimentGroups
{
    /// <summary>Runs each group with its share of the progress, and returns the results in the batch's order.</summary>
    public static TResult[] Run<TItem, TResult>(
        IReadOnlyList<TItem> batch,
        Func<TItem, Experiment> experimentOf,
        Func<TItem[], double, SimulationContext, TResult[]> run,
        SimulationContext context
    )
    {
        var groups = new Dictionary<ExperimentShape, List<int>>();
        for (var i = 0; i < batch.Count; i++)
        {
            var experiment = experimentOf(batch[i]);
            var shape = new ExperimentShape(experiment.Circuit, experiment.Length, experiment.Protocol);
            if (!groups.TryGetValue(shape, out var group))
            {
                group = [];
                groups[shape] = group;
            }

            group.Add(i);
        }

        var results = new TResult[batch.Count];
        foreach (var group in groups.Values)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var items = new TItem[group.Count];
            for (var k = 0; k < items.Length; k++)
            {
                items[k] = batch[group[k]];
            }

            var found = run(items, (double)group.Count / batch.Count, context);
            for (var k = 0; k < items.Length; k++)
            {
                results[group[k]] = found[k];
            }
        }

        return results;
    }

    private sealed record ExperimentShape(BoundCircuit Circuit, int Length, Protocol Protocol);
}
