using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Cells;

/// <summary>A cell's number as it is written, apart from any unit before or after it.</summary>
/// <param name="Per">The number of pieces that a price is for, as in "12.50 / 100".</param>
internal readonly partial record struct Measure(string Number, Unit? Unit = null, double? Per = null)
{
    /// <summary>Text with no known unit stays whole, and so is no number.</summary>
    public static Measure Of(string text)
    {
        if (NumberText.IsPlain(text) || Parts().Match(text) is not { Success: true } parts)
        {
            return new Measure(text);
        }

        var name = parts.Groups["before"].Value + parts.Groups["after"].Value;
        var unit = Unit.Named(name);
        var per = parts.Groups["per"].Success ? Unit.Named(parts.Groups["per"].Value) : null;
        var isKnown =
            (unit is not null || name == "") && parts.Groups["per"].Success == per is { Kind: Dimension.Pieces };

        // Only money stands before its number. Of a range of times, the longer end is the safe one.
        var isInPlace =
            (!parts.Groups["before"].Success || unit?.Kind == Dimension.Money)
            && (!parts.Groups["least"].Success || unit?.Kind == Dimension.Time);
        // "120k" is more likely thousands than kelvin.
        isKnown &= name != "k";
        var sign = parts.Groups["minus"].Success ? "-" : "";
        return isKnown && isInPlace
            ? new Measure(sign + parts.Groups["number"].Value, unit, per?.Size)
            : new Measure(text);
    }

    /// <summary>Ledgers also write −1 as "1-" and "(1)". Suppliers quote "approx. 6 weeks ARO".</summary>
    [GeneratedRegex(
        @"^(?i:(approx\.?|about|ca\.|up to|~) ?)?"
            + @"(?<minus>[-−]|\((?=.*\)$))?(?<before>[\p{L}\p{Sc}]{1,4})? ?(?<least>[0-9]+ ?(-|–|to) ?)?"
            + @"(?<number>[-+]?[0-9]([0-9.,'’\s]{0,30}[0-9])?)(?<minus> ?-)?\s?"
            + @"(?<after>[\p{L}\p{Sc}%°℃][\p{L}\p{Sc}. ]{0,20}?(\(s\))?)??"
            + @"( ?(/|per ) ?(?<per>[\w ]{1,12}))?(?(minus)\)?)( ARO)?$"
    )]
    private static partial Regex Parts();
}
