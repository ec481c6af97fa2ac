using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>How the two-mode Weibull models are estimated.</summary>
public enum Estimator
{
    /// <summary>Bayesian restoration maximisation at 70% censoring and above, unless resampling is off.</summary>
    Auto,
    Ml,
    Brm,
}

public sealed record SelectionOptions
{
    public const int DefaultBootstrap = 200,
        MaxBootstrap = 20_000;

    public IReadOnlyList<LifeFamily> Candidates { get; init; } = Families.Resolve();

    /// <summary>The number of resamples. With 0 nothing is resampled and models rank by AIC.</summary>
    public int Bootstrap { get; init; } = DefaultBootstrap;

    public long Seed { get; init; } = 1;

    public Estimator Estimator { get; init; }

    /// <summary>Used by the cold-start model.</summary>
    public LifePrior? Prior { get; init; }

    /// <summary>The edges of the migration intervals; found from the data when null.</summary>
    public IReadOnlyList<double>? Breakpoints { get; init; }

    /// <summary>Ages at which to give reliability, hazard and remaining life.</summary>
    public IReadOnlyList<double> Ages { get; init; } = [];

    /// <summary>The percentages failed for which to give a life: 10 is B10.</summary>
    public IReadOnlyList<double> BLives { get; init; } = [1, 5, 10, 50];

    public double Confidence { get; init; } = 0.95;

    public EBayesOptions EBayes { get; init; } = new();

    /// <summary>False skips the goodness-of-fit bootstrap and the bounds, which a forecast does not need.</summary>
    public bool Diagnostics { get; init; } = true;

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
            Breakpoints is null
                || (
                    Breakpoints.Count >= 2
                    && Breakpoints[0] >= 0
                    && double.IsFinite(Breakpoints[^1])
                    && Breakpoints.Zip(Breakpoints.Skip(1)).All(pair => pair.First < pair.Second)
                ),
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
}

/// <summary>How far a long fit has come in its present step.</summary>
public readonly record struct FitProgress(string Step, int Done, int Total);
