using System.Collections.Immutable;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Feeds;

/// <summary>A producer's message, at one entry of each list that has been opened: what a row is to a table.</summary>
/// <param name="Entries">By the path of each open list, such as <c>faults[]</c>. The empty path is the message.</param>
internal sealed record MessageRow(ImmutableDictionary<string, JsonElement> Entries)
{
    public static MessageRow Of(JsonElement message) =>
        new(ImmutableDictionary<string, JsonElement>.Empty.Add("", message));

    /// <summary>The lists on the way to a value, the outermost first.</summary>
    public static IEnumerable<string> ListsOn(string path)
    {
        var steps = path.Split(HeadingWords.ListMark);
        return Enumerable
            .Range(1, steps.Length - 1)
            .Select(depth => string.Join(HeadingWords.ListMark, steps[..depth]) + HeadingWords.ListMark);
    }

    /// <summary>Null if the message has no such field. The lists on its path must be open.</summary>
    public JsonElement? Find(string path)
    {
        var list = ListsOn(path).LastOrDefault("");
        var steps = path[list.Length..].Split('.', StringSplitOptions.RemoveEmptyEntries);

        return steps.Aggregate((JsonElement?)Entries[list], Step);
    }

    /// <summary>A row for each entry; null if the message has no such field. A single value is a list of one.</summary>
    public IEnumerable<MessageRow>? Open(string list)
    {
        IEnumerable<JsonElement>? entries = Find(list[..^HeadingWords.ListMark.Length]) switch
        {
            null => null,
            { ValueKind: JsonValueKind.Null } => [],
            { ValueKind: JsonValueKind.Array } array => array.EnumerateArray().AsEnumerable(),
            { } single => [single],
        };

        return entries?.Select(entry => new MessageRow(Entries.Add(list, entry)));
    }

    /// <summary>As with headings, a name that differs only in case or punctuation will do.</summary>
    private static JsonElement? Step(JsonElement? outer, string name)
    {
        if (outer is not { ValueKind: JsonValueKind.Object } fields)
        {
            return outer is { ValueKind: JsonValueKind.Null } ? outer : null;
        }

        if (fields.TryGetProperty(name, out var exact))
        {
            return exact;
        }

        var folded = Names.Fold(name);
        return fields
            .EnumerateObject()
            .Where(field => Names.Fold(field.Name) == folded)
            .Select(field => (JsonElement?)field.Value)
            .FirstOrDefault();
    }
}
