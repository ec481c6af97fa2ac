using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Inputs;

/// <summary>
/// The fingerprint of the inputs that each refit and forecast last answered, which commits with its result.
/// </summary>
internal sealed class AnsweredInputs
{
    private static readonly string[] ComponentStages = [Stages.Refit, Stages.Forecast];

    private readonly Dictionary<(string Kind, string Component), string> _fingerprints;
    private readonly HashSet<NextWork> _unfinished;

    private AnsweredInputs(
        Dictionary<(string Kind, string Component), string> fingerprints,
        HashSet<NextWork> unfinished
    )
    {
        _fingerprints = fingerprints;
        _unfinished = unfinished;
    }

    public IEnumerable<string> Components => _fingerprints.Keys.Select(key => key.Component).Distinct();

    public static void Note(StageResult result, string stage, string component, FleetAt source, string fingerprint) =>
        result.Replace(ResultKinds.InputsOf(stage), component, source, fingerprint: fingerprint);

    public static Task<AnsweredInputs> ReadAsync(Store store, CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
            {
                // Work is read first: whatever ends between the two reads is then seen as unfinished or as answered.
                var due = db.Work.Where(item =>
                    item.Requested > item.Completed && (item.Stage == Stages.Refit || item.Stage == Stages.Forecast)
                );
                var unfinished = await due.Select(item => new NextWork(item.Stage, item.Key)).ToListAsync(cancellation);

                var kinds = Array.ConvertAll(ComponentStages, ResultKinds.InputsOf);
                var rows = await db
                    .Results.Where(result => EF.Parameter(kinds).Contains(result.Kind))
                    .Select(result => new
                    {
                        result.Kind,
                        result.Subject,
                        result.Fingerprint,
                    })
                    .ToListAsync(cancellation);
                return new AnsweredInputs(
                    rows.ToDictionary(row => (row.Kind, row.Subject), row => row.Fingerprint),
                    [.. unfinished]
                );
            },
            cancellation
        );

    /// <summary>
    /// A run that has not ended may have read older records or priors, so what it will answer is unknown.
    /// </summary>
    public bool Holds(string stage, string component, string fingerprint) =>
        !_unfinished.Contains(new NextWork(stage, component))
        && _fingerprints.GetValueOrDefault((ResultKinds.InputsOf(stage), component)) == fingerprint;
}
