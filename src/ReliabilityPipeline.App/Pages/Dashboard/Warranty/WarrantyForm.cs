using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Dashboard.Warranty;

/// <summary>The warranty page's choices, which are in its address.</summary>
public sealed class WarrantyForm(IQueryCollection query)
{
    private readonly FormCollection _fields = new(query.ToDictionary(StringComparer.OrdinalIgnoreCase));

    /// <summary>A field's text, to be shown again even where it makes no sense.</summary>
    public string? Typed(string field) => _fields.Text(field);

    /// <exception cref="InvalidInputException">A field does not hold what it should.</exception>
    internal WarrantyRequest ToRequest() =>
        new(
            Typed("component"),
            Typed("by"),
            _fields.Number("coverMonths", "The months of cover"),
            _fields.Number("coverUsage", "The usage under cover"),
            Recall: Typed("recall") is not null,
            Day("builtFrom", "The first day of build"),
            Day("builtTo", "The last day of build"),
            Typed("models"),
            _fields.Number("recallCost", "The cost for each vehicle")
        );

    private DateOnly? Day(string field, string label) =>
        _fields.Date(field, label) is { } time ? DateOnly.FromDateTime(time) : null;
}
