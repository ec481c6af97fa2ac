using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>Warnings of one kind: those that differ only in their figures and in the components they name.</summary>
internal sealed class WarningGroup
{
    /// <summary>Up to this many warnings of a kind are given one by one, and of more this many are named.</summary>
    private const int MostNamed = 3;

    /// <summary>More kinds would push the results off the screen.</summary>
    private const int MostKinds = 15;

    private static readonly char[] Punctuation = ['.', ',', ';', ':', '\'', '(', ')'];

    private readonly List<ComponentWarning> _warnings;

    private WarningGroup(IEnumerable<ComponentWarning> warnings) => _warnings = [.. warnings];

    /// <summary>A few lines on the warnings of any number of components, the commonest kind first.</summary>
    public static List<string> Summarise(IReadOnlyList<StockUpdated> levels)
    {
        var names = levels.Select(level => level.Component).ToHashSet();
        var groups = levels
            .SelectMany(level => level.Warnings.Select(text => new ComponentWarning(level.Component, text)))
            .GroupBy(warning => KindOf(warning.Text, names))
            .Select(kind => new WarningGroup(kind))
            .OrderByDescending(group => group._warnings.Count)
            .ToList();

        var lines = groups.Take(MostKinds).SelectMany(group => group.Lines()).ToList();
        var leftOut = groups.Skip(MostKinds).Sum(group => group._warnings.Count);
        if (leftOut > 0)
        {
            lines.Add($"… and {Figures.Counted(leftOut, "warning")} of rarer kinds.");
        }

        return lines;
    }

    private static string KindOf(string text, HashSet<string> names)
    {
        return string.Join(' ', text.Split(' ').Where(word => !IsParticular(word)));

        bool IsParticular(string word) => word.Any(char.IsAsciiDigit) || names.Contains(word.Trim(Punctuation));
    }

    private IEnumerable<string> Lines()
    {
        var components = _warnings.Select(warning => warning.Component).Distinct().ToList();
        if (components.Count <= MostNamed)
        {
            return _warnings.Select(warning => $"{warning.Component}: {warning.Text}");
        }

        var example = _warnings[0];
        var some =
            $"{Figures.Number(components.Count)} components ({string.Join(", ", components.Take(MostNamed))}, …)";
        var areIdentical = _warnings.TrueForAll(warning => warning.Text == example.Text);
        return [areIdentical ? $"{some}: {example.Text}" : $"{some}, as for {example.Component}: {example.Text}"];
    }

    private sealed record ComponentWarning(string Component, string Text);
}
