using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Dashboard.Plan;

/// <summary>
/// The plan's forms as the user filled them in. The aim and the edits travel in the address, so a plan can be bookmarked.
/// </summary>
public sealed class PlanForm(IFormCollection fields)
{
    /// <summary>Before a part's name, for the box with its quantity and for what that box was filled with.</summary>
    public const string Quantity = "order:";
    public const string Shown = "shown:";

    public PlanForm(IQueryCollection query)
        : this(new FormCollection(query.ToDictionary())) { }

    /// <summary>A field's text, to be shown again even where it makes no sense.</summary>
    public string? Typed(string field) => fields.Text(field);

    /// <exception cref="InvalidInputException">A field does not hold the number that it should.</exception>
    internal PlanRequest ToRequest()
    {
        var aim = new PlanAim(
            fields.Number("budget", "The budget"),
            Share("fillRate", "The fill rate"),
            Share("availability", "The availability")
        );
        return PlanRequest.Of(aim, [.. fields["set"], .. NewEdits()], fields.Text("id"));
    }

    /// <summary>A box that was left as it was filled is no edit, so it follows the advice if that changes.</summary>
    private IEnumerable<string> NewEdits()
    {
        foreach (var name in fields.Keys.Where(name => name.StartsWith(Quantity, StringComparison.Ordinal)))
        {
            var part = name[Quantity.Length..];
            if (fields.Text(name) != fields.Text(Shown + part))
            {
                yield return $"{part}={fields.Whole(name, $"The order of {part}") ?? 0}";
            }
        }

        if (fields.Text("addPart") is { } added)
        {
            var quantity = fields.Whole("addQuantity", "Its quantity")
                ?? throw new InvalidInputException("Its quantity must not be blank.");
            yield return $"{added}={quantity}";
        }
    }

    /// <summary>A value under 1 is refused, as it is far more likely a share than so low a percentage.</summary>
    private double? Share(string field, string label)
    {
        var percent = fields.Percent(field, label);
        InvalidInputException.ThrowUnless(
            percent is null or (>= 1 and < 100),
            $"{label} must be a percentage from 1 to below 100, such as 98."
        );

        // In decimal, so that 99.9 becomes 0.999 and not its neighbour.
        return (double?)((decimal?)percent / 100);
    }
}
