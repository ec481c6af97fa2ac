using System.Diagnostics;
using System.Diagnostics.Metrics;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.Worker.Observing;

/// <summary>What this process has done. The state that all workers share has gauges of its own.</summary>
/// <remarks>
/// Receipts and the times of runs enter. They leave as metrics, beside the traces, under the name <c>relpipe</c>.
/// </remarks>
public sealed class Telemetry
{
    public const string Name = "relpipe";

    /// <summary>Runs take from milliseconds, to send an event, to minutes, to fit a large fleet.</summary>
    private static readonly double[] StageSecondsBuckets = [0.01, 0.1, 0.5, 1, 2, 5, 10, 30, 120, 600];

    private readonly Counter<long> _records;
    private readonly Histogram<double> _stageSeconds;

    public Telemetry(IMeterFactory meters)
    {
        var meter = meters.Create(Name);
        _records = meter.CreateCounter<long>(
            "relpipe.records",
            description: "Records received, by what became of them."
        );
        _stageSeconds = meter.CreateHistogram(
            "relpipe.stage.duration",
            "s",
            "The time of a stage's runs.",
            advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = StageSecondsBuckets }
        );
    }

    internal static ActivitySource Traces { get; } = new(Name);

    internal void Ingested(IReadOnlyList<Receipt> receipts) =>
        Ingested(
            receipts.Sum(receipt => receipt.Accepted),
            receipts.Sum(receipt => receipt.Duplicates),
            receipts.Sum(receipt => receipt.Rejected.Count)
        );

    internal void Ingested(int accepted, int duplicates, int rejected)
    {
        CountRecords("accepted", accepted);
        CountRecords("duplicate", duplicates);
        CountRecords("rejected", rejected);
    }

    internal void StageRan(string stage, string result, TimeSpan time) =>
        _stageSeconds.Record(time.TotalSeconds, new TagList { { "stage", stage }, { "result", result } });

    private void CountRecords(string outcome, int count) => _records.Add(count, new TagList { { "outcome", outcome } });
}
