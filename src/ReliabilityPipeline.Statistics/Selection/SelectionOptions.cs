using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>How the two-mode Weibull models are estimated.</summary>
public enum Estimator
{
    /// <summary>Bayesian restoration maximisation at 70% censoring and above, unless resampling is off.</summary>
    Auto,

    /// <summary>Maximum likelihood, however heavy the censoring.</summary>
    Ml,

    /// <summary>Bayesian restoration maximisation, however light the censoring.</summary>
    Brm,
}

/// <summary>Which models a selection compares, how it ranks them, and what it reports.</summary>
public sealed record SelectionOptions
{
    /// <summary>The usual number of resamples, a balance between noise in EIC and the time that refits take.</summary>
    public const int DefaultBootstrap = 200;

    /// <summary>The most resamples that may be asked for, which bounds the work of a selection.</summary>
    public const int MaxBootstrap = 20_000;

    /// <summary>The families to compare: by default all that need no maximum life.</summary>
    public IReadOnlyList<LifeFamily> Candidates { get; init; } = Families.Resolve();

    /// <summary>The number of resamples. With 0 nothing is resampled and models rank by AIC.</summary>
    public int Bootstrap { get; init; } = DefaultBootstrap;

    /// <summary>Fixes every random draw, so that the same data and options give the same result.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How the two-mode Weibull models are estimated. The others always use maximum likelihood.</summary>
    public Estimator Estimator { get; init; }

    /// <summary>Used by the cold-start model.</summary>
    public LifePrior? Prior { get; init; }

    /// <summary>The edges of the migration intervals; found from the data when null.</summary>
    public IReadOnlyList<double>? Breakpoints { get; init; }

    /// <summary>Ages at which to give reliability, hazard and remaining life.</summary>
    public IReadOnlyList<double> Ages { get; init; } = [];

    /// <summary>The percentages failed for which to give a life: 10 is B10.</summary>
    public IReadOnlyList<double> BLives { get; init; } = [1, 5, 10, 50];

    /// <summary>The level of all two-sided bounds: at least 0.5, and below 1.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>The system size and priors for the estimates that go with a Kumaraswamy candidate.</summary>
    public EBayesOptions EBayes { get; init; } = new();

    /// <summary>False skips the goodness-of-fit bootstrap and the bounds, which a forecast does not need.</summary>
    public bool Diagnostics { get; init; } = true;

    /// <summary>
    /// True spends work only where it can change a forecast, which suits a catalogue of many parts. Models that the
    /// failures cannot support are not fitted, EIC takes a quarter of the resamples, and p-values and the posteriors of
    /// the runners-up are rougher.
    /// </summary>
    public bool Economical { get; init; }

    /// <summary>Checks that every option is within its range.</summary>
    /// <exception cref="InvalidInputException">One is not. The message names it.</exception>
    public void Validate()
    {
        InvalidInputException.ThrowUnless(
            Bootstrap is 0 or (>= 2 and <= MaxBootstrap),
            $"bootstrap must be 0, or between 2 and {MaxBootstrap}, but is {Bootstrap}"
        );
        InvalidInputException.ThrowUnless(
            Confidence is >= 0.5 and < 1,
            $"confidence must be at least 0.5 and below 1, but is {Confidence}"
        );
        InvalidInputException.ThrowUnless(Ages.All(age => age > 0 && double.IsFinite(age)), "ages must be above 0");
        InvalidInputException.ThrowUnless(
            BLives.All(percent => percent is > 0 and < 100),
            "B-lives are percentages above 0 and below 100"
        );
        InvalidInputException.ThrowUnless(
            Breakpoints is null || AreRisingAges(Breakpoints),
            "breakpoints must be two or more rising ages"
        );
        InvalidInputException.ThrowUnless(
            EBayes is { Parts: >= 1 and <= 100_000, A: > 0, B: > 0, C: > 0 },
            "E-Bayes needs 1 to 100,000 parts, and a, b and c above 0"
        );
        InvalidInputException.ThrowUnless(
            Prior is null or { MeanLife: > 0, Weight: > 0 },
            "a prior needs a mean life and a weight above 0"
        );
    }

    private static bool AreRisingAges(IReadOnlyList<double> breakpoints)
    {
        if (breakpoints.Count < 2)
        {
            return false;
        }

        var endsAreAges = breakpoints[0] >= 0 && double.IsFinite(breakpoints[^1]);
        var neighbours = breakpoints.Zip(breakpoints.Skip(1));
        return endsAreAges && neighbours.All(pair => pair.First < pair.Second);
    }
}

/// <summary>How far a long fit has come in its present step.</summary>
/// <param name="Step">What is being done, such as <c>fitting</c>, <c>resampling</c> or <c>testing</c>.</param>
/// <param name="Done">How many of the step's models or resamples have been reached.</param>
/// <param name="Total">How many the step has in all.</param>
public readonly record struct FitProgress(string Step, int Done, int Total);
