using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Records;

/// <summary>Reads the fields of one JSON object. Every error names the field and the cause.</summary>
internal sealed class JsonFields
{
    private const double MaxAmount = 1e15;
    private static readonly ConcurrentDictionary<string, string> FoldedFieldNames = new();
    private static readonly string[] TimeFormats =
    [
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzz",
    ];
    private readonly List<(string Name, string Folded, JsonElement Value)> _unread = [];
    private readonly List<string> _absent = [];
    private readonly string _path;

    public JsonFields(JsonElement element, string path = "")
    {
        _path = path;
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw new InvalidInputException(
                $"{(path == "" ? "a record" : path.TrimEnd('.'))} must be a JSON object, but is {Shown(element)}"
            );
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

            _unread.Add((name, folded, property.Value));
        }
    }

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

    public string? Name(string field) => Take(field) is { } value ? NameOf(field, value) : null;

    public string RequiredName(string field) => Name(field) ?? throw Missing(field);

    /// <summary>A number or text, trimmed; null if blank.</summary>
    public string? NameOf(string field, JsonElement value) =>
        Checked(
            field,
            value.ValueKind switch
            {
                JsonValueKind.String => value.GetString()!,
                JsonValueKind.Number => value.GetRawText(),
                _ => throw Error(field, $"must be text, but is {Shown(value)}"),
            }
        );

    public double? Amount(string field) => Number(field, x => x is >= 0 and <= MaxAmount, "0 or more");

    public double? Positive(string field) => Number(field, x => x is > 0 and <= MaxAmount, "above 0");

    public double? Within(string field, double least, double most) =>
        Number(field, x => x >= least && x <= most, $"between {least} and {most}");

    public int? Whole(string field, int least, int most) =>
        Take(field) is not { } value ? null
        : value.ValueKind == JsonValueKind.Number
        && value.GetDouble() is var x
        && x >= least
        && x <= most
        && double.IsInteger(x)
            ? (int)x
        : throw Error(field, $"must be a whole number between {least} and {most}, but is {Shown(value)}");

    public double? Number(string field, Func<double, bool> isValid, string rule) =>
        Take(field) is { } value ? NumberOf(field, value, isValid, rule) : null;

    public bool? Flag(string field) =>
        Take(field) switch
        {
            null => null,
            { ValueKind: JsonValueKind.True or JsonValueKind.False } value => value.GetBoolean(),
            { ValueKind: JsonValueKind.Number } value when value.GetDouble() is 0 or 1 => value.GetDouble() == 1,
            { } value => throw Error(field, $"must be true, false, 1 or 0, but is {Shown(value)}"),
        };

    public DateTime? Time(string field)
    {
        if (Take(field) is not { } value)
        {
            return null;
        }

        DateTime? time =
            value.ValueKind != JsonValueKind.String ? null
            : value.TryGetDateTime(out var parsed)
                ? (
                    parsed.Kind == DateTimeKind.Local
                        ? value.GetDateTimeOffset().UtcDateTime
                        : DateTime.SpecifyKind(parsed, DateTimeKind.Utc)
                )
            : DateTimeOffset.TryParseExact(
                value.GetString()!.Trim(),
                [.. TimeFormats, "yyyy-MM-dd"],
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out var spaced
            )
                ? spaced.UtcDateTime
            : null;
        return time is { Year: >= 1900 and <= 2200 }
            ? time
            : throw Error(
                field,
                $"must be an ISO 8601 date or time between 1900 and 2200, such as 2025-03-31, but is {Shown(value)}"
            );
    }

    public T? Choice<T>(string field)
        where T : struct, Enum
    {
        if (Name(field) is not { } text)
        {
            return null;
        }

        return
            Names.Fold(text) is [>= 'a' and <= 'z', ..] folded
            && Enum.TryParse<T>(folded, ignoreCase: true, out var choice)
            ? choice
            : throw Error(
                field,
                $"must be one of {string.Join(", ", Enum.GetNames<T>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName))}, but is {Names.Quote(text)}"
            );
    }

    public List<T>? List<T>(string field, Func<string, JsonElement, T> read) =>
        Take(field) is { } value ? ListOf(field, value, read) : null;

    public List<T> ListOf<T>(string field, JsonElement value, Func<string, JsonElement, T> read) =>
        value.ValueKind == JsonValueKind.Array && value.GetArrayLength() <= Limits.Entries
            ? [.. value.EnumerateArray().Select((item, i) => read($"{field}[{i}]", item))]
            : throw Error(field, $"must be a list of at most {Limits.Entries} entries, but is {Shown(value)}");

    public List<string>? NameList(string field) =>
        List(field, (item, value) => NameOf(item, value) ?? throw Error(item, "is blank"));

    public T? Object<T>(string field, Func<JsonFields, T> read)
        where T : class => Take(field) is { } value ? ObjectOf(field, value, read) : null;

    public T ObjectOf<T>(string field, JsonElement value, Func<JsonFields, T> read)
    {
        var fields = new JsonFields(value, $"{_path}{field}.");
        var result = read(fields);
        fields.RefuseMisspellings();
        return result;
    }

    public IReadOnlyDictionary<string, double>? Numbers(
        string field,
        bool lowerCase,
        Func<double, bool> isValid,
        string rule
    ) => Map(field, lowerCase, (entry, value) => NumberOf(entry, value, isValid, rule));

    /// <summary>Sorted by key, and without null values; null if that leaves nothing.</summary>
    public IReadOnlyDictionary<string, T>? Map<T>(string field, bool lowerCase, Func<string, JsonElement, T> read)
    {
        if (Take(field) is not { } value)
        {
            return null;
        }

        if (value.ValueKind != JsonValueKind.Object || value.GetPropertyCount() > Limits.Entries)
        {
            throw Error(field, $"must be an object of at most {Limits.Entries} entries, but is {Shown(value)}");
        }

        var map = new SortedList<string, T>(value.GetPropertyCount(), StringComparer.Ordinal);
        foreach (var entry in value.EnumerateObject())
        {
            if (entry.Value.ValueKind == JsonValueKind.Null)
            {
                continue;
            }

            var key = Checked(field, lowerCase ? entry.Name.ToLowerInvariant() : entry.Name)
                ?? throw Error(field, "has a blank name");
            if (!map.TryAdd(key, read($"{field}.{key}", entry.Value)))
            {
                throw Error($"{field}.{key}", "is given twice");
            }
        }

        return map.Count > 0 ? map : null;
    }

    /// <summary>Unknown fields are kept and ignored, but a near miss of an absent one would quietly change the result.</summary>
    public void RefuseMisspellings()
    {
        foreach (var (name, folded, _) in _unread)
        {
            if (
                _absent.Find(field => field.Length >= 6 && Names.IsOneSlipApart(FoldedFieldNames[field], folded)) is
                { } meant
            )
            {
                throw Error(name, $"is unknown; did you mean '{meant}'?");
            }
        }
    }

    private static string Shown(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "a list",
            JsonValueKind.String => $"the text {Names.Quote(value.GetString()!)}",
            _ => Names.Quote(value.GetRawText()).Trim('\''),
        };

    private int IndexOf(string folded)
    {
        var index = _unread.Count - 1;
        while (index >= 0 && _unread[index].Folded != folded)
        {
            index--;
        }

        return index;
    }

    private double NumberOf(string field, JsonElement value, Func<double, bool> isValid, string rule) =>
        value.ValueKind != JsonValueKind.Number ? throw Error(field, $"must be a number, but is {Shown(value)}")
        : value.GetDouble() is var number && Math.Abs(number) > MaxAmount
            ? throw Error(field, $"is {Shown(value)}, beyond the limit of 10^15")
        : isValid(number) ? number + 0.0
        : throw Error(field, $"must be {rule}, but is {Shown(value)}");

    private string? Checked(string field, string text)
    {
        text = text.Trim();
        if (text.Length > Limits.NameLength)
        {
            throw Error(field, $"is longer than {Limits.NameLength} characters");
        }

        if (text.AsSpan().ContainsAnyInRange('\0', '\x1f') || text.AsSpan().ContainsAnyInRange('\x7f', '\x9f'))
        {
            throw Error(field, "holds a control character");
        }

        return text == "" ? null : text;
    }
}
