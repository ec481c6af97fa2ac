using System.Globalization;

namespace ReliabilityPipeline.App.Pages;

internal static class Forms
{
    /// <summary>Null when left blank.</summary>
    public static string? Text(this IFormCollection form, string name) =>
        $"{form[name]}".Trim() is not "" and var text ? text : null;

    public static double? Number(this IFormCollection form, string name, string label) =>
        form.Text(name) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
        : throw new InvalidInputException($"{label} must be a number such as 12.5, but is '{text}'.");

    public static int? Whole(this IFormCollection form, string name, string label) =>
        form.Number(name, label) is not { } number ? null
        : double.IsInteger(number) && Math.Abs(number) <= int.MaxValue ? (int)number
        : throw new InvalidInputException($"{label} must be a whole number.");
}
