using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>Decides whether a forecast is a new version, and what is kept of a day.</summary>
/// <remarks>
/// A forecast that is no news, and that nobody asked for, is a draft. The next draft of the same day of data takes its
/// place and its number. Any other version never changes. A draft is known by a mark before its fingerprint.
/// </remarks>
/// <param name="previous">The component's newest version.</param>
/// <param name="asOf">The clock of the new forecast's data.</param>
internal sealed class ForecastVersions(StoredResult? previous, DateTime? asOf)
{
    public StockUpdated? LastLevel =>
        field ??= previous is null ? null : PipelineJson.Read<StockUpdated>(previous.Summary);

    public int NextNumber => (previous?.Version ?? 0) + 1;

    public int NumberOfDraft =>
        previous?.Fingerprint.StartsWith(DraftMark, StringComparison.Ordinal) is true ? previous.Version : NextNumber;

    private string DraftMark => $"draft {asOf:yyyy-MM-dd} ";

    public bool IsUnchanged(string fingerprint) =>
        previous?.Fingerprint == fingerprint || previous?.Fingerprint == OfDraft(fingerprint);

    public string OfDraft(string fingerprint) => DraftMark + fingerprint;

    /// <summary>The previous version's summary, if the new forecast makes that the last of its day.</summary>
    public StoredResult? EndedDay()
    {
        if (LastLevel?.AsOf is not { } day || day.Date == asOf?.Date)
        {
            return null;
        }

        return new StoredResult
        {
            Kind = ResultKinds.DailyLevel,
            Subject = previous!.Subject,
            Version = DateOnly.FromDateTime(day).DayNumber,
            Batch = previous.Batch,
            Fingerprint = "",
            ComputedAt = previous.ComputedAt,
            Summary = previous.Summary,
            Document = PipelineJson.Write<object?>(null),
        };
    }
}
