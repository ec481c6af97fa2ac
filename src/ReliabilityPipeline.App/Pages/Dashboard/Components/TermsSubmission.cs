using System.Text.Json;
using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Components;

/// <summary>What became of edited terms. Only those that were changed are stored, as a record like every other change.</summary>
/// <param name="Saved">The boxes that were saved, with what they now hold.</param>
/// <param name="Error">Null unless they were refused, and then none was saved.</param>
public sealed record TermsSubmission(LinkView Back, IReadOnlyList<TermField> Saved, string? Error)
{
    internal static async Task<IResult> HandleAsync(
        string? name,
        HttpRequest request,
        FleetReader fleet,
        Store store,
        OrderDesk desk,
        CancellationToken cancellation
    )
    {
        var component = name ?? "";
        var back = new LinkView($"Back to {component}", Links.Component(component));
        try
        {
            var form = await request.ReadFormAsync(cancellation);
            var declared = (await fleet.LatestAsync(cancellation)).Fleet.Components.GetValueOrDefault(component)
                ?? throw new InvalidInputException($"There is no component '{component}'.");

            var changes = ChangesIn(form, OrderingTerms.Of(declared));
            if (changes.Count > 0)
            {
                await desk.SubmitAsync([UpdateOf(declared, changes, store.Now)], cancellation);
            }

            var saved = changes.Keys.Select(term => new TermField(
                term.Label,
                term.Name,
                form.Text(term.Name),
                term.Mode
            ));
            return HtmlDocument.Of<TermsSavedPage, TermsSubmission>(new(back, [.. saved], Error: null));
        }
        catch (InvalidInputException refused)
        {
            var error = FormFields.InLabels(
                refused.Message,
                Term.All.ToDictionary(term => term.Field, term => term.Label)
            );
            return HtmlDocument.Of<TermsSavedPage, TermsSubmission>(new(back, Saved: [], error));
        }
    }

    /// <exception cref="InvalidInputException">A box makes no sense, or its term was changed elsewhere meanwhile.</exception>
    private static Dictionary<Term, object?> ChangesIn(IFormCollection form, OrderingTerms current)
    {
        var changes = new Dictionary<Term, object?>();
        foreach (var term in Term.All.Where(term => form.ContainsKey(term.Name)))
        {
            var typed = term.Read(form, term.Name, term.Label);
            var present = term.ValueIn(current);
            var shown = form.ContainsKey(Term.Shown + term.Name)
                ? term.Read(form, Term.Shown + term.Name, term.Label)
                : present;
            if (AreEqual(typed, shown))
            {
                continue;
            }

            InvalidInputException.ThrowUnless(
                AreEqual(present, shown) || AreEqual(present, typed),
                $"{term.Label} was changed elsewhere after this page was opened, so nothing was saved. Reload the page to see it."
            );
            changes[term] = typed;
        }

        return changes;
    }

    /// <summary>To the fifteen digits that a box shows.</summary>
    private static bool AreEqual(object? one, object? other) =>
        one is double first && other is double second
            ? first.ToString("G15") == second.ToString("G15")
            : Equals(one, other);

    private static ComponentUpdateRecord UpdateOf(
        ComponentRecord declared,
        Dictionary<Term, object?> changes,
        DateTime now
    )
    {
        // A null is written, and clears its field.
        var set = changes.ToDictionary(change => change.Key.Field, change => change.Value);
        var horizon =
            (double)set.GetValueOrDefault("leadTimeDays", declared.LeadTimeDays)!
            + (double)set.GetValueOrDefault("reviewDays", declared.ReviewDays)!;
        InvalidInputException.ThrowUnless(horizon != 0, "leadTimeDays and reviewDays must not both be 0.");

        return new ComponentUpdateRecord
        {
            Id = OrderDesk.NewId(),
            Component = declared.Component,
            At = now,
            Set = JsonSerializer.SerializeToElement(set),
        };
    }
}
