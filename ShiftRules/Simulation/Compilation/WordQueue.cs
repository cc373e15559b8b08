using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>Words waiting to be scheduled, from which a caller takes those that suit it.</summary>
/// <param name="words">The words. The queue takes over the array.</param>
/// <param name="width">The qubits they act on. The larger the state, the further it pays to look ahead.</param>
/// <param name="ordered">Whether they are rotations in time order, of which one may pass another only if the two commute.</param>
internal sealed class WordQueue(MaskWord[] words, int width, bool ordered)
{
    /// <summary>The key of a word that is not wanted.</summary>
    public const int Unwanted = -1;

    private readonly MaskWord[] _passed = new MaskWord[Math.Min(words.Length, 1 << Math.Clamp(width - 5, 5, 11))];
    private int _head;

    public bool IsEmpty => _head == words.Length;

    /// <summary>Takes the words whose keys together have a rank of at most <paramref name="limit"/>.</summary>
    public MaskWord[] Take(Func<MaskWord, int> key, int limit)
    {
        var keys = new BitSpan(stackalloc ulong[32]);
        return Take(key, limit, ref keys);
    }

    /// <summary>The same, counting the keys of earlier calls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MaskWord[] Take(Func<MaskWord, int> key, int limit, ref BitSpan keys)
    {
        var blockers = new BitSpan(stackalloc ulong[64]);
        int taken = 0,
            passed = 0;
        for (var next = _head; next < words.Length && passed < _passed.Length; next++)
        {
            var word = words[next];
            if (
                key(word) is var mask and not Unwanted
                && blockers.IsOrthogonal(BitOperations.RotateLeft(word.Bits, 32))
                && keys.Add((ulong)mask, limit)
            )
            {
                words[_head + taken++] = word;
            }
            else
            {
                _passed[passed++] = word;
                blockers.Add(ordered ? word.Bits : 0);
            }
        }

        var result = new MaskWord[taken];
        Array.Copy(words, _head, result, 0, taken);
        Array.Copy(_passed, 0, words, _head += taken, passed);
        return result;
    }
}
