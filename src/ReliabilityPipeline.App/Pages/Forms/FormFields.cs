using System.Globalization;
using System.Text.RegularExpressions;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Forms;

/// <summary>Reads the fields of a posted form. A field that is left blank is null.</summary>
/// <remarks>
/// A form enters, and trimmed text or finite numbers leave. Any other number is refused under the field's label.
/// </remarks>
internal static partial class FormFields
{
    /// <exception cref="InvalidInputException">The request holds no form.</exception>
    public static Task<IFormCollection> PostedFormAsync(this HttpRequest request, CancellationToken cancellation)
    {
        InvalidInputException.ThrowUnless(request.HasFormContentType, "The request holds no form.");
        return request.ReadFormAsync(cancellation);
    }

    public static string? Text(this IFormCollection form, string name)
    {
        var text = form[name].ToString().Trim();
        return text.Length == 0 ? null : text;
    }

    /// <summary>A form that is sent with GET gives a blank field as an empty parameter.</summary>
    public static string? NullIfEmpty(string? parameter) => string.IsNullOrEmpty(parameter) ? null : parameter;

    /// <param name="label">What an error message calls the field.</param>
    public static double? Number(this IFormCollection form, string name, string label) =>
        NumberIn(form.Text(name), label);

    /// <summary>The number of per cent, with or without its sign.</summary>
    public static double? Percent(this IFormCollection form, string name, string label) =>
        NumberIn(form.Text(name)?.TrimEnd('%'), label);

    /// <summary>In UTC, from a date field.</summary>
    public static DateTime? Date(this IFormCollection form, string name, string label)
    {
        if (form.Text(name) is not { } text)
        {
            return null;
        }

        return DateOnly.TryParseExact(text, "yyyy-MM-dd", out var day)
            ? day.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc)
            : throw new InvalidInputException($"{label} must be a date such as 2026-03-31, but is '{text}'.");
    }

    /// <summary>A record's error, with the form's label in place of the name of its field.</summary>
    /// <param name="labels">By the field's name in the record.</param>
    public static string InLabels(string error, IReadOnlyDictionary<string, string> labels)
    {
        var worded = FieldNames()
            .Replace(error, name => labels.GetValueOrDefault(name.Groups["name"].Value, name.Value));
        return worded.EndsWith('.') ? worded : $"{worded}.";
    }

    /// <summary>As people type it: with a currency sign, thousands marked, or a decimal comma.</summary>
    public static double? NumberIn(string? text, string label)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        var isNumber = double.TryParse(
            WithoutMarks(text),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        );
        if (!isNumber || !double.IsFinite(number))
        {
            throw new InvalidInputException($"{label} must be a number such as 12.5, but is '{text}'.");
        }

        return number;
    }

    /// <param name="label">What an error message calls the field.</param>
    public static int? Whole(this IFormCollection form, string name, string label)
    {
        if (form.Number(name, label) is not { } number)
        {
            return null;
        }

        if (!double.IsInteger(number) || Math.Abs(number) > int.MaxValue)
        {
            throw new InvalidInputException($"{label} must be a whole number.");
        }

        return (int)number;
    }

    private static string WithoutMarks(string text)
    {
        var plain = text.Trim().Trim('$', '€', '£', '¥').Trim();
        if (Grouped().Match(plain) is { Success: true } grouped)
        {
            plain = plain.Replace(grouped.Groups["mark"].Value, "", StringComparison.Ordinal);
        }

        return plain.Replace(',', '.');
    }

    /// <summary>Thousands that are marked. A lone point is a decimal one, as the forms themselves write it.</summary>
    [GeneratedRegex(@"^(?!\d+\.\d+$)-?[1-9]\d{0,2}(?<mark>[,.'\s])\d{3}(\k<mark>\d{3})*((?!\k<mark>)[.,]\d+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"field '(set\.)?(?<name>\w+)'|\b(?<name>[a-z]+[A-Z]\w*)")]
    private static partial Regex FieldNames();
}
