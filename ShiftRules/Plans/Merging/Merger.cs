using ShiftRules.Paulis;
using ShiftRules.Plans.Measuring;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Merging;

/// <summary>
/// The stage that lets one circuit carry many shifts, as "Merged circuits" in docs/methods.md explains. It cuts the
/// outcomes into pieces, colours the changes so that no term sees two of one colour, and runs all the pieces whose
/// changes have the same colours in one experiment. A term then sees the changes of its own piece, and no others.
/// </summary>
/// <param name="Analysis">The problem's light cones.</param>
/// <param name="KeepsNoise">
/// Whether gate noise must act on each term just as it does in the plan for the value. Then every circuit ends in one
/// of that plan's measurements, and no split shares a circuit, since it adds gates.
/// </param>
internal sealed record Merger(MergeAnalysis Analysis, bool KeepsNoise)
{
    /// <summary>The most gates in all the circuits that hold several splits, each of which is a copy.</summary>
    private const int MostCopiedGates = 2_000_000;

    /// <summary>The comparisons of terms that one plan may spend on grouping them anew.</summary>
    private const double GroupingWork = 1e6;

    /// <summary>The merged plan, or null if that would save no evaluations or take more circuits.</summary>
    /// <param name="plan">The unmerged plan.</param>
    /// <param name="circuits">Its circuits.</param>
    /// <param name="options">What the groups of terms are chosen for.</param>
    /// <param name="partitions">Earlier choices of groups.</param>
    public MergedPlan? Merge(EvaluationPlan plan, long circuits, PlanOptions options, PartitionCache partitions)
    {
        if (plan.Evaluations.Length < 2 || plan.Polynomials.Any(number => !number.Products.IsEmpty))
        {
            return null;
        }

        var changes = ChangeTable.Of(plan, Analysis);
        if (changes is null || changes.HasTermThatSeesAll())
        {
            return null;
        }

        var pieces = PieceTable.Of(plan, changes, Analysis, options.CancellationToken);
        var experiments = pieces is null ? null : Gather(changes, pieces);
        if (experiments is null || experiments.Count >= plan.Evaluations.Length)
        {
            return null;
        }

        var copies = experiments.Count(experiment => experiment.Splits > 1);
        if ((long)copies * changes.Circuit.Gates.Length > MostCopiedGates)
        {
            return null;
        }

        var chooser = GroupChooser.For(changes.Circuit, experiments.Count, options, partitions);
        var merged = new MergedPlan(plan, pieces!, experiments, Groups(experiments, chooser), Analysis);
        return merged.Cost.Circuits <= circuits ? merged : null;
    }

    /// <summary>One experiment for each set of colours that some piece has, or null if there is no colouring.</summary>
    private List<MergedExperiment>? Gather(ChangeTable changes, PieceTable pieces)
    {
        var used = pieces.Used();
        if (ColoursOfChanges(changes, used.Select(piece => pieces.Pieces[piece].Changes)) is not { } colours)
        {
            return null;
        }

        var experiments = new OrderedDictionary<UpToTwo, MergedExperiment>();
        Func<int, int> colourOf = change => colours[change];
        foreach (var number in used)
        {
            var piece = pieces.Pieces[number];
            var key = piece.Changes.Select(colourOf);
            if (!experiments.TryGetValue(key, out var experiment))
            {
                experiment = new(changes, Analysis.Cones.Bits);
                experiments[key] = experiment;
            }

            experiment.Add(number, piece.Changes, pieces.TermSets[piece.Terms]);
        }

        return [.. experiments.Values];
    }

    /// <summary>A colour for each change that is in use, by its number.</summary>
    private int[]? ColoursOfChanges(ChangeTable table, IEnumerable<UpToTwo> ofPieces)
    {
        var isUsed = new bool[table.Changes.Count];
        var hasPairs = false;
        foreach (var changes in ofPieces.Where(own => own.First != UpToTwo.None))
        {
            isUsed[changes.First] = true;
            if (changes.Second != UpToTwo.None)
            {
                isUsed[changes.Second] = true;
                hasPairs = true;
            }
        }

        // The shortest shifts of a rule have the largest weights and take the most shots, so they go together.
        double AmountOf(int change) => table.Changes[change].Shifts.FirstOrDefault().Amount;
        var sites = Enumerable
            .Range(0, isUsed.Length)
            .Where(change => isUsed[change])
            .GroupBy(change => table.Changes[change].Site)
            .Select(site => site.OrderBy(change => (float)Math.Abs(AmountOf(change))).ThenBy(AmountOf).ToArray())
            .ToList();

        // Pairs of colours recur only if sites keep in step. Then a site gets one colour, with a shade for each change.
        ImmutableArray<ColourRequest> requests =
        [
            .. sites.Select(site => new ColourRequest(
                Reach(table, table.Changes[site[0]]),
                hasPairs ? 1 : site.Length
            )),
        ];
        if (Analysis.Colour(requests) is not { } colouring)
        {
            return null;
        }

        var colours = new int[isUsed.Length];
        var shades = new Dictionary<(int Colour, int Shade), int>();
        foreach (var (s, site) in sites.Index())
        {
            foreach (var (i, change) in site.Index())
            {
                colours[change] = hasPairs ? shades.GetOrAdd((colouring[s][0], i), _ => shades.Count) : colouring[s][i];
            }
        }

        return colours;
    }

    /// <summary>The terms that another change of the same colour must not see.</summary>
    private BitSet Reach(ChangeTable table, Change change) =>
        KeepsNoise && change.Split is not null ? Analysis.Cones.All : table.Cones[change.Site];

    /// <summary>
    /// The groups in which each experiment's terms are measured. Once grouping them anew has taken too much work, they
    /// keep the groups that they have in the whole observable.
    /// </summary>
    private ImmutableArray<IReadOnlyList<IReadOnlyList<PauliTerm>>> Groups(
        List<MergedExperiment> experiments,
        GroupChooser chooser
    )
    {
        var work = new WorkAllowance(KeepsNoise ? 0 : GroupingWork);
        var ofWhole = new Lazy<TermGroups>(() => chooser.Choose(Analysis.Observable));
        IReadOnlyList<IReadOnlyList<PauliTerm>> Choose(BitSet terms)
        {
            // Grouping compares each pair of terms.
            var count = (double)terms.Count * Analysis.Observable.Terms.Length / Analysis.Cones.Bits;
            if (work.TrySpend((count * count / 2) + (100 * count)))
            {
                return chooser.Choose(Analysis.PartOf(terms)).Groups;
            }

            bool IsRead(PauliTerm term) => terms[Analysis.BitOf(term.Word)];
            var needed = ofWhole.Value.Groups.Where(group => group.Any(IsRead));
            return KeepsNoise ? [.. needed] : [.. needed.Select(group => group.Where(IsRead).ToList())];
        }

        var known = new Dictionary<BitSet, IReadOnlyList<IReadOnlyList<PauliTerm>>>();
        return [.. experiments.Select(experiment => known.GetOrAdd(experiment.Terms, Choose))];
    }
}
