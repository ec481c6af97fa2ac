using Microsoft.AspNetCore.Mvc;
using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Queries;

// A warranty report as a route, a page or a command asks for it. A doc comment would reach the OpenAPI document.
internal sealed record WarrantyRequest(
    [FromQuery(Name = "component")] string? Component,
    [FromQuery(Name = "by")] string? By,
    [FromQuery(Name = "coverMonths")] double? CoverMonths,
    [FromQuery(Name = "coverUsage")] double? CoverUsage,
    [FromQuery(Name = "recall")] bool? Recall,
    [FromQuery(Name = "builtFrom")] DateOnly? BuiltFrom,
    [FromQuery(Name = "builtTo")] DateOnly? BuiltTo,
    [FromQuery(Name = "models")] string? Models,
    [FromQuery(Name = "recallCost")] double? RecallCost
)
{
    internal WarrantyQuery ToQuery()
    {
        var models = Models?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var terms = new RecallTerms(TimeOf(BuiltFrom), TimeOf(BuiltTo), models is [] ? null : models, RecallCost);

        // They would otherwise pass for a filter on the table.
        var hasTerms = terms is not { BuiltFrom: null, BuiltTo: null, Models: null, CostEach: null };
        InvalidInputException.ThrowUnless(
            Recall is true || !hasTerms,
            "build dates, models and a recall's cost describe a recall; ask for one"
        );

        return new WarrantyQuery
        {
            Component = Component,
            By = By,
            CoverMonths = CoverMonths,
            CoverUsage = CoverUsage,
            Recall = Recall is true ? terms : null,
        };
    }

    private static DateTime? TimeOf(DateOnly? day) => day?.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc);
}
