using System.Text.Json;
using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Derivatives;

namespace ShiftRules.Storage;

/// <summary>Stores a <typeparamref name="T"/> as the plain record <typeparamref name="TStored"/>.</summary>
internal abstract class RecordConverter<T, TStored> : JsonConverter<T>
{
    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Decode(JsonSerializer.Deserialize<TStored>(ref reader, options)!);

    public sealed override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, Encode(value), options);

    protected abstract TStored Encode(T value);

    /// <exception cref="JsonException">The fields do not fit together.</exception>
    protected abstract T Decode(TStored stored);
}

/// <summary>A matrix, row by row.</summary>
internal sealed record StoredMatrix(int Rows, int Columns, double[] Entries);

internal sealed class MatrixConverter : RecordConverter<Matrix<double>, StoredMatrix>
{
    protected override StoredMatrix Encode(Matrix<double> value) =>
        new(value.RowCount, value.ColumnCount, value.ToRowMajorArray());

    protected override Matrix<double> Decode(StoredMatrix stored)
    {
        var (rows, columns, entries) = stored;
        var isInRange = rows is >= 0 and <= Limits.Outputs && columns is >= 0 and <= Limits.Outputs;
        return isInRange && (long)rows * columns == entries.Length
            ? Matrix<double>.Build.Dense(rows, columns, (row, column) => entries[(row * columns) + column])
            : throw new JsonException("found a matrix of another size, expected rows times columns entries");
    }
}

/// <summary>
/// An <see cref="Interpolation"/>. Its basis has either the frequencies, or is the Chebyshev polynomials.
/// </summary>
internal sealed record StoredInterpolation(
    ImmutableArray<double> Shifts,
    ImmutableArray<Matrix<double>> Factors,
    double Window,
    bool IsBlurred,
    double[]? Frequencies = null,
    StoredChebyshevBasis? Chebyshev = null,
    double? Period = null,
    double? Domain = null
);

internal sealed record StoredChebyshevBasis(int Degree, double HalfWidth, double Bandwidth);

internal sealed class InterpolationConverter : RecordConverter<Interpolation, StoredInterpolation>
{
    protected override StoredInterpolation Encode(Interpolation value) =>
        new(
            value.Shifts,
            value.Factors,
            value.Window,
            value.IsBlurred,
            (value.Basis as FourierBasis)?.Frequencies.ToArray(),
            value.Basis is ChebyshevBasis basis ? new(basis.Size - 1, basis.HalfWidth, basis.Bandwidth) : null,
            value.Period,
            double.IsFinite(value.Domain) ? value.Domain : null
        );

    protected override Interpolation Decode(StoredInterpolation stored)
    {
        FunctionBasis basis = (stored.Frequencies, stored.Chebyshev) switch
        {
            ({ } frequencies, null) => new FourierBasis([.. frequencies]),
            (null, var (degree, halfWidth, bandwidth)) => new ChebyshevBasis(degree, halfWidth, bandwidth),
            _ => throw new JsonException("found no basis or two, expected either frequencies or chebyshev"),
        };
        var interpolation = new Interpolation(basis, stored.Shifts, stored.Factors)
        {
            Window = stored.Window,
            IsBlurred = stored.IsBlurred,
            Period = stored.Period,
            Domain = stored.Domain ?? double.PositiveInfinity,
        };
        return Interpolations.IsSound(interpolation)
            ? interpolation
            : throw new JsonException("found a basis, a window and matrices that do not fit together");
    }
}
