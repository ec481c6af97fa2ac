using System.Globalization;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Which purchase plan is wanted. The command, the API and the page all ask in these terms.</summary>
/// <param name="Edits">By component, the quantities that the planner sets.</param>
/// <param name="Id">Of the plan that the planner has seen. Any other is then refused.</param>
internal sealed record PlanRequest(PlanAim Aim, IReadOnlyDictionary<string, long> Edits, string? Id = null)
{
    /// <param name="edits">Each as <c>PART=QUANTITY</c>. Of two for one part the last holds.</param>
    /// <exception cref="InvalidInputException">The aim or an edit makes no sense.</exception>
    public static PlanRequest Of(PlanAim aim, IEnumerable<string?>? edits, string? id = null)
    {
        aim.Validate();
        var quantities = new Dictionary<string, long>();
        foreach (var edit in (edits ?? []).OfType<string>())
        {
            // A part's name may hold the sign too.
            var sign = edit.LastIndexOf('=');
            var isNumber = long.TryParse(
                edit.AsSpan(sign + 1),
                NumberStyles.Integer,
                CultureInfo.InvariantCulture,
                out var quantity
            );
            InvalidInputException.ThrowUnless(
                sign > 0 && isNumber,
                $"an edit must be like pump=12, but is {Names.Quote(edit)}"
            );
            quantities[edit[..sign].Trim()] = quantity;
        }

        return new PlanRequest(aim, quantities, string.IsNullOrEmpty(id) ? null : id);
    }

    public IEnumerable<string> EditTexts => Edits.Select(edit => $"{edit.Key}={edit.Value}");
}
