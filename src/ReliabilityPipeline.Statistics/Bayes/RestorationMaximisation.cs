using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>
/// Bayesian restoration maximisation for the two-mode models: draw θ from the prior, restore what is missing, maximise
/// the completed posterior, and use a kernel density of those maxima as the proposal for importance sampling.
/// </summary>
internal sealed class RestorationMaximisation(TwoModeFamily family, LikelihoodTerms terms, double referenceAge)
{
    private const int Restorations = 120,
        RestoredUnits = 200,
        Draws = 4000,
        TargetEffectiveSize = 600;
    private readonly TwoModePrior _prior = new(family, terms, referenceAge);
    private readonly int[]? _causes = family.KnownCauses(terms);

    public ImportanceSample? Run(SeededRandom random, CancellationToken cancellation)
    {
        double[][] maxima =
        [
            .. Enumerable
                .Range(0, Restorations)
                .Select(_ =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return family.InOrder(RestoreAndMaximise(_prior.Draw(random), random), terms);
                }),
        ];
        var posterior = family.WithPrior();
        var objective = posterior.CreateObjective(terms, referenceAge);

        // Under heavy censoring the maxima stay close to their prior draws, so the posterior's own modes and plateaus join the proposal.
        var plateaus = family
            .Plateaus(terms, referenceAge)
            .Select(point =>
            {
                var expansion = objective.Expand(point, objective.Value(point));
                return new Maximum(point, expansion.Value, expansion.Curvature, Converged: false);
            });
        return ImportanceSample.Draw(
            point =>
                family.Contains(point) && (_causes is not null || family.IsInOrder(point))
                    ? objective.Value(point)
                    : double.NegativeInfinity,
            KernelDensity.Around(maxima, maxima),
            [.. posterior.LocalMaxima(terms, referenceAge).Concat(plateaus).Select(Kernel.At).OfType<Kernel>()],
            Draws,
            TargetEffectiveSize,
            random,
            cancellation
        );
    }

    private double[] RestoreAndMaximise(double[] point, SeededRandom random)
    {
        var model = family.Create(point, referenceAge);
        Weibull[] modes =
        [
            .. Enumerable.Range(0, family.Modes).Select(mode => TwoModeFamily.Mode(point, mode, referenceAge)),
        ];
        List<Lifetime>[] completed =
        [
            [],
            [],
        ];
        double sound = 0,
            unitsPerDraw = Math.Max(1, (terms.FailureCount + terms.Survivors.Weights.Sum()) / RestoredUnits);

        foreach (var (i, units) in Spread(terms.Failures, unitsPerDraw, random))
        {
            Complete(terms.Failures.Ages.Values[i], units, _causes?[i] ?? -1);
        }

        foreach (var (i, units) in Spread(terms.Survivors, unitsPerDraw, random))
        {
            Complete(model.SampleBeyond(terms.Survivors.Ages.Values[i], random), units);
        }

        foreach (var (i, units) in Spread(terms.IntervalStarts, unitsPerDraw, random))
        {
            Complete(Between(terms.IntervalStarts.Ages.Values[i], terms.IntervalEnds.Values[i]), units);
        }

        // For each unit that entered at age e, F(e)/S(e) others failed before anyone looked.
        foreach (var (i, units) in Spread(terms.Entries, unitsPerDraw, random))
        {
            Complete(
                Between(0, terms.Entries.Ages.Values[i]),
                units * Math.Min(100, LogMath.Expm1(-model.LogSurvival(terms.Entries.Ages.Values[i])))
            );
        }

        double inFirst = completed[0].Sum(row => row.Count),
            others = completed[1].Sum(row => row.Count) + sound;
        return
        [
            .. Enumerable
                .Range(0, family.Modes)
                .SelectMany(mode => MaximiseMode(completed[mode], point[(2 * mode)..(2 * mode + 2)])),
            .. family.HasShare ? [Math.Log((inFirst + 1) / (others + 1))] : Array.Empty<double>(),
        ];

        double Between(double from, double to) =>
            Math.Clamp(
                model.AgeAtLogSurvival(
                    model.LogSurvival(from)
                        + LogMath.Log1p(
                            random.NextDouble() * LogMath.Expm1(model.LogSurvival(to) - model.LogSurvival(from))
                        )
                ),
                from,
                to
            );

        void Complete(double age, double units, int cause = -1)
        {
            if (double.IsPositiveInfinity(age))
            {
                sound += units;
            }

            if (!(age > 0 && double.IsFinite(age) && units > 0))
            {
                return;
            }

            var mode =
                cause >= 0 ? cause
                : random.NextDouble() < family.ChanceOfMode(point, referenceAge, age, 0) ? 0
                : 1;
            completed[mode].Add(Lifetime.Failure(age, count: units));

            // Under competing risks the other mode had a life too, cut short by this one.
            if (!family.HasShare && modes[1 - mode].SampleBeyond(age, random) is var other && double.IsFinite(other))
            {
                completed[1 - mode].Add(Lifetime.Failure(other, count: units));
            }
        }
    }

    private double[] MaximiseMode(List<Lifetime> lives, double[] start)
    {
        var complete = LikelihoodTerms.Of([.. lives]);
        var objective = Objective.Of(x =>
            complete.LogLikelihood(TwoModeFamily.Mode(x, 0, referenceAge)) + _prior.LogDensityOfMode(x[0], x[1])
        );
        return BoundedNewton
            .Maximise(objective, start, family.Coordinates[..2], tolerance: 1e-2, maxIterations: 8)
            .Point;
    }

    /// <summary>A systematic sample of the units behind the terms, which bounds the work of a restoration.</summary>
    private static IEnumerable<(int Term, double Units)> Spread(
        WeightedAges part,
        double unitsPerDraw,
        SeededRandom random
    )
    {
        var step = Math.Min(unitsPerDraw, Math.Max(1, part.Weights.Sum() / 40));
        var untilNext = step * random.NextDouble();
        for (var i = 0; i < part.Count; i++)
        {
            for (untilNext -= part.Weights[i]; untilNext < 0; untilNext += step)
            {
                yield return (i, step);
            }
        }
    }
}
