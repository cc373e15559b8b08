using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// A vector register of doubles. The kernels are written once against this, and compiled for each width.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator -(T a);

    static abstract T All(double value);

    /// <summary>a × b + c.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>a × b - c, rounded as <see cref="MultiplyAdd"/> would.</summary>
    static abstract T MultiplySubtract(T a, T b, T c);

    /// <summary>c - a × b, rounded as <see cref="MultiplyAdd"/> would.</summary>
    static abstract T NegatedMultiplyAdd(T a, T b, T c);

    /// <summary>The order for <see cref="Shuffle"/> that puts lane l ^ <paramref name="flips"/> in lane l.</summary>
    static abstract T Order(int flips);

    static abstract T Shuffle(T a, T order);

    static abstract double Sum(T a);
}

/// <summary>Eight lanes: AVX-512.</summary>
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> _value = value;

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a._value + b._value);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a._value * b._value);

    public static Lanes512 operator -(Lanes512 a) => new(-a._value);

    public static Lanes512 All(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplySubtract(Lanes512 a, Lanes512 b, Lanes512 c) =>
        Avx512F.IsSupported ? new(Avx512F.FusedMultiplySubtract(a._value, b._value, c._value)) : MultiplyAdd(a, b, -c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 NegatedMultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        Avx512F.IsSupported
            ? new(Avx512F.FusedMultiplyAddNegated(a._value, b._value, c._value))
            : MultiplyAdd(-a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Order(int flips) =>
        new((Vector512<long>.Indices ^ Vector512.Create((long)flips)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Shuffle(Lanes512 a, Lanes512 order) =>
        new(Vector512.ShuffleNative(a._value, order._value.AsInt64()));

    public static double Sum(Lanes512 a) => Vector512.Sum(a._value);
}

/// <summary>Four lanes: AVX2, whose variable shuffle moves 32-bit halves.</summary>
internal readonly struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> _value = value;

    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a._value + b._value);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a._value * b._value);

    public static Lanes256 operator -(Lanes256 a) => new(-a._value);

    public static Lanes256 All(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplySubtract(Lanes256 a, Lanes256 b, Lanes256 c) =>
        Fma.IsSupported ? new(Fma.MultiplySubtract(a._value, b._value, c._value)) : MultiplyAdd(a, b, -c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 NegatedMultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        Fma.IsSupported ? new(Fma.MultiplyAddNegated(a._value, b._value, c._value)) : MultiplyAdd(-a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Order(int flips) => new((Vector256<int>.Indices ^ Vector256.Create(2 * flips)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Shuffle(Lanes256 a, Lanes256 order) =>
        new(Vector256.ShuffleNative(a._value.AsInt32(), order._value.AsInt32()).AsDouble());

    public static double Sum(Lanes256 a) => Vector256.Sum(a._value);
}

/// <summary>Two lanes: Arm's NEON, and any other processor. Their variable shuffle moves bytes.</summary>
internal readonly struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> _value = value;

    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a._value + b._value);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a._value * b._value);

    public static Lanes128 operator -(Lanes128 a) => new(-a._value);

    public static Lanes128 All(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplySubtract(Lanes128 a, Lanes128 b, Lanes128 c) => MultiplyAdd(a, b, -c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 NegatedMultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => MultiplyAdd(-a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Order(int flips) =>
        new((Vector128<byte>.Indices ^ Vector128.Create((byte)(8 * flips))).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Shuffle(Lanes128 a, Lanes128 order) =>
        new(Vector128.ShuffleNative(a._value.AsByte(), order._value.AsByte()).AsDouble());

    public static double Sum(Lanes128 a) => Vector128.Sum(a._value);
}
