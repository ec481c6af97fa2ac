using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Inference;

/// <summary>Two-sided bounds. An end that is infinite is null in JSON.</summary>
/// <param name="Lower">The lower confidence limit, in the unit of the value.</param>
/// <param name="Upper">The upper confidence limit, in the unit of the value.</param>
public sealed record Bounds(double? Lower, double? Upper);

/// <summary>A value (null in JSON if infinite) with each kind of bounds that the model allows.</summary>
/// <param name="Estimate">The value under the selected model.</param>
/// <param name="Wald">
/// By the delta method on the log scale. Only for a parametric fit that is not at a boundary.
/// </param>
/// <param name="Likelihood">By the likelihood ratio, for the same fits as Wald's.</param>
/// <param name="Bootstrap">Percentiles over the refitted resamples. Null with fewer than 20 of them.</param>
public sealed record BoundedValue(double? Estimate, Bounds? Wald, Bounds? Likelihood, Bounds? Bootstrap);

/// <summary>The age by which a given share of the units has failed.</summary>
/// <param name="Percent">The percentage failed: 10 is B10.</param>
/// <param name="Life">That age, in the unit of the lifetimes.</param>
public sealed record BLife(double Percent, BoundedValue Life);

/// <summary>How the units stand at one age.</summary>
/// <param name="Age">The age asked for, in the unit of the lifetimes.</param>
/// <param name="Reliability">The chance that a new unit outlives it.</param>
/// <param name="Hazard">The failure rate of its survivors, per unit of age.</param>
/// <param name="RemainingLife">The mean further life of its survivors.</param>
public sealed record LifeAtAge(double Age, BoundedValue Reliability, BoundedValue Hazard, BoundedValue RemainingLife);

/// <summary>What an engineer asks of the selected model.</summary>
/// <param name="Confidence">The level of all the bounds, such as 0.95.</param>
/// <param name="Mean">The mean life, in the unit of the lifetimes.</param>
/// <param name="BLives">One for each of <see cref="SelectionOptions.BLives"/>.</param>
/// <param name="AtAges">One for each of <see cref="SelectionOptions.Ages"/>.</param>
public sealed record LifeSummary(
    double Confidence,
    BoundedValue Mean,
    IReadOnlyList<BLife> BLives,
    IReadOnlyList<LifeAtAge> AtAges
)
{
    /// <summary>Bounds the work of the bootstrap bounds, which evaluate every quantity on each replicate.</summary>
    private const int MaxReplicates = 500;

    /// <summary>On fewer replicates, a percentile in the tail says next to nothing.</summary>
    private const int MinReplicates = 20;

    /// <summary>
    /// The distinct ages of each kind that the likelihood bounds see, which keeps their search cheap.
    /// </summary>
    private const int RegionAges = 512;

    internal static LifeSummary Of(
        Candidate selected,
        LifeData data,
        SelectionOptions options,
        CancellationToken cancellation
    )
    {
        var region = RegionOf(selected.Ranked, data, options.Confidence);
        var replicates = (selected.Optimism?.Replicates ?? []).Thin(MaxReplicates);
        var estimate = selected.Estimate!;

        var quantities = Quantities(options);
        var values = Workers.Map(quantities.Count, i => Bound(quantities[i]), cancellation);
        return Assemble(new Queue<BoundedValue>(values), options);

        BoundedValue Bound(Func<LifeDistribution, double> quantity) =>
            new(
                quantity(estimate),
                region?.Wald(quantity),
                region?.Likelihood(quantity),
                PercentileBounds(replicates.Select(quantity), options.Confidence)
            );
    }

    private static ConfidenceRegion? RegionOf(LifeFit fit, LifeData data, double confidence)
    {
        if (fit.Status != FitStatus.Ok || fit.Family is not ParametricFamily family)
        {
            return null;
        }

        return ConfidenceRegion.Of(family, fit, data.Grouped(RegionAges).Terms, confidence);
    }

    /// <summary>
    /// Every quantity is positive and is bounded on the log scale; reliability goes through its cumulative hazard.
    /// </summary>
    private static List<Func<LifeDistribution, double>> Quantities(SelectionOptions options)
    {
        List<Func<LifeDistribution, double>> quantities = [model => model.Mean];
        foreach (var percent in options.BLives)
        {
            quantities.Add(model => model.Quantile(percent / 100));
        }

        foreach (var age in options.Ages)
        {
            quantities.Add(model => model.LogSurvival(0) - model.LogSurvival(age));
            quantities.Add(model => model.Hazard(age));
            quantities.Add(model => model.MeanRemainingLife(age));
        }

        return quantities;
    }

    /// <summary>Takes the values in the order in which <see cref="Quantities"/> lists them.</summary>
    private static LifeSummary Assemble(Queue<BoundedValue> values, SelectionOptions options)
    {
        var mean = values.Dequeue();

        var bLives = new List<BLife>();
        foreach (var percent in options.BLives)
        {
            bLives.Add(new BLife(percent, values.Dequeue()));
        }

        var atAges = new List<LifeAtAge>();
        foreach (var age in options.Ages)
        {
            var cumulativeHazard = values.Dequeue();
            var hazard = values.Dequeue();
            var remainingLife = values.Dequeue();
            atAges.Add(new LifeAtAge(age, AsReliability(cumulativeHazard), hazard, remainingLife));
        }

        return new LifeSummary(options.Confidence, mean, bLives, atAges);
    }

    private static Bounds? PercentileBounds(IEnumerable<double> values, double confidence)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value)).Order()];
        if (sorted.Length < MinReplicates)
        {
            return null;
        }

        var tail = (1 - confidence) / 2;
        return new Bounds(Tails.Quantile(sorted, tail), Tails.Quantile(sorted, 1 - tail));
    }

    private static BoundedValue AsReliability(BoundedValue cumulativeHazard) =>
        new(
            Survival(cumulativeHazard.Estimate),
            SurvivalBounds(cumulativeHazard.Wald),
            SurvivalBounds(cumulativeHazard.Likelihood),
            SurvivalBounds(cumulativeHazard.Bootstrap)
        );

    /// <summary>More hazard is less survival, so the ends change places.</summary>
    private static Bounds? SurvivalBounds(Bounds? cumulativeHazard) =>
        cumulativeHazard is null
            ? null
            : new Bounds(Survival(cumulativeHazard.Upper), Survival(cumulativeHazard.Lower));

    private static double? Survival(double? cumulativeHazard) =>
        cumulativeHazard is { } value ? Math.Exp(-value) : null;
}
