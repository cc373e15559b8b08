using System.Runtime.CompilerServices;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>Words waiting to be scheduled, from which a caller takes those that suit it.</summary>
/// <param name="words">The words. The queue takes over the array.</param>
/// <param name="width">The qubits they act on. The larger the state, the further it pays to look ahead.</param>
/// <param name="ordered">Whether they are rotations in time order, which overtake only those they commute with.</param>
internal sealed class WordQueue(MaskWord[] words, int width, bool ordered)
{
    /// <summary>The key of a word that is not wanted.</summary>
    public const int Unwanted = -1;

    /// <summary>The words that a search has left in the queue. It ends when this is full.</summary>
    private readonly MaskWord[] _left = new MaskWord[Math.Min(words.Length, 1 << Math.Clamp(width - 5, 5, 11))];
    private int _head;

    public bool IsEmpty => _head == words.Length;

    /// <summary>Takes words as long as their keys, which are bit masks, have at most this rank over GF(2).</summary>
    public MaskWord[] Take(Func<MaskWord, int> keyOf, int rankLimit)
    {
        var keys = new BitSpan(stackalloc ulong[32]);
        return Take(keyOf, rankLimit, ref keys);
    }

    /// <summary>The same, counting the keys of earlier calls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MaskWord[] Take(Func<MaskWord, int> keyOf, int rankLimit, ref BitSpan keys)
    {
        var overtaken = new BitSpan(stackalloc ulong[64]);
        var takenCount = 0;
        var leftCount = 0;
        for (var next = _head; next < words.Length && leftCount < _left.Length; next++)
        {
            var word = words[next];
            var key = keyOf(word);
            var mayOvertake = key != Unwanted && overtaken.IsOrthogonal(word.ExchangedMasks);
            if (mayOvertake && keys.Add((ulong)key, rankLimit))
            {
                words[_head + takenCount] = word;
                takenCount++;
                continue;
            }

            _left[leftCount] = word;
            leftCount++;
            if (ordered)
            {
                overtaken.Add(word.Masks);
            }
        }

        var taken = new MaskWord[takenCount];
        Array.Copy(words, _head, taken, 0, takenCount);
        _head += takenCount;
        Array.Copy(_left, 0, words, _head, leftCount);
        return taken;
    }
}
