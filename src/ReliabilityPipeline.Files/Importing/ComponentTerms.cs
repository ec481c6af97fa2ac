using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Importing;

/// <summary>What options or a form say about a component. Null is what they leave out.</summary>
public sealed record ComponentTerms
{
    /// <summary>Recent, so that the seconds since then fit a revision for decades.</summary>
    private static readonly DateTime RevisionEpoch = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public string? Scale { get; init; }

    public int? PerVehicle { get; init; }

    public double? LeadTimeDays { get; init; }

    public double? ReplaceAtAge { get; init; }

    public IReadOnlyList<string>? Replaces { get; init; }

    public string? Group { get; init; }

    /// <summary>The revision is the time in seconds, so declaring a component again replaces it.</summary>
    public ParsedRecord Declare(string component, DateTime now)
    {
        var defaults = new ComponentRecord
        {
            Id = $"declared-{component}",
            Revision = (int)Math.Max(1, (now - RevisionEpoch).TotalSeconds),
            Component = component,
        };
        var record = defaults with
        {
            Scale = Scale ?? defaults.Scale,
            PerVehicle = PerVehicle ?? defaults.PerVehicle,
            LeadTimeDays = LeadTimeDays ?? defaults.LeadTimeDays,
            ReplaceAtAge = ReplaceAtAge,
            Replaces = Replaces,
            Group = Group,
        };

        var parsed = RecordParser.Parse(PipelineJson.ToMessage(record));
        if (parsed.Error is not null)
        {
            throw new InvalidInputException($"the component cannot be declared: {parsed.Error}");
        }

        return parsed;
    }
}
