using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Which components to list, and in what order. The API and the dashboard read it from the address.</summary>
/// <param name="Search">Words that the name must all contain, in any case.</param>
/// <param name="Show">to-order, at-risk, alerts, caution, no-count or no-level.</param>
/// <param name="Sort">urgency; or component, hold, risk or order, with a minus before it for descending.</param>
internal sealed record StockQuery(string? Search = null, string? Show = null, string? Sort = null)
{
    public const string Urgency = "urgency";
    public const string WithoutLevel = "no-level";

    internal static IReadOnlyList<StockFilter> Filters { get; } =
    [
        new("to-order", "To order", line => line.NeedsOrder),
        new("at-risk", "At risk", line => line.IsAtRisk),
        new("alerts", "With alerts", line => line.Alerts > 0),
        new("caution", "With cautions", line => line.NeedsCaution),
        new("no-count", "No stock count", line => line.HasLevel && line.Level.OnHand is null),
        new(WithoutLevel, "No level", line => !line.HasLevel),
    ];

    public static bool Matches(string name, string? search)
    {
        var words = search?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        return words.All(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));
    }

    /// <param name="lines">In order of their names, which settles ties.</param>
    /// <exception cref="InvalidInputException">The filter or the order is unknown.</exception>
    public List<StockLine> Apply(IEnumerable<StockLine> lines)
    {
        var found = lines.Where(line => Matches(line.Level.Component, Search));
        return [.. Sorted(Filtered(found))];
    }

    /// <summary>Parts without the figure come last in both directions.</summary>
    private static IEnumerable<StockLine> ByFigure(
        IEnumerable<StockLine> lines,
        Func<StockLine, double?> figure,
        bool isDescending
    )
    {
        var knownFirst = lines.OrderBy(line => figure(line) is null);
        return isDescending ? knownFirst.ThenByDescending(figure) : knownFirst.ThenBy(figure);
    }

    private IEnumerable<StockLine> Filtered(IEnumerable<StockLine> lines)
    {
        if (string.IsNullOrEmpty(Show))
        {
            return lines;
        }

        var filter = Filters.FirstOrDefault(known => known.Name == Show);
        if (filter is null)
        {
            var names = string.Join(", ", Filters.Select(known => known.Name));
            throw new InvalidInputException($"show must be one of {names}");
        }

        return lines.Where(filter.Keeps);
    }

    private IEnumerable<StockLine> Sorted(IEnumerable<StockLine> lines)
    {
        var isDescending = Sort?.StartsWith('-') is true;
        return Sort switch
        {
            null or "" or "component" => lines,
            "-component" => lines.Reverse(),
            Urgency => StockLine.ByUrgency(lines),
            "hold" or "-hold" => ByFigure(lines, line => line.Level.StockLevel, isDescending),
            "risk" or "-risk" => ByFigure(lines, line => line.Level.StockOutProbability, isDescending),
            "order" or "-order" => ByFigure(lines, line => line.Level.OrderQuantity + line.ToMove, isDescending),
            _ => throw new InvalidInputException(
                "sort must be urgency; or component, hold, risk or order, with a minus before it for descending"
            ),
        };
    }
}

/// <summary>A choice of components, with its name in an address and its label on a page.</summary>
internal sealed record StockFilter(string Name, string Label, Func<StockLine, bool> Keeps);
