using System.Globalization;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Forms;

/// <summary>Reads the fields of a posted form. A field that is left blank is null.</summary>
/// <remarks>
/// A form enters, and trimmed text or finite numbers leave. Any other number is refused under the field's label.
/// </remarks>
internal static class FormFields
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
    public static double? Number(this IFormCollection form, string name, string label)
    {
        if (form.Text(name) is not { } text)
        {
            return null;
        }

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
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
}
