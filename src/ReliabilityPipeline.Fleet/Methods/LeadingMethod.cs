namespace ReliabilityPipeline.Fleet.Methods;

/// <summary>What a component's forecast chiefly goes by.</summary>
public enum LeadingMethod
{
    /// <summary>There can be no forecast.</summary>
    None,

    /// <summary>The part's issues are its whole demand.</summary>
    Issues,

    /// <summary>Each part's measured wear.</summary>
    Wear,

    /// <summary>A life model, taken as it is.</summary>
    GivenLife,

    /// <summary>A handful of failures, under the prior that the catalogue teaches.</summary>
    CataloguePrior,

    /// <summary>The selected life models, not followed far past the oldest age seen.</summary>
    LevelledLifeModels,

    /// <summary>The selected life models.</summary>
    LifeModels,

    /// <summary>Age with the effects of cohorts, parts and the calendar, weighed against the recent pace.</summary>
    LayeredHazard,
}
