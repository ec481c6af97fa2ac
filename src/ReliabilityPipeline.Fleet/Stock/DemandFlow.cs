using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>A demand over any span, by two moments: a span with the mean m has the variance a·m + b·m².</summary>
/// <param name="Lumpiness">The a, from spares that go together. It is 1 where they go singly.</param>
/// <param name="Doubt">The b, from not knowing the rate.</param>
public sealed record DemandFlow(double PerDay, double Lumpiness, double Doubt)
{
    /// <summary>The outlook's month that is held against its first. An earlier one differs too little from it.</summary>
    private const int ComparedMonth = 3;

    /// <param name="demand">Over so many days, with the parts that await a spare.</param>
    /// <param name="spread">Of the span that the demand was widened for, as a share of it. A flow has none of that.</param>
    internal static DemandFlow Of(DemandDistribution demand, int awaiting, double days, double lumpiness, double spread)
    {
        var mean = demand.Mean - awaiting;
        if (mean <= 0)
        {
            return new DemandFlow(PerDay: 0, Lumpiness: 1, Doubt: 0);
        }

        var ofFixedSpan = (demand.Variance + mean * mean) / (1 + spread * spread) - mean * mean;
        var dispersion = Math.Max(ofFixedSpan / mean, Math.Min(lumpiness, demand.Variance / mean));
        var ofLumps = Math.Min(lumpiness, dispersion);
        return new DemandFlow(mean / days, ofLumps, (dispersion - ofLumps) / mean);
    }

    /// <summary>Variance ÷ mean is a + b·m, so the line through two spans of the outlook starts at a.</summary>
    internal static double LumpinessOf(ForecastReport forecast)
    {
        if (forecast.Outlook?.Months is not { Count: > 1 } months)
        {
            return 1;
        }

        var (first, later) = (months[0], months[Math.Min(ComparedMonth, months.Count) - 1]);
        var (firstMean, laterMean) = (first.Mean - forecast.AwaitingSpare, later.Mean - forecast.AwaitingSpare);
        if (firstMean <= 0 || laterMean <= firstMean)
        {
            return 1;
        }

        var firstDispersion = first.Sd * first.Sd / firstMean;
        var doubt = Math.Max(0, (later.Sd * later.Sd / laterMean - firstDispersion) / (laterMean - firstMean));

        // Rounded, so that a Poisson demand does not pass for a slightly lumpy one.
        return Math.Max(1, Math.Round(firstDispersion - doubt * firstMean, 2));
    }

    internal SpareMoments Over(double days)
    {
        var mean = PerDay * days;
        return new SpareMoments(mean, Lumpiness * mean + Doubt * mean * mean);
    }
}

/// <summary>The mean and variance of a number of spares.</summary>
internal readonly record struct SpareMoments(double Mean, double Variance)
{
    /// <summary>A distribution needs no finer steps than this many to a standard deviation.</summary>
    private const double StepsPerDeviation = 50;

    /// <summary>The spares in one step of a distribution that is fine enough for it.</summary>
    public int Step => 1 + (int)(Math.Sqrt(Variance) / StepsPerDeviation);

    public static SpareMoments operator +(SpareMoments first, SpareMoments second) =>
        new(first.Mean + second.Mean, first.Variance + second.Variance);

    public DemandDistribution InSteps(int step) => CountDistribution.Of(Mean / step, Variance / step / step);
}
