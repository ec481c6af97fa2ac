using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Ordering;

/// <summary>Shares the store's aim out among the components, once their forecasts have stored their positions.</summary>
/// <remarks>
/// Every position enters. Each component's levels leave, and a forecast is made due where they have changed. The levels
/// do not depend on those in force, so that forecast leads to no further one.
/// </remarks>
internal sealed class AimStage(Store store, FleetReader reader) : IStage
{
    /// <summary>Behind a longer backlog the answer would soon be out of date, and those forecasts ask again.</summary>
    private const int LongestBacklog = 50;

    /// <summary>A forecast that fails asks for no answer, so the others must not wait for it to.</summary>
    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromSeconds(5);

    public string Name => Stages.Aim;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var result = new StageResult();
        if (source.Fleet.Supply.Aim is not { } aim)
        {
            return result;
        }

        // An aim that is shared among only some of the parts would give orders that are taken back at once.
        var hasPosition = await BacklogAsync(cancellation);
        if (hasPosition.Count > LongestBacklog || hasPosition.Contains(false))
        {
            return new StageResult { RevisitAt = store.Now + LookAgainAfter };
        }

        var stored = await StatesAsync(ResultKinds.Position, cancellation);
        var earlier = (await StatesAsync(ResultKinds.Aimed, cancellation)).ToDictionary(
            row => row.Subject,
            row => row.Fingerprint
        );
        var positions = stored.ConvertAll(row => PipelineJson.Read<PartPosition>(row.Workings!));
        var levels = StoreAim.LevelsFor(aim, positions);
        foreach (var (row, position) in stored.Zip(positions))
        {
            if (AimAnswer.QuestionOf(position) is not { } question)
            {
                continue;
            }

            var answer = new AimAnswer(question, levels[row.Subject]);
            var fingerprint = Fingerprint.Of(answer);
            if (earlier.GetValueOrDefault(row.Subject) != fingerprint || row.Fingerprint == AimAnswer.Awaited)
            {
                result.Replace(ResultKinds.Aimed, row.Subject, source, answer, fingerprint);
                result.Next.Add(new NextWork(Stages.Forecast, row.Subject));
            }
        }

        return result;
    }

    /// <summary>For each refit or forecast that is due, whether its component has a position already.</summary>
    private Task<List<bool>> BacklogAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Unfinished(store)
                    .Where(work => (work.Stage == Stages.Refit || work.Stage == Stages.Forecast) && work.Failures == 0)
                    .Select(work => db.Results.Any(row => row.Kind == ResultKinds.Position && row.Subject == work.Key))
                    .ToListAsync(cancellation),
            cancellation
        );

    private Task<List<StoredResult>> StatesAsync(string kind, CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Results.AsNoTracking()
                    .Where(row => row.Kind == kind && row.Workings != null)
                    .ToListAsync(cancellation),
            cancellation
        );
}
