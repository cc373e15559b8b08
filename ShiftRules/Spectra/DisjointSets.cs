namespace ShiftRules.Spectra;

/// <summary>Disjoint sets of the numbers below a count, which can be joined.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] _parents = [.. Enumerable.Range(0, count)];

    /// <summary>The member that stands for this one's set.</summary>
    public int Find(int member)
    {
        while (_parents[member] != member)
        {
            _parents[member] = _parents[_parents[member]];
            member = _parents[member];
        }

        return member;
    }

    public void Join(int left, int right) => _parents[Find(left)] = Find(right);
}
