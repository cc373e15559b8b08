using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;

namespace ShiftRules.Tests.Azure.Rig;

/// <summary>Checks requests against Microsoft's OpenAPI description of the service.</summary>
internal sealed class OpenApi
{
    private readonly JsonNode _file = JsonNode.Parse(
        File.ReadAllText(Paths.Shared("azure/data/openapi/2026-01-15-preview/quantum.json"))
    )!;
    private readonly Dictionary<JsonNode, JsonSchema> _schemas = [];
    private readonly HashSet<(JsonNode Parameter, string Value)> _valid = [];
    private readonly List<(Regex Route, JsonNode Operations)> _paths;

    private OpenApi() => _paths = [.. _file["paths"]!.AsObject().Select(path => (PatternOf(path.Key), path.Value!))];

    /// <summary>Null where the public files are absent.</summary>
    public static OpenApi? Shared { get; } = Paths.SharedIsMissing is null ? new() : null;

    /// <summary>What is wrong with a request, if anything.</summary>
    public List<string> Faults(string method, string path, Dictionary<string, string> query, JsonNode? body)
    {
        lock (_file)
        {
            return [.. Check(method, path, query, body).Select(fault => $"{method} {path}: {fault}")];
        }
    }

    /// <summary>A path such as <c>/jobs/{id}</c>, with a named group for each of its parameters.</summary>
    private static Regex PatternOf(string path) => new($"^{Regex.Replace(path, @"\{(\w+)\}", "(?<$1>[^/:]+)")}$");

    private IEnumerable<string> Check(string method, string path, Dictionary<string, string> query, JsonNode? body)
    {
        var (route, operations) = _paths.Find(candidate => candidate.Route.IsMatch(path));
        if (operations?[method.ToLowerInvariant()] is not { } operation)
        {
            yield return "no such operation";
            yield break;
        }

        var parameters = operation["parameters"]!.AsArray().Select(parameter => Resolve(parameter!)).ToList();
        foreach (var name in query.Keys.Except(parameters.Select(parameter => (string)parameter["name"]!)))
        {
            yield return $"unknown parameter {name}";
        }

        if (query.GetValueOrDefault("api-version") != (string)_file["info"]!["version"]!)
        {
            yield return "wrong api-version";
        }

        foreach (var parameter in parameters)
        {
            var name = (string)parameter["name"]!;
            JsonNode? value = (string)parameter["in"]! switch
            {
                "body" => body,
                "path" => route.Match(path).Groups[name].Value,
                _ when !query.ContainsKey(name) => null,
                _ => (string?)parameter["type"] == "integer" ? JsonNode.Parse(query[name]) : query[name],
            };
            var isMissing = value is null && (bool?)parameter["required"] == true;
            if (isMissing || (value is not null && !Fits(parameter, value)))
            {
                yield return $"{name} is missing or does not fit its schema";
            }
        }

        // The file allows unknown fields, which would hide a misspelt one.
        var known = parameters.Select(parameter => parameter["schema"]).OfType<JsonNode>().SelectMany(Fields);
        foreach (var field in (body?.AsObject().Select(field => field.Key) ?? []).Except(known))
        {
            yield return $"unknown field {field}";
        }
    }

    /// <summary>Most values recur in every request, and evaluating a schema is slow.</summary>
    private bool Fits(JsonNode parameter, JsonNode value)
    {
        var key = (parameter, value.ToJsonString());
        if (_valid.Contains(key))
        {
            return true;
        }

        if (!_schemas.TryGetValue(parameter, out var schema))
        {
            schema = SchemaOf(parameter);
            _schemas[parameter] = schema;
        }

        var isValid = schema.Evaluate(value).IsValid;
        if (isValid)
        {
            _valid.Add(key);
        }

        return isValid;
    }

    private JsonNode Resolve(JsonNode node) =>
        (string?)node["$ref"] is { } link
            ? link.Split('/')[1..].Aggregate(_file, (parent, name) => parent[name]!)
            : node;

    private IEnumerable<string> Fields(JsonNode schema) =>
        Resolve(schema)["properties"]!
            .AsObject()
            .Select(field => field.Key)
            .Concat((Resolve(schema)["allOf"]?.AsArray() ?? []).SelectMany(part => Fields(part!)));

    private JsonSchema SchemaOf(JsonNode parameter)
    {
        var schema = (parameter["schema"] ?? parameter).DeepClone().AsObject();
        schema.Remove("required");
        return JsonSchema.FromText(
            new JsonObject
            {
                ["$schema"] = "http://json-schema.org/draft-07/schema#",
                ["allOf"] = new JsonArray(schema),
                ["definitions"] = parameter["schema"] is null ? new JsonObject() : _file["definitions"]!.DeepClone(),
            }.ToJsonString()
        );
    }
}
