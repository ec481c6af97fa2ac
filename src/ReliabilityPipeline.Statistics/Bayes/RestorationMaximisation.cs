using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>
/// Bayesian restoration maximisation for the two-mode models: draw θ from the prior, restore what is missing, maximise
/// the completed posterior, and use a kernel density of those maxima as the proposal for importance sampling.
/// </summary>
/// <remarks>
/// Reference: Ducros and Pamphile, "Maintenance cost forecasting for a fleet of vehicles". It uses the method for
/// heavily censored samples, but does not give its steps.
/// </remarks>
internal sealed class RestorationMaximisation(TwoModeFamily family, LikelihoodTerms terms, double referenceAge)
{
    /// <summary>The maxima only place kernels, and the weights correct the rest, so they can be rough.</summary>
    private const double RoughTolerance = 1e-2;

    /// <summary>For the same reason, a few Newton steps do.</summary>
    private const int RoughIterations = 8;

    private readonly TwoModePrior _prior = new(family, terms, referenceAge);
    private readonly int[]? _causes = family.KnownCauses(terms);

    /// <summary>Weighted draws from the posterior; null if none has any weight.</summary>
    public ImportanceSample? Run(BrmEffort effort, SeededRandom random, CancellationToken cancellation)
    {
        var maxima = new double[effort.Restorations][];
        for (var i = 0; i < maxima.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            var maximum = RestoreAndMaximise(_prior.Draw(random), random);
            maxima[i] = family.InOrder(maximum, terms);
        }

        var posterior = family.WithPrior();
        var objective = posterior.CreateObjective(terms, referenceAge);

        // Under heavy censoring the maxima stay close to their prior draws, so the posterior's own modes and plateaus
        // join the proposal.
        var plateaus = family.Plateaus(terms, referenceAge).Select(point => AsMaximum(objective, point));
        var landmarks = posterior.LocalMaxima(terms, referenceAge).Concat(plateaus);
        var anchors = landmarks.Select(StudentKernel.At).OfType<StudentKernel>().ToList();

        var proposal = KernelDensity.Around(maxima, maxima);
        return ImportanceSample.Draw(
            LogPosterior,
            proposal,
            anchors,
            effort.Draws,
            effort.TargetEffectiveSize,
            random,
            cancellation
        );

        double LogPosterior(double[] point) => IsAllowed(point) ? objective.Value(point) : double.NegativeInfinity;
    }

    /// <summary>Without known causes the two modes could swap, so only one order of them counts.</summary>
    private bool IsAllowed(double[] point) =>
        family.Contains(point) && (_causes is not null || family.IsInOrder(point));

    private static Maximum AsMaximum(Objective objective, double[] point)
    {
        var derivatives = objective.Differentiate(point, objective.Value(point));
        return new Maximum(point, derivatives.Value, derivatives.Curvature, Converged: false);
    }

    /// <summary>In a complete sample, each mode and the share can be maximised on their own.</summary>
    private double[] RestoreAndMaximise(double[] point, SeededRandom random)
    {
        var restoration = new RestoredSample(family, point, referenceAge, random);
        restoration.Restore(terms, _causes);

        var maximum = new List<double>();
        for (var mode = 0; mode < family.Modes; mode++)
        {
            var start = point[(2 * mode)..(2 * mode + 2)];
            maximum.AddRange(MaximiseMode(restoration.LivesOf(mode), start));
        }

        if (family.HasShare)
        {
            maximum.Add(restoration.LogOddsOfFirstMode());
        }

        return [.. maximum];
    }

    private double[] MaximiseMode(Lifetime[] lives, double[] start)
    {
        var complete = LikelihoodTerms.Of(lives);
        var objective = Objective.Of(LogPosterior);
        return BoundedNewton.Maximise(objective, start, family.Coordinates[..2], RoughTolerance, RoughIterations).Point;

        double LogPosterior(double[] x) =>
            complete.LogLikelihood(TwoModeFamily.Mode(x, 0, referenceAge)) + _prior.LogDensityOfMode(x[0], x[1]);
    }
}
