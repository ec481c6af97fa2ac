namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>What an effect belongs to.</summary>
public enum EffectKind
{
    /// <summary>A vehicle model, a depot, or one value of an attribute.</summary>
    Cohort,

    /// <summary>A <c>partVersion</c>, or one of the part numbers that share the demand.</summary>
    Version,

    /// <summary>The parts fitted since some date, or those of a bad range of dates.</summary>
    Vintage,
    Replacement,

    /// <summary>The vehicles with the worst records of their own.</summary>
    Vehicle,
    Season,

    /// <summary>The whole fleet's level, against its own past.</summary>
    Level,

    /// <summary>Good and bad spells that pass.</summary>
    Shocks,
}

/// <summary>Something other than age that the failure rate was found to depend on.</summary>
/// <param name="Subject">What is affected, such as "lot L-23".</param>
/// <param name="Ratio">Its failure rate, as a multiple of the others' at the same age.</param>
/// <param name="ShareOfDemand">Of the failures expected within the horizon; null for an effect of the calendar.</param>
/// <param name="Probability">That the effect is real.</param>
public sealed record HazardEffect(
    EffectKind Kind,
    string Subject,
    double Ratio,
    double? ShareOfDemand,
    double Probability,
    string Sentence
);
