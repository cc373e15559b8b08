using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ShiftRules.Derivatives;
using ShiftRules.Optimizers;
using ShiftRules.Plans;

namespace ShiftRules.Storage;

/// <summary>A <see cref="StoredPlan"/> as JSON, with every number exact.</summary>
internal static class PlanJson
{
    /// <summary>The <c>kind</c> of each result. These names stay.</summary>
    private static readonly JsonDerivedType[] Kinds =
    [
        new(typeof(NumbersShape), "numbers"),
        new(typeof(ValueShape), "value"),
        new(typeof(GradientShape), "gradient"),
        new(typeof(HessianShape), "hessian"),
        new(typeof(MetricShape), "metric"),
        new(typeof(CurveShape), "curve"),
        new(typeof(CurvesShape), "curves"),
        new(typeof(SurfaceShape), "surface"),
        new(typeof(PauliModelShape), "qad-pauli"),
        new(typeof(HessianModelShape), "qad-hessian"),
        new(typeof(InterpolationShape), "qad-interpolation"),
    ];

    private static readonly JsonSerializerOptions Options = new(StrictJson.WithNamedEnums)
    {
        AllowOutOfOrderMetadataProperties = true,
        IgnoreReadOnlyProperties = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new MatrixConverter(), new InterpolationConverter() },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { NameTheKinds } },
    };

    /// <summary>One line of JSON.</summary>
    public static byte[] ToBytes<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    /// <summary>The plan with each field, and each circuit, on a line of its own.</summary>
    public static byte[] ToLines(StoredPlan plan)
    {
        using var document = JsonDocument.Parse(ToBytes(plan));
        using var text = new MemoryStream();
        foreach (var (index, field) in document.RootElement.EnumerateObject().Index())
        {
            text.Write(index == 0 ? "{\n  \""u8 : ",\n  \""u8);
            text.Write(JsonMarshal.GetRawUtf8PropertyName(field));
            text.Write("\": "u8);
            WriteValue(text, field.Value);
        }

        text.Write("\n}\n"u8);
        return text.ToArray();
    }

    /// <summary>Reads the fields and their types. <see cref="PlanDecoder"/> checks that they fit together.</summary>
    public static StoredPlan Read(ReadOnlySpan<byte> json)
    {
        var format = StrictJson.FormatOf(json);
        if (format is not (null or StoredPlan.CurrentFormat))
        {
            throw new InputException(
                Invariant($"found plan format {format}, expected {StoredPlan.CurrentFormat}: update ShiftRules")
            );
        }

        RefuseNullAndInfinity(json);
        return StrictJson.Read<StoredPlan>(json, Options);
    }

    private static void NameTheKinds(JsonTypeInfo type)
    {
        if (type.Type == typeof(ResultShape))
        {
            type.PolymorphismOptions = new() { TypeDiscriminatorPropertyName = "kind" };
            Array.ForEach(Kinds, type.PolymorphismOptions.DerivedTypes.Add);
        }
    }

    private static void WriteValue(MemoryStream text, JsonElement value)
    {
        var isListOfObjects =
            value.ValueKind == JsonValueKind.Array
            && value.GetArrayLength() > 0
            && value[0].ValueKind is JsonValueKind.Object or JsonValueKind.Array;
        if (!isListOfObjects)
        {
            text.Write(JsonMarshal.GetRawUtf8Value(value));
            return;
        }

        foreach (var (index, item) in value.EnumerateArray().Index())
        {
            text.Write(index == 0 ? "[\n    "u8 : ",\n    "u8);
            text.Write(JsonMarshal.GetRawUtf8Value(item));
        }

        text.Write("\n  ]"u8);
    }

    /// <summary>The serializer would let both through in a list. A plan has neither.</summary>
    private static void RefuseNullAndInfinity(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(
            json,
            new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
        );
        try
        {
            while (reader.Read())
            {
                var isInfinite = reader.TokenType == JsonTokenType.Number && !double.IsFinite(reader.GetDouble());
                if (isInfinite || reader.TokenType == JsonTokenType.Null)
                {
                    var line = 1 + json[..(int)reader.TokenStartIndex].Count((byte)'\n');
                    var found = isInfinite ? "a number too large for double precision" : "null";
                    throw new InputException(Invariant($"line {line}: found {found}, expected a plan as it was saved"));
                }
            }
        }
        catch (JsonException error)
        {
            throw new InputException(
                Invariant($"line {error.LineNumber + 1}: found text that is cut off or is not JSON, ")
                    + "expected a plan as it was saved"
            );
        }
    }
}
