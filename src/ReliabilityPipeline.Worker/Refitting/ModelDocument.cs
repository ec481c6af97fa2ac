using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Refitting;

/// <summary>A model version as the API serves it.</summary>
public sealed record ModelDocument : ModelReport
{
    public ModelDocument() { }

    [SetsRequiredMembers]
    internal ModelDocument(ModelReport report)
        : base(report) { }

    public string Component { get; init; } = "";

    public int Version { get; init; }

    /// <summary>Null once the component is no longer declared.</summary>
    public string? Scale { get; init; }

    public DateTime? AsOf { get; init; }

    public Lineage? Lineage { get; init; }

    /// <summary>Null with few failures, or if no part has run again after one.</summary>
    public RepairReport? Repairs { get; init; }
}

/// <summary>What is stored beside a model version for the stages to read.</summary>
/// <param name="Warnings">The fit's own, without those about the records.</param>
internal sealed record ModelState(EnsembleSpec? Ensemble, IReadOnlyList<string> Warnings);
