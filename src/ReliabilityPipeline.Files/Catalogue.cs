using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files;

/// <summary>Makes the record of a component that is declared by options or a form.</summary>
public static class Catalogue
{
    /// <summary>Recent, so that the seconds since then fit a revision for decades.</summary>
    private static readonly DateTime RevisionEpoch = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>The revision is the time in seconds, so declaring a component again replaces it.</summary>
    public static ParsedRecord Declare(
        string component,
        string scale,
        int? perVehicle,
        double? leadTimeDays,
        DateTime now
    )
    {
        var defaults = new ComponentRecord
        {
            Id = $"declared-{component}",
            Revision = (int)Math.Max(1, (now - RevisionEpoch).TotalSeconds),
            Component = component,
            Scale = scale,
        };
        var record = defaults with
        {
            PerVehicle = perVehicle ?? defaults.PerVehicle,
            LeadTimeDays = leadTimeDays ?? defaults.LeadTimeDays,
        };

        var parsed = RecordParser.Parse(PipelineJson.ToMessage(record));
        if (parsed.Error is not null)
        {
            throw new InvalidInputException($"the component cannot be declared: {parsed.Error}");
        }

        return parsed;
    }
}
