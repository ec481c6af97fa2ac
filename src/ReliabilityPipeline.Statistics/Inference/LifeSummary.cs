using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Inference;

/// <summary>Two-sided bounds. An end that is infinite is null in JSON.</summary>
public sealed record Bounds(double? Lower, double? Upper);

/// <summary>A value (null in JSON if infinite) with each kind of bounds that the model allows.</summary>
public sealed record BoundedValue(double? Estimate, Bounds? Wald, Bounds? Likelihood, Bounds? Bootstrap);

public sealed record BLife(double Percent, BoundedValue Life);

public sealed record LifeAtAge(double Age, BoundedValue Reliability, BoundedValue Hazard, BoundedValue RemainingLife);

/// <summary>What an engineer asks of the selected model.</summary>
public sealed record LifeSummary(
    double Confidence,
    BoundedValue Mean,
    IReadOnlyList<BLife> BLives,
    IReadOnlyList<LifeAtAge> AtAges
)
{
    private const int MaxReplicates = 500;

    internal static LifeSummary Of(
        Candidate selected,
        LifeData data,
        SelectionOptions options,
        CancellationToken cancellation
    )
    {
        var region = selected.Ranked is { Family: ParametricFamily family, Status: FitStatus.Ok } fit
            ? ConfidenceRegion.Of(family, fit, data.Grouped(512).Terms, options.Confidence)
            : null;
        var replicates = (selected.Optimism?.Replicates ?? []).Thin(MaxReplicates);
        var estimate = selected.Estimate!;

        // Every quantity is positive and is bounded on the log scale; reliability goes through its cumulative hazard.
        List<Func<LifeDistribution, double>> quantities = [model => model.Mean];
        quantities.AddRange(
            options.BLives.Select(Func<LifeDistribution, double> (percent) => model => model.Quantile(percent / 100))
        );
        foreach (var age in options.Ages)
        {
            quantities.AddRange(
                model => model.LogSurvival(0) - model.LogSurvival(age),
                model => model.Hazard(age),
                model => model.MeanRemainingLife(age)
            );
        }

        var values = new Queue<BoundedValue>(Workers.Map(quantities.Count, i => Bound(quantities[i]), cancellation));
        return new LifeSummary(
            options.Confidence,
            values.Dequeue(),
            [.. options.BLives.Select(percent => new BLife(percent, values.Dequeue()))],
            [
                .. options.Ages.Select(age => new LifeAtAge(
                    age,
                    AsReliability(values.Dequeue()),
                    values.Dequeue(),
                    values.Dequeue()
                )),
            ]
        );

        BoundedValue Bound(Func<LifeDistribution, double> quantity)
        {
            double[] sorted = [.. replicates.Select(quantity).Where(value => !double.IsNaN(value)).Order()];
            var tail = (1 - options.Confidence) / 2;
            return new BoundedValue(
                quantity(estimate),
                region?.Wald(quantity),
                region?.Likelihood(quantity),
                sorted.Length < 20 ? null : new Bounds(Tails.Quantile(sorted, tail), Tails.Quantile(sorted, 1 - tail))
            );
        }
    }

    private static BoundedValue AsReliability(BoundedValue hazard)
    {
        return new BoundedValue(
            Survival(hazard.Estimate),
            Flip(hazard.Wald),
            Flip(hazard.Likelihood),
            Flip(hazard.Bootstrap)
        );

        static double? Survival(double? cumulativeHazard) => cumulativeHazard is { } value ? Math.Exp(-value) : null;
        static Bounds? Flip(Bounds? bounds) =>
            bounds is null ? null : new Bounds(Survival(bounds.Upper), Survival(bounds.Lower));
    }
}
