using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>The content of a record or a row as text, field by field, so that two can be compared.</summary>
internal sealed class FieldValues
{
    private const string Midnight = "T00:00:00Z";

    private readonly Dictionary<string, string> _values = [];

    /// <param name="json">
    /// A message as <see cref="PipelineJson"/> writes it, so that equal values have one text.
    /// </param>
    public FieldValues(ReadOnlyMemory<byte> json)
    {
        using var document = JsonDocument.Parse(json);
        foreach (var (name, value) in JsonValues.Flatten(document.RootElement))
        {
            if (name is not ("type" or "id" or "revision" or "void"))
            {
                _values[name] = JsonValues.AsText(value) ?? "";
            }
        }
    }

    public static FieldValues Of(FieldRecord record) => new(PipelineJson.ToMessage(record));

    public bool AreAllIn(FieldValues other) =>
        _values.All(field => other._values.GetValueOrDefault(field.Key) == field.Value);

    public bool Contradict(FieldValues other) =>
        _values.Any(field => other._values.TryGetValue(field.Key, out var value) && value != field.Value);

    /// <summary>Such as "leadTimeDays 30 → 60".</summary>
    public IEnumerable<string> ChangesFrom(FieldValues before) =>
        before
            ._values.Keys.Union(_values.Keys)
            .Where(name => before._values.GetValueOrDefault(name) != _values.GetValueOrDefault(name))
            .Select(name => $"{name} {before.Shown(name)} → {Shown(name)}");

    private string Shown(string name) =>
        _values.GetValueOrDefault(name)?.Replace(Midnight, "", StringComparison.Ordinal) ?? "none";
}
