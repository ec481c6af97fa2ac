using System.Text.Json;
using ReliabilityPipeline.Records.Text;
using static ReliabilityPipeline.Records.Json.JsonValues;

namespace ReliabilityPipeline.Records.Json;

/// <summary>
/// Takes a field as a value of some kind, and refuses any other. An absent field gives null. Methods that end in "Of"
/// read a value that has been taken already.
/// </summary>
public static class TypedFields
{
    /// <summary>Above any real amount, and low enough for a double to hold every whole number exactly.</summary>
    private const double MaxAmount = 1e15;

    // A date outside these years is a placeholder or a typing error.
    private const int FirstYear = 1900;
    private const int LastYear = 2200;

    public static string? Name(this JsonFields fields, string field) =>
        fields.Take(field) is { } value ? fields.NameOf(field, value) : null;

    public static string RequiredName(this JsonFields fields, string field) =>
        fields.Name(field) ?? throw fields.Missing(field);

    /// <summary>A number or text, trimmed; null if blank.</summary>
    public static string? NameOf(this JsonFields fields, string field, JsonElement value)
    {
        var text = value.ValueKind switch
        {
            JsonValueKind.String => value.GetString()!,
            JsonValueKind.Number => value.GetRawText(),
            _ => throw fields.Error(field, $"must be text, but is {Shown(value)}"),
        };
        return fields.CheckedName(field, text);
    }

    public static double? Amount(this JsonFields fields, string field) =>
        fields.Number(field, number => number is >= 0 and <= MaxAmount, "0 or more");

    public static double? Positive(this JsonFields fields, string field) =>
        fields.Number(field, number => number is > 0 and <= MaxAmount, "above 0");

    public static double? Within(this JsonFields fields, string field, double least, double most) =>
        fields.Number(field, number => number >= least && number <= most, $"between {least} and {most}");

    /// <param name="rule">What <paramref name="isValid"/> asks for, in words that follow "must be".</param>
    public static double? Number(this JsonFields fields, string field, Func<double, bool> isValid, string rule) =>
        fields.Take(field) is { } value ? fields.NumberOf(field, value, isValid, rule) : null;

    public static int? Whole(this JsonFields fields, string field, int least, int most)
    {
        if (fields.Take(field) is not { } value)
        {
            return null;
        }

        if (value.ValueKind == JsonValueKind.Number)
        {
            var number = value.GetDouble();
            if (number >= least && number <= most && double.IsInteger(number))
            {
                return (int)number;
            }
        }

        throw fields.Error(field, $"must be a whole number between {least} and {most}, but is {Shown(value)}");
    }

