using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Pipeline;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>What a longer cover would add to the reserve, on the vehicles built so far.</summary>
/// <param name="Months">As asked, and so is <paramref name="Usage"/>.</param>
/// <param name="ExtraCost">Null without a price.</param>
public sealed record LongerCoverPrice(double? Months, double? Usage, Estimate ExtraClaims, Estimate? ExtraCost)
{
    /// <summary>Such as "48 months or 80,000 km in place of 36 months or 60,000 km", for each present cover.</summary>
    public IReadOnlyList<string> Changes { get; init; } = [];

    /// <summary>A longer limit stays, and so does a lack of one.</summary>
    internal static CoverLimits Extended(CoverLimits present, WarrantyQuery query) =>
        present with
        {
            Months = query.CoverMonths > present.Months ? query.CoverMonths : present.Months,
            Usage = query.CoverUsage > present.Usage ? query.CoverUsage : present.Usage,
        };

    /// <summary>One part's extra claims. A vehicle whose cover has ended is covered again from today.</summary>
    internal static ClaimFutures ExtraOf(ComponentRun run, WarrantyQuery query, CancellationToken cancellation)
    {
        var forecast = ClaimsForecast.Of(run, cancellation);
        var present = forecast.Of(forecast.UnderCover());
        var longer = forecast.Of(forecast.UnderCover(limits => Extended(limits, query)));
        MeanAndVariance[] extra = [.. longer.Zip(present, (all, part) => all.Less(part))];
        return ClaimFutures.Of(forecast, extra, PartClaims.Of(run.History).Price, PartReserve.RandomFor(run));
    }
}
