using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

internal static class BrmStudy
{
    private static readonly (TwoModeFamily Family, LifeDistribution Truth)[] Cases =
    [
        ((TwoModeFamily)Families.WeibullMixture, new WeibullMixture(0.2, new Weibull(4, 1000), new Weibull(2, 2000))),
        (
            (TwoModeFamily)Families.WeibullCompetingRisks,
            new WeibullCompetingRisks(new Weibull(0.8, 9000), new Weibull(4, 2000))
        ),
        ((TwoModeFamily)Families.WeibullDefective, new WeibullDefective(0.4, new Weibull(2, 1000))),
    ];

    public static void Run(int samples)
    {
        Markdown.Header(
            "Model, 70% censored",
            "Largest gap between the posterior means, in posterior s.d.",
            "Ratio of s.d., worst",
            "BRM's effective size",
            "Brute force's"
        );
        foreach (var (family, truth) in Cases)
        {
            AgainstBruteForce(family, truth);
        }

        Markdown.Header(
            "Model (200 units)",
            "Censored",
            "No sound ML fit",
            "Error in ln parameters: ML",
            "BRM",
            "Error in ln H just past the data: ML",
            "BRM"
        );
        foreach (var (family, truth) in Cases)
        {
            foreach (var censored in (double[])[0.7, 0.9])
            {
                var end = truth.Quantile(1 - censored);
                var fits = Measure
                    .Repeat(samples, $"{family.Name}{censored}", random =>
                        Fit(family, Samples.Observe(truth, 200, _ => (0, end), random), random)
                    )
                    .Where(fit => fit.Maximum.Distribution is not null && fit.Estimate is not null)
                    .ToList();
                double InParameters(LifeDistribution model) =>
                    truth
                        .Spec.Parameters.Select(pair =>
                            Math.Log(model.Spec.Parameters[pair.Key].Number / pair.Value.Number)
                        )
                        .RootMeanSquare();
                double Ahead(LifeDistribution model) =>
                    Math.Log(model.LogSurvival(1.25 * end) / truth.LogSurvival(1.25 * end));
                Markdown.Row(
                    family.Name,
                    $"{censored:0%}",
                    $"{1 - (double)fits.Count(fit => fit.Maximum.IsUsable) / samples:0%}",
                    $"{fits.Select(fit => InParameters(fit.Maximum.Distribution!)).RootMeanSquare():0.00}",
                    $"{fits.Select(fit => InParameters(fit.Estimate!)).RootMeanSquare():0.00}",
                    $"{fits.Select(fit => Ahead(fit.Maximum.Distribution!)).RootMeanSquare():0.00}",
                    $"{fits.Select(fit => Ahead(fit.Estimate!)).RootMeanSquare():0.00}"
                );
            }
        }
    }

    private static Candidate Fit(TwoModeFamily family, LifeData data, SeededRandom random) =>
        Candidate.Fit(family, data, data.Grouped(256).Terms, useBrm: true, random, CancellationToken.None);

    /// <summary>Brute force is eight million draws from the prior, weighted by the likelihood.</summary>
    private static void AgainstBruteForce(TwoModeFamily family, LifeDistribution truth)
    {
        var random = new SeededRandom(2);
        var data = Samples.Observe(truth, 100, _ => (0, truth.Quantile(0.3)), random).Canonical();
        var (candidate, terms) = (Fit(family, data, random), data.Grouped(256).Terms);
        var (brm, reference, prior) = (
            candidate.Posterior!,
            candidate.Ranked.ReferenceAge,
            new TwoModePrior(family, terms, candidate.Ranked.ReferenceAge)
        );
        var draws = Measure
            .Repeat(80, "prior", source =>
                Enumerable
                    .Range(0, 100_000)
                    .Select(_ => prior.Draw(source))
                    .Where(point => !family.Coordinates.Where((range, i) => range.IsAtLimit(point[i])).Any())
                    .Select(point =>
                        (
                            Point: family.InOrder(point, terms),
                            Weight: Math.Exp(
                                terms.LogLikelihood(family.Create(point, reference)) - candidate.Ranked.LogLikelihood
                            )
                        )
                    )
                    .Where(draw => draw.Weight > 1e-6)
                    .ToList()
            )
            .SelectMany(list => list)
            .ToList();
        var total = draws.Sum(draw => draw.Weight);
        var brute = new Statistics.Bayes.ImportanceSample(
            [.. draws.Select(draw => draw.Point)],
            [.. draws.Select(draw => draw.Weight / total)]
        );
        double[] ours = Spreads(brm),
            theirs = Spreads(brute);
        Markdown.Row(
            family.Name,
            $"{brm.Mean.Zip(brute.Mean, theirs).Max(axis => Math.Abs(axis.First - axis.Second) / axis.Third):0.00}",
            $"{ours.Zip(theirs, (a, b) => a / b).MaxBy(ratio => Math.Abs(Math.Log(ratio))):0.00}",
            $"{brm.EffectiveSize:0}",
            $"{brute.EffectiveSize:0}"
        );

        static double[] Spreads(Statistics.Bayes.ImportanceSample sample) =>
            [
                .. sample.Mean.Select(
                    (mean, axis) =>
                        Math.Sqrt(
                            sample
                                .Points.Zip(sample.Weights, (point, weight) => weight * Math.Pow(point[axis] - mean, 2))
                                .Sum()
                        )
                ),
            ];
    }
}
