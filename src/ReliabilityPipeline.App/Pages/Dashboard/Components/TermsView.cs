using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Components;

/// <summary>The form that edits a component's terms.</summary>
/// <param name="Action">Where it posts to.</param>
public sealed record TermsView(string Action, IReadOnlyList<TermField> Fields)
{
    internal static TermsView Of(string component, OrderingTerms terms) =>
        new(
            Links.Terms(component),
            [.. Term.All.Select(term => new TermField(term.Label, term.Name, term.TextOf(terms), term.Mode))]
        );
}

/// <param name="Mode">The keyboard that a phone shows.</param>
public sealed record TermField(string Label, string Name, string? Value, string Mode)
{
    /// <summary>Of the hidden field that says what the box was filled with.</summary>
    public string ShownName => Term.Shown + Name;
}

/// <summary>One field of the form of terms.</summary>
/// <param name="Field">Its name in a component's record.</param>
/// <param name="Read">Takes the form, and the name and label of a box. Null stands for none.</param>
internal sealed record Term(
    string Label,
    string Name,
    string Field,
    Func<OrderingTerms, object?> ValueIn,
    Func<IFormCollection, string, string, object?> Read,
    string Mode = "decimal"
)
{
    public const string Shown = "shown-";

    public static IReadOnlyList<Term> All { get; } =
    [
        new(
            "Lead time (days)",
            "leadTime",
            "leadTimeDays",
            terms => terms.LeadTimeDays,
            (form, name, label) => Needed(form, name, label)
        ),
        new(
            "Days between orders",
            "review",
            "reviewDays",
            terms => terms.ReviewDays,
            (form, name, label) => Needed(form, name, label)
        ),
        new(
            "Service level (%)",
            "level",
            "serviceLevel",
            terms => terms.ServiceLevel,
            (form, name, label) => Share(form, name, label)
        ),
        new("Price", "price", "unitCost", terms => terms.UnitCost, (form, name, label) => form.Number(name, label)),
        new("Pack size", "pack", "packSize", terms => terms.PackSize, (form, name, label) => Spares(form, name, label)),
        new(
            "Minimum order",
            "minimum",
            "minOrder",
            terms => terms.MinOrder,
            (form, name, label) => Spares(form, name, label)
        ),
        new(
            "Supplier",
            "supplier",
            "supplier",
            terms => terms.Supplier,
            (form, name, _) => form.Text(name),
            Mode: "text"
        ),
    ];

    /// <summary>Fifteen digits hide the error of multiplying a share by 100.</summary>
    public string? TextOf(OrderingTerms terms) =>
        ValueIn(terms) is double number
            ? (Field == "serviceLevel" ? 100 * number : number).ToString("G15")
            : ValueIn(terms)?.ToString();

    private static double Needed(IFormCollection form, string name, string label) =>
        form.Number(name, label) ?? throw new InvalidInputException($"{label} must not be blank.");

    private static double Share(IFormCollection form, string name, string label)
    {
        var percent = form.Percent(name, label) ?? throw new InvalidInputException($"{label} must not be blank.");
        InvalidInputException.ThrowUnless(percent is >= 1 and <= 99.9999, $"{label} must be at least 1 and below 100.");

        // In decimal, so that 99.9 becomes 0.999 and not its neighbour.
        return (double)((decimal)percent / 100);
    }

    /// <summary>As in a catalogue, 0 means none.</summary>
    private static int? Spares(IFormCollection form, string name, string label) =>
        form.Whole(name, label) is not 0 and var spares ? spares : null;
}
