using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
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
    private static readonly string[] Kinds =
    [
        ResultKinds.InputsOf(Stages.Refit),
        ResultKinds.InputsOf(Stages.Forecast),
    ];

    private static readonly FrequentQuery<Func<PipelineDbContext, IAsyncEnumerable<NextWork>>> Unfinished = new(() =>
        EF.CompileAsyncQuery(
            (PipelineDbContext db) =>
                from item in db.Work
                where item.Requested > item.Completed && (item.Stage == Stages.Refit || item.Stage == Stages.Forecast)
                select new NextWork(item.Stage, item.Key)
        )
    );

    private static readonly FrequentQuery<Func<PipelineDbContext, IAsyncEnumerable<Answered>>> Answers = new(() =>
        EF.CompileAsyncQuery(
            (PipelineDbContext db) =>
                from result in db.Results
                where Kinds.Contains(result.Kind)
                select new Answered(result.Kind, result.Subject, result.Fingerprint)
        )
    );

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
                var unfinished = await Unfinished.For(db)(db).ToListAsync(cancellation);
                var rows = await Answers.For(db)(db).ToListAsync(cancellation);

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

    private sealed record Answered(string Kind, string Subject, string Fingerprint);
}
