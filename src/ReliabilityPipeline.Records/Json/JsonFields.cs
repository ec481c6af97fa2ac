using System.Collections.Concurrent;
using System.Text.Json;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;
using static ReliabilityPipeline.Records.Json.JsonValues;

namespace ReliabilityPipeline.Records.Json;

/// <summary>
/// A JSON object enters, and its fields leave one by one. <see cref="TypedFields"/> reads them as names, numbers, times
/// and collections.
/// </summary>
/// <remarks>
/// Names match whatever their case and punctuation, and each field is handed out once. Every error names the field and
/// the cause. A misspelling is judged against the fields that were asked for and absent, so
/// <see cref="RefuseMisspellings"/> comes after the last of them.
/// </remarks>
public sealed class JsonFields
{
    /// <summary>A shorter name is one slip away from too many innocent words.</summary>
    private const int ShortestNameToCorrect = 6;

    /// <summary>Holds only the names that the code asks for, so input cannot make it grow.</summary>
    private static readonly ConcurrentDictionary<string, string> FoldedFieldNames = new();

    private readonly List<UnreadField> _unread = [];
    private readonly List<string> _absent = [];
    private readonly string _path;

    /// <param name="path">The way to a nested object, with a closing dot, such as <c>coverage.</c>.</param>
    public JsonFields(JsonElement element, string path = "")
    {
        _path = path;
        if (element.ValueKind != JsonValueKind.Object)
        {
            var subject = path == "" ? "a record" : path.TrimEnd('.');
            throw new InvalidInputException($"{subject} must be a JSON object, but is {Shown(element)}");
        }

        foreach (var property in element.EnumerateObject())
        {
            var name = property.Name;
            var folded = FoldedFieldNames.TryGetValue(name, out var known) ? known : Names.Fold(name);
            if (_unread.Count >= Limits.Entries)
            {
                throw new InvalidInputException($"a record may have at most {Limits.Entries} fields");
            }

            if (folded != "" && IndexOf(folded) >= 0)
            {
                throw Error(name, "is given twice");
            }

            _unread.Add(new UnreadField(name, folded, property.Value));
        }
    }

    /// <summary>Whether a near miss of a name passes as any unknown field does, in nested objects too.</summary>
    public bool ForgivesMisspellings { get; init; }

    public InvalidInputException Error(string field, string cause) =>
        new($"field {Names.Quote(_path + field)} {cause}");

    public InvalidInputException Missing(string field) => Error(field, "is required");

    /// <summary>Null when absent or null.</summary>
    public JsonElement? Take(string field)
    {
        var index = IndexOf(FoldedFieldNames.GetOrAdd(field, Names.Fold));
        if (index < 0)
        {
            _absent.Add(field);
            return null;
        }

        var value = _unread[index].Value;
        _unread.RemoveAt(index);
        return value.ValueKind == JsonValueKind.Null ? null : value;
    }

    public T? Nested<T>(string field, Func<JsonFields, T> read)
        where T : class => Take(field) is { } value ? NestedOf(field, value, read) : null;

    public T NestedOf<T>(string field, JsonElement value, Func<JsonFields, T> read)
    {
        var nested = new JsonFields(value, $"{_path}{field}.") { ForgivesMisspellings = ForgivesMisspellings };
        var result = read(nested);
        nested.RefuseMisspellings();
        return result;
    }

    /// <summary>
    /// Unknown fields are kept and ignored, but a near miss of an absent one would quietly change the result.
    /// </summary>
    public void RefuseMisspellings()
    {
        if (ForgivesMisspellings)
        {
            return;
        }

        foreach (var unknown in _unread)
        {
            foreach (var absent in _absent)
            {
                if (IsMisspelling(unknown, absent))
                {
                    throw Error(unknown.Name, $"is unknown; did you mean '{absent}'?");
                }
            }
        }
    }

    private static bool IsMisspelling(UnreadField unknown, string field) =>
        field.Length >= ShortestNameToCorrect && Names.IsOneSlipApart(FoldedFieldNames[field], unknown.Folded);

    private int IndexOf(string folded)
    {
        var index = _unread.Count - 1;
        while (index >= 0 && _unread[index].Folded != folded)
        {
            index--;
        }

        return index;
    }

    private readonly record struct UnreadField(string Name, string Folded, JsonElement Value);
}
