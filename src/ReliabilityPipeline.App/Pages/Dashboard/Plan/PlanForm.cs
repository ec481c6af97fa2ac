using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Dashboard.Plan;

/// <summary>The plan's form as the user filled it in. It travels in the address, so a plan can be bookmarked.</summary>
public sealed class PlanForm(IQueryCollection query)
{
    private readonly FormCollection _fields = new(query.ToDictionary());

    /// <summary>A field's text, to be shown again even where it makes no sense.</summary>
    public string? Typed(string field) => _fields.Text(field);

    /// <exception cref="InvalidInputException">A field does not hold the number that it should.</exception>
    internal PlanAim ToAim() =>
        new(
            _fields.Number("budget", "The budget"),
            Share("fillRate", "The fill rate"),
            Share("availability", "The availability")
        );

    /// <summary>A value under 1 is refused, as it is far more likely a share than so low a percentage.</summary>
    private double? Share(string field, string label)
    {
        var percent = _fields.Number(field, label);
        InvalidInputException.ThrowUnless(
            percent is null or (>= 1 and < 100),
            $"{label} must be a percentage from 1 to below 100, such as 98."
        );
        return percent / 100;
    }
}
