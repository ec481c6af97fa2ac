namespace ReliabilityPipeline.Contracts.Records;

/// <summary>A kind of record that shows demand.</summary>
public enum DemandSource
{
    /// <summary>Claims and work orders.</summary>
    Warranty,

    /// <summary>Fault codes.</summary>
    Diagnostic,

    /// <summary>Spares that left the shelf with no vehicle named.</summary>
    Issue,
}
