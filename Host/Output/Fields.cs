using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;
using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>
/// A JSON object. A value is null, a string, a number, a truth value, an enum, a sequence or another object.
/// </summary>
internal sealed class Fields : OrderedDictionary<string, object?>
{
    private const int BufferBytes = 1 << 16;

    public static Fields Of(Cost cost) =>
        new()
        {
            ["evaluations"] = cost.Evaluations,
            ["circuits"] = cost.Circuits,
            ["shots"] = cost.Shots,
        };

    /// <summary>Writes one line of UTF-8. Sequences are streamed, so a large matrix is never held as text.</summary>
    public void WriteJson(Stream stream)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Write(json, this);
        }

        stream.Write("\n"u8);
    }

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            // JSON has no NaN or infinity.
            case null or double.NaN or double.PositiveInfinity or double.NegativeInfinity:
                json.WriteNullValue();
                break;
            case double number:
                // Adding zero turns -0 into 0.
                json.WriteNumberValue(number + 0.0);
                break;
            case int number:
                json.WriteNumberValue(number);
                break;
            case long number:
                json.WriteNumberValue(number);
                break;
            case decimal number:
                json.WriteNumberValue(number);
                break;
            case bool truth:
                json.WriteBooleanValue(truth);
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case Enum member:
                json.WriteStringValue(Flag.NameOf(member));
                break;
            case Fields fields:
                json.WriteStartObject();
                foreach (var (name, field) in fields)
                {
                    json.WritePropertyName(name);
                    Write(json, field);
                }

                json.WriteEndObject();
                break;
            case IEnumerable items:
                json.WriteStartArray();
                foreach (var item in items)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
            default:
                throw new ArgumentException($"A report cannot hold a {value.GetType()}.", nameof(value));
        }

        if (json.BytesPending > BufferBytes)
        {
            json.Flush();
        }
    }
}
