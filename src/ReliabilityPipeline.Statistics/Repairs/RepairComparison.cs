using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Repairs;

/// <summary>The repair models fitted to the same units, and the one that their failures point to.</summary>
/// <param name="Selected">
/// Renewal or minimal repair if the test rules out only the other, and the better of Kijima's models if it rules out
/// both. Null if it rules out neither, as when the hazard hardly changes with age, or if some model has no fit.
/// </param>
/// <param name="Models">Those that could be fitted, in the order of <see cref="RepairModel"/>.</param>
public sealed record RepairComparison(RepairModel? Selected, IReadOnlyList<RepairFit> Models)
{
    /// <summary>
    /// The true model is ruled out for about one sample in a hundred. It lies at an end of q's range, which halves
    /// that chance, and it has two rivals, which at most doubles it.
    /// </summary>
    private const double TestLevel = 0.01;

    /// <summary>Fits all four models, and tests renewal and minimal repair against Kijima's.</summary>
    /// <param name="units">
    /// Each from new. Failures before a unit's entry set its virtual age but do not count, and several failures at one
    /// age count as one.
    /// </param>
    /// <param name="confidence">Of the bounds, above 0 and below 1.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="InvalidInputException">A unit's ages or the confidence are impossible.</exception>
    public static RepairComparison Of(
        IReadOnlyList<RepairHistory> units,
        double confidence = 0.95,
        CancellationToken cancellation = default
    )
    {
        var models = Enum.GetValues<RepairModel>();
        var fits = Fit(models, units, confidence, cancellation);
        if (fits is not [var renewal, var minimal, var firstType, var secondType])
        {
            return new RepairComparison(Selected: null, fits);
        }

        var kijima = secondType.LogLikelihood > firstType.LogLikelihood ? secondType : firstType;
        renewal = TestedAgainst(kijima, renewal);
        minimal = TestedAgainst(kijima, minimal);

        RepairModel? selected = (renewal.PValue < TestLevel, minimal.PValue < TestLevel) switch
        {
            (true, true) => kijima.Model,
            (true, false) => RepairModel.Minimal,
            (false, true) => RepairModel.Renewal,
            (false, false) => null,
        };
        return new RepairComparison(selected, [renewal, minimal, firstType, secondType]);
    }

    /// <summary>
    /// Fits the power-law process alone, which needs no knowledge of which unit each failure befell. Null if its
    /// likelihood has no maximum.
    /// </summary>
    /// <inheritdoc cref="Of"/>
    public static RepairFit? PowerLaw(
        IReadOnlyList<RepairHistory> units,
        double confidence = 0.95,
        CancellationToken cancellation = default
    ) => Fit([RepairModel.Minimal], units, confidence, cancellation).SingleOrDefault();

    private static List<RepairFit> Fit(
        RepairModel[] models,
        IReadOnlyList<RepairHistory> units,
        double confidence,
        CancellationToken cancellation
    )
    {
        InvalidInputException.ThrowUnless(confidence is > 0 and < 1, "the confidence must be above 0 and below 1");

        var ages = new VirtualAges(units);
        var fits = models.Select(model => new RepairProfile(ages, model, confidence, cancellation).Fit());
        return [.. fits.OfType<RepairFit>()];
    }

    private static RepairFit TestedAgainst(RepairFit wider, RepairFit fit)
    {
        var statistic = 2 * Math.Max(0, wider.LogLikelihood - fit.LogLikelihood);
        return fit with { PValue = Tails.ChiSquare(statistic, degreesOfFreedom: 1) };
    }
}
