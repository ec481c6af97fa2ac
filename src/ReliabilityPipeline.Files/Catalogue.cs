using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files;

public static class Catalogue
{
    private static readonly DateTime RevisionEpoch = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>A component declared by options or a form. Its revision is the time in seconds, so declaring it again replaces it.</summary>
    public static ParsedRecord Declare(
        string component,
        string scale,
        int? perVehicle,
        double? leadTimeDays,
        DateTime now
    )
    {
        var record = new ComponentRecord
        {
            Id = $"declared-{component}",
            Revision = (int)Math.Max(1, (now - RevisionEpoch).TotalSeconds),
            Component = component,
            Scale = scale,
        };
        var parsed = RecordParser.Parse(
            PipelineJson.ToMessage(
                record with
                {
                    PerVehicle = perVehicle ?? record.PerVehicle,
                    LeadTimeDays = leadTimeDays ?? record.LeadTimeDays,
                }
            )
        );
        return parsed.Error is null
            ? parsed
            : throw new InvalidInputException($"the component cannot be declared: {parsed.Error}");
    }
}
