using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Records.Identity;

/// <summary>What options or a form say about a component. What they leave out is null, and keeps its value.</summary>
public sealed record ComponentTerms
{
    public string? Scale { get; init; }

    public int? PerVehicle { get; init; }

    public double? LeadTimeDays { get; init; }

    public double? ReplaceAtAge { get; init; }

    public IReadOnlyList<string>? Replaces { get; init; }

    public string? Group { get; init; }

    public string? Repair { get; init; }

    /// <summary>A row that says the same. Without a scale it only changes a component that is declared.</summary>
    /// <param name="mayBeUnscaled">It declares the component even without a scale.</param>
    public ParsedRecord Declare(string component, bool mayBeUnscaled = false)
    {
        InvalidInputException.ThrowUnless(
            double.IsFinite(LeadTimeDays ?? 0) && double.IsFinite(ReplaceAtAge ?? 0),
            "the component cannot be declared: its lead time and its age at replacement must be finite"
        );

        var fields = JsonSerializer.SerializeToNode(this, PipelineJson.Options)!;
        fields["type"] = ComponentRecord.TypeName;
        fields["component"] = component;

        var row = new RawRecord(JsonSerializer.SerializeToUtf8Bytes(fields), Line: 1);
        var parsed = new RowIdentity().Identify(row, isTable: true)!;
        if (parsed.Error is not null)
        {
            throw new InvalidInputException($"the component cannot be declared: {parsed.Error}");
        }

        return Scale is null && !mayBeUnscaled ? parsed with { Role = RowRole.Amendment } : parsed;
    }
}
