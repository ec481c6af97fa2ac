using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>BRM's posterior against brute force, and its errors against those of maximum likelihood.</summary>
internal static class BrmStudy
{
    /// <summary>The size of the one sample whose posterior is found both ways.</summary>
    private const int PosteriorUnits = 100;

    /// <summary>That sample is watched until this share has failed, which leaves 70% censored.</summary>
    private const double PosteriorFailedShare = 0.3;

    /// <summary>The size of each of the samples over which the errors are averaged.</summary>
    private const int ErrorUnits = 200;

    /// <summary>"Just past the data" is this multiple of the age at which observation ends.</summary>
    private const double JustPastTheData = 1.25;

    /// <summary>Heavy censoring, which is what BRM is for.</summary>
    private static readonly double[] CensoredShares = [0.7, 0.9];

    private static readonly Setting[] Settings =
    [
        new(
            (TwoModeFamily)Families.WeibullMixture,
            new WeibullMixture(0.2, new Weibull(4, 1000), new Weibull(2, 2000))
        ),
        new(
            (TwoModeFamily)Families.WeibullCompetingRisks,
            new WeibullCompetingRisks(new Weibull(0.8, 9000), new Weibull(4, 2000))
        ),
        new((TwoModeFamily)Families.WeibullDefective, new WeibullDefective(0.4, new Weibull(2, 1000))),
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
        foreach (var (family, truth) in Settings)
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
        foreach (var (family, truth) in Settings)
        {
            foreach (var censored in CensoredShares)
            {
                AgainstMaximumLikelihood(family, truth, censored, samples);
            }
        }
    }

    private static void AgainstBruteForce(TwoModeFamily family, LifeDistribution truth)
    {
        var random = new SeededRandom(2);
        var end = truth.Quantile(PosteriorFailedShare);
        var data = Samples.Observe(truth, PosteriorUnits, _ => (0, end), random).Canonical();

        var candidate = Fit(family, data, random);
        var brm = candidate.Posterior!;
        var brute = BruteForcePosterior.Sample(family, GroupedTerms(data), candidate.Ranked);

        var bruteSpreads = StandardDeviations(brute);
        var meanGaps = brm.Mean.Zip(brute.Mean, (ours, theirs) => Math.Abs(ours - theirs));
        var largestGap = meanGaps.Zip(bruteSpreads, (gap, spread) => gap / spread).Max();

        var spreadRatios = StandardDeviations(brm).Zip(bruteSpreads, (ours, theirs) => ours / theirs);
        var worstRatio = spreadRatios.MaxBy(ratio => Math.Abs(Math.Log(ratio)));

        Markdown.Row(
            family.Name,
            $"{largestGap:0.00}",
            $"{worstRatio:0.00}",
            $"{brm.EffectiveSize:0}",
            $"{brute.EffectiveSize:0}"
        );
    }

    private static void AgainstMaximumLikelihood(
        TwoModeFamily family,
        LifeDistribution truth,
        double censored,
        int samples
    )
    {
        var end = truth.Quantile(1 - censored);
        var allFits = Measure.Repeat(samples, $"{family.Name}{censored}", random =>
        {
            var data = Samples.Observe(truth, ErrorUnits, _ => (0, end), random);
            return Fit(family, data, random);
        });

        // The errors are compared on the samples for which both methods give a model.
        var fits = allFits.Where(fit => fit.Maximum.Distribution is not null && fit.Estimate is not null).ToList();
        var maximumLikelihood = fits.ConvertAll(fit => fit.Maximum.Distribution!);
        var brm = fits.ConvertAll(fit => fit.Estimate!);

        var soundFits = fits.Count(fit => fit.Maximum.IsUsable);
        var unsoundShare = 1 - (double)soundFits / samples;
        var ageAhead = JustPastTheData * end;

        Markdown.Row(
            family.Name,
            $"{censored:0%}",
            $"{unsoundShare:0%}",
            $"{ErrorInLogParameters(maximumLikelihood, truth):0.00}",
            $"{ErrorInLogParameters(brm, truth):0.00}",
            $"{ErrorInLogHazard(maximumLikelihood, truth, ageAhead):0.00}",
            $"{ErrorInLogHazard(brm, truth, ageAhead):0.00}"
        );
    }

    private static Candidate Fit(TwoModeFamily family, LifeData data, SeededRandom random)
    {
        var options = new SelectionOptions { Candidates = [family], Estimator = Estimator.Brm };
        var sample = new Lazy<GroupedSample>(() => data.Grouped(ModelSelector.ResamplingAges));
        var fitter = new CandidateFitter(data, sample, options, random, progress: null, CancellationToken.None);
        return fitter.WithPosteriors(fitter.FitAll())[0];
    }

    /// <summary>The sample, grouped as the model selection groups it.</summary>
    private static LikelihoodTerms GroupedTerms(LifeData data) => data.Grouped(ModelSelector.ResamplingAges).Terms;

    /// <summary>The root mean square of ln(estimate / truth), over the parameters and then over the models.</summary>
    private static double ErrorInLogParameters(List<LifeDistribution> models, LifeDistribution truth)
    {
        double ErrorOf(LifeDistribution model)
        {
            var estimates = model.Spec.Parameters;
            var logRatios = truth.Spec.Parameters.Select(actual =>
                Math.Log(estimates[actual.Key].Number / actual.Value.Number)
            );
            return logRatios.RootMeanSquare();
        }

        return models.Select(ErrorOf).RootMeanSquare();
    }

    /// <summary>The root mean square error of ln H at one age, where H = −ln S is the cumulative hazard.</summary>
    private static double ErrorInLogHazard(List<LifeDistribution> models, LifeDistribution truth, double age)
    {
        var logRatios = models.Select(model => Math.Log(model.LogSurvival(age) / truth.LogSurvival(age)));
        return logRatios.RootMeanSquare();
    }

    /// <summary>The weighted standard deviation along each axis.</summary>
    private static double[] StandardDeviations(ImportanceSample sample)
    {
        var means = sample.Mean;
        var deviations = new double[means.Length];
        for (var axis = 0; axis < means.Length; axis++)
        {
            var variance = 0.0;
            foreach (var (point, weight) in sample.Points.Zip(sample.Weights))
            {
                variance += weight * Math.Pow(point[axis] - means[axis], 2);
            }

            deviations[axis] = Math.Sqrt(variance);
        }

        return deviations;
    }

    /// <summary>A family, and the member of it that the samples come from.</summary>
    private sealed record Setting(TwoModeFamily Family, LifeDistribution Truth);
}