    public static bool? Flag(this JsonFields fields, string field)
    {
        if (fields.Take(field) is not { } value)
        {
            return null;
        }

        return value.ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            JsonValueKind.Number when value.GetDouble() == 1 => true,
            JsonValueKind.Number when value.GetDouble() == 0 => false,
            _ => throw fields.Error(field, $"must be true, false, 1 or 0, but is {Shown(value)}"),
        };
    }

    public static DateTime? Time(this JsonFields fields, string field)
    {
        if (fields.Take(field) is not { } value)
        {
            return null;
        }

        if (AsTime(value) is { Year: >= FirstYear and <= LastYear } time)
        {
            return time;
        }

        var rule = $"an ISO 8601 date or time between {FirstYear} and {LastYear}, such as 2025-03-31";
        throw fields.Error(field, $"must be {rule}, but is {Shown(value)}");
    }

    public static T? Choice<T>(this JsonFields fields, string field)
        where T : struct, Enum
    {
        if (fields.Name(field) is not { } text)
        {
            return null;
        }

        // Enum.TryParse would also take a number.
        var folded = Names.Fold(text);
        var startsWithLetter = folded is [>= 'a' and <= 'z', ..];
        if (startsWithLetter && Enum.TryParse<T>(folded, ignoreCase: true, out var choice))
        {
            return choice;
        }

        var choices = string.Join(", ", Enum.GetNames<T>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName));
        throw fields.Error(field, $"must be one of {choices}, but is {Names.Quote(text)}");
    }

    /// <param name="read">Gets an entry's name for messages, such as <c>orders[2]</c>, and its value.</param>
    public static List<T>? List<T>(this JsonFields fields, string field, Func<string, JsonElement, T> read) =>
        fields.Take(field) is { } value ? fields.ListOf(field, value, read) : null;

    public static List<T> ListOf<T>(
        this JsonFields fields,
        string field,
        JsonElement value,
        Func<string, JsonElement, T> read
    )
    {
        if (value.ValueKind != JsonValueKind.Array || value.GetArrayLength() > Limits.Entries)
        {
            throw fields.Error(field, $"must be a list of at most {Limits.Entries} entries, but is {Shown(value)}");
        }

        return [.. value.EnumerateArray().Select((item, index) => read($"{field}[{index}]", item))];
    }

    public static List<string>? NameList(this JsonFields fields, string field) =>
        fields.List(field, (item, value) => fields.NameOf(item, value) ?? throw fields.Error(item, "is blank"));

    public static IReadOnlyDictionary<string, double>? Numbers(
        this JsonFields fields,
        string field,
        bool lowerCase,
        Func<double, bool> isValid,
        string rule
    ) => fields.Map(field, lowerCase, (entry, value) => fields.NumberOf(entry, value, isValid, rule));

    /// <summary>Sorted by key, and without null values; null if that leaves nothing.</summary>
    public static IReadOnlyDictionary<string, T>? Map<T>(
        this JsonFields fields,
        string field,
        bool lowerCase,
        Func<string, JsonElement, T> read
    )
    {
        if (fields.Take(field) is not { } value)
        {
            return null;
        }

        if (value.ValueKind != JsonValueKind.Object || value.GetPropertyCount() > Limits.Entries)
        {
            throw fields.Error(field, $"must be an object of at most {Limits.Entries} entries, but is {Shown(value)}");
        }

        var map = new SortedList<string, T>(value.GetPropertyCount(), StringComparer.Ordinal);
        foreach (var entry in value.EnumerateObject())
        {
            if (entry.Value.ValueKind == JsonValueKind.Null)
            {
                continue;
            }

            var name = lowerCase ? entry.Name.ToLowerInvariant() : entry.Name;
            var key = fields.CheckedName(field, name) ?? throw fields.Error(field, "has a blank name");
            var entryField = $"{field}.{key}";
            if (!map.TryAdd(key, read(entryField, entry.Value)))
            {
                throw fields.Error(entryField, "is given twice");
            }
        }

        return map.Count > 0 ? map : null;
    }

    private static double NumberOf(
        this JsonFields fields,
        string field,
        JsonElement value,
        Func<double, bool> isValid,
        string rule
    )
    {
        if (value.ValueKind != JsonValueKind.Number)
        {
            throw fields.Error(field, $"must be a number, but is {Shown(value)}");
        }

        var number = value.GetDouble();
        if (Math.Abs(number) > MaxAmount)
        {
            throw fields.Error(field, $"is {Shown(value)}, beyond the limit of 10^15");
        }

        if (!isValid(number))
        {
            throw fields.Error(field, $"must be {rule}, but is {Shown(value)}");
        }

        // Adding zero turns −0 into 0.
        return number + 0.0;
    }

    /// <summary>Trimmed; null if blank.</summary>
    private static string? CheckedName(this JsonFields fields, string field, string text)
    {
        var name = text.Trim();
        if (name.Length > Limits.NameLength)
        {
            throw fields.Error(field, $"is longer than {Limits.NameLength} characters");
        }

        if (name.AsSpan().ContainsAnyInRange('\0', '\x1f') || name.AsSpan().ContainsAnyInRange('\x7f', '\x9f'))
        {
            throw fields.Error(field, "holds a control character");
        }

        return name == "" ? null : name;
    }
}
