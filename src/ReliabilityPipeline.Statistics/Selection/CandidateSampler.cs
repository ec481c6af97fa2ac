using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>
/// Draws models that show the doubt about one candidate's parameters. They stand at even quantiles of the hazard just
/// past the data, which is what drives demand; far fewer are needed than at random.
/// </summary>
internal sealed class CandidateSampler(
    Candidate candidate,
    GroupedSample sample,
    bool isEconomical,
    SeededRandom random,
    CancellationToken cancellation
)
{
    /// <summary>Replicates mostly stand in for phase-type models, which are costly to refit and evaluate.</summary>
    private const int MaxReplicateDraws = 60;

    /// <summary>The points tried in each round of importance sampling, which bounds the work of a round.</summary>
    private const int ProposalCount = 1500;

    /// <summary>An economical selection tries this many points for each draw that it takes.</summary>
    private const int ProposalsPerDraw = 10;

    /// <summary>Fewer points could not shape a better proposal, should one be needed.</summary>
    private const int FewestProposals = 400;

    /// <summary>Sampling stops at this effective share of the points: well above the draws taken from them.</summary>
    private const double TargetEffectiveShare = 0.4;

    private readonly LifeFit _fit = candidate.Ranked;

    /// <summary>Models are compared around this age: the oldest seen, or the median life if that is less.</summary>
    private readonly double _pivotAge = Math.Min(sample.Terms.OldestAge, candidate.Ranked.Distribution!.Quantile(0.5));

    /// <summary>Up to this many equally weighted models: from the posterior, or else from the bootstrap.</summary>
    public List<LifeDistribution> Draw(int count)
    {
        if (_fit.Family is not ParametricFamily family)
        {
            return FromReplicates(count);
        }

        var posterior = candidate.Posterior ?? SamplePosterior(family, count);
        return posterior is null ? FromReplicates(count) : FromPosterior(family, posterior, count);
    }

    private List<LifeDistribution> FromPosterior(ParametricFamily family, ImportanceSample posterior, int count)
    {
        var mildestFirst = posterior.OrderedBy(point => Severity(ModelAt(point)));
        return [.. mildestFirst.Resample(count).Select(ModelAt)];

        LifeDistribution ModelAt(double[] point) => family.Create(point, _fit.ReferenceAge);
    }

    private List<LifeDistribution> FromReplicates(int wanted)
    {
        var optimism = candidate.Optimism ?? Bootstrap();
        var mildestFirst = optimism.Replicates.OrderBy(Severity).ToList();
        var available = Math.Min(MaxReplicateDraws, mildestFirst.Count);
        var count = Math.Min(wanted, available);
        if (count == 0)
        {
            return [_fit.Distribution!];
        }

        var draws = new List<LifeDistribution>(count);
        for (var i = 0; i < count; i++)
        {
            var rank = (int)((i + 0.5) * mildestFirst.Count / count);
            draws.Add(mildestFirst[rank]);
        }

        return draws;
    }

    private Optimism Bootstrap()
    {
        var bootstrap = new OptimismBootstrap([_fit], sample, MaxReplicateDraws, random, progress: null, cancellation);
        return bootstrap.Run()[0];
    }

    /// <summary>The hazard that the model gathers from half of the pivot age to one and a half times it.</summary>
    private double Severity(LifeDistribution model) =>
        model.LogSurvival(_pivotAge / 2) - model.LogSurvival(1.5 * _pivotAge);

    /// <summary>
    /// The simple families get a prior that is flat in their coordinates; for the Weibull, in log shape and log rate.
    /// </summary>
    private ImportanceSample? SamplePosterior(ParametricFamily family, int draws)
    {
        if (family is TwoModeFamily twoMode)
        {
            return SampleByBrm(twoMode, draws);
        }

        var objective = family.CreateObjective(sample.Terms, _fit.ReferenceAge);
        var maximum = BoundedNewton.Maximise(objective, _fit.Point, family.Coordinates);
        var laplace = StudentKernel.At(maximum);
        if (laplace is null)
        {
            return null;
        }

        var needed = Math.Clamp(ProposalsPerDraw * draws, FewestProposals, ProposalCount);
        var proposals = isEconomical ? needed : ProposalCount;
        return ImportanceSample.Draw(
            LogPosterior,
            proposal: [],
            anchors: [laplace],
            proposals,
            TargetEffectiveShare * proposals,
            random,
            cancellation
        );

        double LogPosterior(double[] point) =>
            family.Contains(point) ? objective.Value(point) : double.NegativeInfinity;
    }

    private ImportanceSample? SampleByBrm(TwoModeFamily family, int draws)
    {
        // Under BRM the fitter has tried already, and got no posterior.
        if (candidate.UsesBrm)
        {
            return null;
        }

        var needsFew = isEconomical && draws <= BrmEffort.Light.TargetEffectiveSize / 2;
        var brm = new RestorationMaximisation(family, sample.Terms, _fit.ReferenceAge);
        return brm.Run(needsFew ? BrmEffort.Light : BrmEffort.Full, random, cancellation);
    }
}
