namespace ReliabilityPipeline.Statistics.Repairs;

/// <summary>
/// What a repair does to a unit's virtual age, which is the age that its Weibull hazard goes by. Kijima's two types
/// keep a share q: both are a renewal at q = 0, and a minimal repair at q = 1.
/// </summary>
public enum RepairModel
{
    /// <summary>The unit is as good as new.</summary>
    Renewal,

    /// <summary>It is as old as it was. This is the power-law process, or Crow-AMSAA model.</summary>
    Minimal,

    /// <summary>It keeps a share of the age gained since its last repair, and all that it kept before.</summary>
    KijimaI,

    /// <summary>It keeps a share of its whole virtual age.</summary>
    KijimaII,
}

/// <summary>An estimate with its two-sided confidence bounds.</summary>
/// <param name="Estimate">By maximum likelihood.</param>
/// <param name="Lower">The lower limit.</param>
/// <param name="Upper">The upper limit.</param>
public sealed record RepairParameter(double Estimate, double Lower, double Upper);

/// <summary>One repair model, fitted to the failures of repairable units.</summary>
/// <param name="Model">Which model it is.</param>
/// <param name="LogLikelihood">Its maximum. Those of all four models can be compared.</param>
/// <param name="Shape">Of the Weibull hazard. Above 1 a unit fails faster as it ages.</param>
/// <param name="Scale">The Weibull scale of the age at the first failure.</param>
/// <param name="AgeKept">Kijima's q, from 0 to 1. Null for the two models that fix it.</param>
public sealed record RepairFit(
    RepairModel Model,
    double LogLikelihood,
    RepairParameter Shape,
    RepairParameter Scale,
    RepairParameter? AgeKept
)
{
    /// <summary>Akaike's criterion, −2ℓ + 2k. Lower is better.</summary>
    public double Aic => 2 * (AgeKept is null ? 2 : 3) - 2 * LogLikelihood;

    /// <summary>
    /// For renewal and minimal repair: of the likelihood-ratio test against the better of Kijima's models. A small
    /// value rules the model out. Null unless it was compared with them.
    /// </summary>
    public double? PValue { get; init; }

    /// <summary>The virtual age just after a repair.</summary>
    /// <param name="ageAfterLast">That after the repair before; 0 if there was none.</param>
    /// <param name="run">How far the unit has run between the two.</param>
    public double AgeAfterRepair(double ageAfterLast, double run)
    {
        var kept = AgeKept?.Estimate ?? (Model == RepairModel.Minimal ? 1 : 0);
        return VirtualAges.AfterRepair(Model, kept, ageAfterLast, run);
    }

    /// <summary>The failures that a unit is expected to have gathered from new by this virtual age.</summary>
    public double CumulativeHazard(double virtualAge) => Math.Pow(virtualAge / Scale.Estimate, Shape.Estimate);
}
