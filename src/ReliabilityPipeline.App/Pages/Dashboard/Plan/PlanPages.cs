using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.App.Pages.Dashboard.Plan;

/// <summary>The addresses of the purchase plan, and of what is done with it.</summary>
internal static class PlanPages
{
    /// <summary>Each part costs a forecast at every review, and this many keep the page to under a minute.</summary>
    private const int PartsReplayed = 200;

    /// <summary>The same where each of those forecasts is a fit to the vehicles.</summary>
    private const int FittedPartsReplayed = 10;

    /// <summary>A replay holds every record, at about half a kilobyte each.</summary>
    private const int RecordsReplayed = 2_000_000;

    public static void Map(RouteGroupBuilder pages)
    {
        var costly = pages.MapGroup("").RequireRateLimiting(RateLimits.Costly);
        costly.MapGet("/plan", PlanAsync);
        costly.MapPost("/plan", EditAsync).Needs(Scope.Read);
        costly.MapPost("/plan/place", PlaceAsync).Needs(Scope.Plan);
        costly.MapPost("/plan/aim", KeepAimAsync).Needs(Scope.Plan);
        costly.MapGet("/backtest", BacktestAsync).WithRequestTimeout(Timeouts.Long);
    }

    private static Task<IResult> PlanAsync(HttpRequest request, Store store, CancellationToken cancellation) =>
        ShowAsync(new PlanForm(request.Query), store, refusal: null, cancellation);

    private static Task<IResult> EditAsync(HttpRequest request, Store store, CancellationToken cancellation) =>
        ActAsync(request, store, asked => Task.FromResult(Links.Plan(asked)), cancellation);

    private static Task<IResult> PlaceAsync(
        HttpRequest request,
        Store store,
        OrderDesk desk,
        CancellationToken cancellation
    ) =>
        ActAsync(
            request,
            store,
            async asked =>
            {
                var placed = await desk.PlaceAsync(asked, cancellation)
                    ?? throw new InvalidInputException("There is nothing to place.");
                await new PlanReader(store).CatchUpAsync(cancellation);
                return Links.Placed(placed.Id);
            },
            cancellation
        );

    private static Task<IResult> KeepAimAsync(
        HttpRequest request,
        Store store,
        OrderDesk desk,
        AimAdvisor advisor,
        CancellationToken cancellation
    ) =>
        ActAsync(
            request,
            store,
            async asked =>
            {
                // An aim that is out of reach is refused here, and not kept.
                var reader = new PlanReader(store);
                await reader.PlanAsync(asked, cancellation);
                await desk.KeepAimAsync(asked.Aim, cancellation);
                await reader.CatchUpAsync(cancellation);
                advisor.Forget();
                return "/plan";
            },
            cancellation
        );

    /// <param name="act">Gives the address to go on to. If it refuses, the plan is shown again with the edits.</param>
    private static async Task<IResult> ActAsync(
        HttpRequest request,
        Store store,
        Func<PlanRequest, Task<string>> act,
        CancellationToken cancellation
    )
    {
        var form = new PlanForm(await request.ReadFormAsync(cancellation));
        try
        {
            return Results.Redirect(await act(form.ToRequest()));
        }
        catch (InvalidInputException refused)
        {
            return await ShowAsync(form, store, refused.Message, cancellation);
        }
    }

    private static async Task<IResult> ShowAsync(
        PlanForm form,
        Store store,
        string? refusal,
        CancellationToken cancellation
    )
    {
        var view = await PlanView.LoadAsync(form, new PlanReader(store), cancellation);
        return HtmlDocument.Of<PlanPage, PlanView>(view with { Error = refusal ?? view.Error });
    }

    private static async Task<IResult> BacktestAsync(
        ResultReader results,
        PipelineOptions options,
        CancellationToken cancellation
    )
    {
        if ((await results.StatusAsync(cancellation)).Records > RecordsReplayed)
        {
            var tooLarge =
                $"This page replays at most {Figures.Number(RecordsReplayed)} records. Run 'relpipe backtest --money' instead.";
            return HtmlDocument.Of<BacktestPage, BacktestView>(
                new(Headline: null, Policies: null, HasCurrentPolicy: true, tooLarge)
            );
        }

        var backtest = new MoneyBacktest(
            await results.RecordsAsync(cancellation),
            results.Now,
            options.History,
            options.RunSettings()
        );
        try
        {
            var mostParts = backtest.Fleet.Vehicles.Count > 0 ? FittedPartsReplayed : PartsReplayed;
            var report = backtest.Run(from: null, mostParts, progress: null, cancellation);
            var table = TableView.Of(OrderTables.Policies(report));
            return HtmlDocument.Of<BacktestPage, BacktestView>(
                new(OrderTables.Headline(report), table, backtest.HasCurrentPolicy, Error: null)
            );
        }
        catch (InvalidInputException impossible)
        {
            return HtmlDocument.Of<BacktestPage, BacktestView>(
                new(Headline: null, Policies: null, HasCurrentPolicy: true, impossible.Message)
            );
        }
    }
}

/// <summary>The store's history under each policy, or why it cannot be replayed.</summary>
public sealed record BacktestView(string? Headline, TableView? Policies, bool HasCurrentPolicy, string? Error);
