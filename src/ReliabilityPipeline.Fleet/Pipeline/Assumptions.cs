using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>What a what-if takes to be otherwise than the records say.</summary>
internal sealed record Assumptions
{
    public static Assumptions None { get; } = new();

    /// <summary>Stands in for the selected life models, and for what wear said too.</summary>
    public ModelEnsemble? Life { get; init; }

    /// <summary>Takes the best model as exact.</summary>
    public bool IsCertain { get; init; }

    /// <summary>Rules out a forecast from wear, which has wear ages.</summary>
    public bool NeedsTrueAges { get; init; }

    /// <summary>A policy of its own takes the place of the fleet's habit of swapping.</summary>
    public bool DropsLearntSwaps { get; init; }

    public Func<FleetState, FleetState> ChangeFleet { get; init; } = fleet => fleet;
}
