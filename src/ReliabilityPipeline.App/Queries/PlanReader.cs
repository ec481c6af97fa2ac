using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Makes a purchase plan from what the forecasts have stored. It forecasts nothing itself.</summary>
internal sealed class PlanReader(Store store)
{
    /// <exception cref="InvalidInputException">The aim makes no sense, or its target cannot be reached.</exception>
    public async Task<PurchasePlan> PlanAsync(PlanAim aim, CancellationToken cancellation)
    {
        aim.Validate();

        // Asked first, so that work which ends during the reading is not taken as read.
        var isUpdating = await store.ReadAsync(
            db =>
                db.Unfinished(store)
                    .AnyAsync(
                        work =>
                            work.Stage == Stages.Survey || work.Stage == Stages.Refit || work.Stage == Stages.Forecast,
                        cancellation
                    ),
            cancellation
        );
        var missing = await MissingAsync(cancellation);
        var positions = await store.ReadAsync(
            db =>
                db.Results.Where(result => result.Kind == ResultKinds.Position && result.Workings != null)
                    .Select(result => result.Workings!)
                    .ToListAsync(cancellation),
            cancellation
        );

        var plan = new Planner(positions.Select(PipelineJson.Read<PartPosition>)).Plan(aim);
        List<string> warnings = [];
        if (isUpdating)
        {
            warnings.Add("Some forecasts have not caught up with the records, so the plan may still change.");
        }

        if (missing.Count > 0)
        {
            warnings.Add($"Left out until they are forecast again: {PlanWarnings.Listing(missing)}.");
        }

        return plan with
        {
            Warnings = [.. warnings, .. plan.Warnings],
        };
    }

    /// <summary>The components whose newest forecast is from a release that made no plans.</summary>
    public Task<List<string>> MissingAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
            {
                IQueryable<string> Subjects(string kind) =>
                    db.Results.Where(result => result.Kind == kind).Select(result => result.Subject);

                return Subjects(ResultKinds.Forecast).Except(Subjects(ResultKinds.Position)).ToListAsync(cancellation);
            },
            cancellation
        );
}
