using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>What the failures were found to depend on, and the methods that forecast them.</summary>
public sealed record ExplanationView(IReadOnlyList<string> Findings, TableView Methods, string? MethodsRemark)
{
    /// <summary>Null where a life model says it all, as in a scenario file.</summary>
    internal static ExplanationView? Of(ForecastReport forecast)
    {
        if (forecast.Methods.Count == 0)
        {
            return null;
        }

        var sentences = forecast.Effects.Select(effect => effect.Sentence);
        return new ExplanationView(
            [.. sentences.DefaultIfEmpty(DemandTables.NothingFound(forecast))],
            TableView.Of(DemandTables.Methods(forecast)),
            DemandTables.MethodsRemark(forecast)
        );
    }
}
