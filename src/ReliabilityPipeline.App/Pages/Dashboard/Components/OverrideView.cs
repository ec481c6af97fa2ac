using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.App.Pages.Dashboard.Components;

/// <summary>The page on which a planner sets a component's level, or ends such a setting.</summary>
/// <param name="Level">Null for a component that has no level.</param>
/// <param name="Typed">The form as it was sent, to be shown again if it is refused.</param>
public sealed record OverrideView(
    string Name,
    string? Level,
    IReadOnlyList<ChoiceOption> Places,
    IReadOnlyList<StandingOverride> Standing,
    IFormCollection Typed,
    string? Error
)
{
    private static readonly Dictionary<string, string> Labels = new()
    {
        ["stockLevel"] = "Level to hold",
        ["until"] = "Until",
        ["reason"] = "Reason",
    };

    public string Action => Links.Override(Name);

    public string Back => Links.Component(Name);

    internal static Task<IResult> ShowAsync(string? name, ResultReader results, CancellationToken cancellation) =>
        PageAsync(name ?? "", FormCollection.Empty, error: null, results, cancellation);

    internal static async Task<IResult> SaveAsync(
        string? name,
        HttpRequest request,
        ResultReader results,
        Store store,
        OrderDesk desk,
        CancellationToken cancellation
    )
    {
        var component = name ?? "";
        var form = await request.ReadFormAsync(cancellation);
        try
        {
            InvalidInputException.ThrowUnless(
                await results.LevelAsync(component, cancellation) is not null,
                $"There is no component '{component}'."
            );
            await (
                form.Text("action") == "end"
                    ? desk.EndOverrideAsync(component, form.Text("depot"), cancellation)
                    : desk.SubmitAsync([RecordFrom(form, component, store.Now)], cancellation)
            );
        }
        catch (InvalidInputException refused)
        {
            return await PageAsync(
                component,
                form,
                FormFields.InLabels(refused.Message, Labels),
                results,
                cancellation
            );
        }

        await new PlanReader(store).CatchUpAsync(cancellation);
        return Results.Redirect(Links.Component(component));
    }

    private static OverrideRecord RecordFrom(IFormCollection form, string component, DateTime now) =>
        new()
        {
            Id = OrderDesk.NewId(),
            Component = component,
            At = now,
            StockLevel = form.Whole("level", "Level to hold")
                ?? throw new InvalidInputException("Level to hold must not be blank."),
            Depot = form.Text("depot"),
            Until = form.Date("until", "Until"),
            Reason = form.Text("reason") ?? throw new InvalidInputException("Reason must not be blank."),
        };

    private static async Task<IResult> PageAsync(
        string component,
        IFormCollection typed,
        string? error,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        if (await results.LevelAsync(component, cancellation) is not { } level)
        {
            return HtmlDocument.Of<UnknownComponentPage, string>(component, StatusCodes.Status404NotFound);
        }

        var planned = level
            .Depots.Where(depot => depot.OrderQuantity is not null)
            .Select(depot => ChoiceOption.Of(depot.Depot));
        var standing = level.Overrides.Select(set => new StandingOverride(StockTables.Override(set), set.Depot));
        var headline = level.StockLevel is null ? null : StockTables.Headline(level);
        return HtmlDocument.Of<OverridePage, OverrideView>(
            new(component, headline, [new("", "The whole fleet"), .. planned], [.. standing], typed, error)
        );
    }
}

/// <summary>An override that holds, in words, and the depot by which it is ended.</summary>
public sealed record StandingOverride(string Sentence, string? Depot);
