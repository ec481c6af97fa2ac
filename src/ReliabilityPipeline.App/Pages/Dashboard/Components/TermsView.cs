using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Components;

/// <summary>The form that edits a component's terms.</summary>
/// <param name="Action">Where it posts to.</param>
public sealed record TermsView(string Action, IReadOnlyList<TermField> Fields)
{
    private const string LeadTime = "Lead time (days)";
    private const string Review = "Days between orders";
    private const string Level = "Service level (%)";
    private const string Price = "Price";
    private const string Pack = "Pack size";
    private const string Minimum = "Minimum order";

    internal static TermsView Of(string component, OrderingTerms terms) =>
        new(
            Links.Terms(component),
            [
                new(LeadTime, "leadTime", Text(terms.LeadTimeDays)),
                new(Review, "review", Text(terms.ReviewDays)),
                new(Level, "level", Text(100 * terms.ServiceLevel)),
                new(Price, "price", Text(terms.UnitCost)),
                new(Pack, "pack", Text(terms.PackSize)),
                new(Minimum, "minimum", Text(terms.MinOrder)),
                new("Supplier", "supplier", terms.Supplier, Mode: "text"),
            ]
        );

    /// <exception cref="InvalidInputException">A field is not a number, or a needed one is blank.</exception>
    internal static OrderingTerms Read(IFormCollection form)
    {
        var level = Needed("level", Level);
        InvalidInputException.ThrowUnless(level is >= 1 and < 100, $"{Level} must be at least 1 and below 100.");
        return new OrderingTerms(
            Needed("leadTime", LeadTime),
            Needed("review", Review),
            // In decimal, so that 99.9 becomes 0.999 and not its neighbour.
            (double)((decimal)level / 100),
            form.Number("price", Price),
            form.Whole("pack", Pack),
            form.Whole("minimum", Minimum),
            form.Text("supplier")
        );

        double Needed(string name, string label) =>
            form.Number(name, label) ?? throw new InvalidInputException($"{label} must not be blank.");
    }

    /// <summary>Fifteen digits hide the error of multiplying a share by 100.</summary>
    private static string? Text(double? value) => value?.ToString("G15");
}

/// <param name="Mode">The keyboard that a phone shows.</param>
public sealed record TermField(string Label, string Name, string? Value, string Mode = "decimal");
