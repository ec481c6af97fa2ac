using System.Globalization;
using System.Text.Json;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Records.Json;

/// <summary>Makes sense of single JSON values, whichever field they are in.</summary>
public static class JsonValues
{
    /// <summary>Forms of ISO 8601 to try when the JSON reader's own stricter form does not fit.</summary>
    private static readonly string[] TimeFormats =
    [
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzz",
        "yyyy-MM-dd",
    ];

    /// <summary>The time in UTC, or null if the value is none. A time without an offset is taken as UTC.</summary>
    public static DateTime? AsTime(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.String)
        {
            return null;
        }

        if (value.TryGetDateTime(out var strict))
        {
            var hasOffset = strict.Kind == DateTimeKind.Local;
            return hasOffset ? value.GetDateTimeOffset().UtcDateTime : DateTime.SpecifyKind(strict, DateTimeKind.Utc);
        }

        var isTime = DateTimeOffset.TryParseExact(
            value.GetString()!.Trim(),
            TimeFormats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var loose
        );
        return isTime ? loose.UtcDateTime : null;
    }

    /// <summary>Text is trimmed, null is null, and any other value is its JSON.</summary>
    public static string? AsText(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.String => value.GetString()!.Trim(),
            _ => value.GetRawText(),
        };

    /// <summary>
    /// An object's fields, with those of a nested object under names like <c>counters.km</c>. Lists, diagrams, updates,
    /// and objects below the first level stay whole.
    /// </summary>
    public static IEnumerable<(string Name, JsonElement Value)> Flatten(JsonElement record)
    {
        foreach (var field in record.EnumerateObject())
        {
            if (field.Value.ValueKind != JsonValueKind.Object || StaysWhole(field.Name))
            {
                yield return (field.Name, field.Value);
                continue;
            }

            foreach (var nested in field.Value.EnumerateObject())
            {
                yield return ($"{field.Name}.{nested.Name}", nested.Value);
            }
        }
    }

    public static bool StaysWhole(string field) => field is "diagram" or "set";

    /// <summary>The value as an error message names it.</summary>
    public static string Shown(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "a list",
            JsonValueKind.String => $"the text {Names.Quote(value.GetString()!)}",
            _ => Names.Quote(value.GetRawText()).Trim('\''),
        };
}
