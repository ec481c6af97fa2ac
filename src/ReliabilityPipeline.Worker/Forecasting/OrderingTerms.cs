using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>The terms that a planner sets, as they stood for a forecast. The names are the component's own.</summary>
public sealed record OrderingTerms(
    double LeadTimeDays,
    double ReviewDays,
    double ServiceLevel,
    double? UnitCost,
    int? PackSize,
    int? MinOrder,
    string? Supplier
)
{
    public static OrderingTerms Of(ComponentRecord component) =>
        new(
            component.LeadTimeDays,
            component.ReviewDays,
            component.ServiceLevel,
            component.UnitCost,
            component.PackSize,
            component.MinOrder,
            component.Supplier
        );
}
