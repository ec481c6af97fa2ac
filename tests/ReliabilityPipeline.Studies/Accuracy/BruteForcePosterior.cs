using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>A posterior to check BRM by: eight million draws from the prior, weighted by the likelihood.</summary>
internal static class BruteForcePosterior
{
    /// <summary>The draws come in seeded batches, so that the cores can share them.</summary>
    private const int Batches = 80;

    /// <summary>Many are needed, as few draws from the prior land where the likelihood is high.</summary>
    private const int DrawsPerBatch = 100_000;

    /// <summary>A draw less likely than this, relative to the fit, hardly counts and is not kept.</summary>
    private const double NegligibleWeight = 1e-6;

    /// <param name="fit">Gives the reference age, and the likelihood to which the weights are relative.</param>
    public static ImportanceSample Sample(TwoModeFamily family, LikelihoodTerms terms, LifeFit fit)
    {
        var prior = new TwoModePrior(family, terms, fit.ReferenceAge);
        var batches = Measure.Repeat(Batches, "prior", random => DrawBatch(family, terms, fit, prior, random));
        var draws = batches.SelectMany(batch => batch).ToList();

        var totalWeight = draws.Sum(draw => draw.Weight);
        return new ImportanceSample(
            [.. draws.Select(draw => draw.Point)],
            [.. draws.Select(draw => draw.Weight / totalWeight)]
        );
    }

    private static List<WeightedDraw> DrawBatch(
        TwoModeFamily family,
        LikelihoodTerms terms,
        LifeFit fit,
        TwoModePrior prior,
        SeededRandom random
    )
    {
        var kept = new List<WeightedDraw>();
        for (var draw = 0; draw < DrawsPerBatch; draw++)
        {
            var point = prior.Draw(random);
            if (IsAtAnyLimit(family, point))
            {
                continue;
            }

            var ordered = family.InOrder(point, terms);
            var model = family.Create(point, fit.ReferenceAge);
            var weight = Math.Exp(terms.LogLikelihood(model) - fit.LogLikelihood);
            if (weight > NegligibleWeight)
            {
                kept.Add(new WeightedDraw(ordered, weight));
            }
        }

        return kept;
    }

    private static bool IsAtAnyLimit(TwoModeFamily family, double[] point) =>
        family.Coordinates.Where((range, axis) => range.IsAtLimit(point[axis])).Any();

    /// <summary>A point from the prior, with its likelihood relative to the fit's.</summary>
    private readonly record struct WeightedDraw(double[] Point, double Weight);
}
