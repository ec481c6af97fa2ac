using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Demo;

/// <summary>Holds what the pipeline found against what was generated.</summary>
internal static class TruthTable
{
    private const string Wear = "wear";

    public static async Task<TextTable> OfAsync(ResultReader results, CancellationToken cancellation)
    {
        var rows = new List<string[]>();
        foreach (var part in DemoCatalogue.Parts)
        {
            var model = await results.ModelAsync(part.Name, version: null, cancellation);
            var forecast = await results.ForecastAsync(part.Name, version: null, cancellation);
            rows.Add(RowOf(part, model!, forecast!));
        }

        string[] headings = ["Component", "Truth", "Failures", "Selected", "Effects", "Agrees"];
        return new TextTable("What was generated, and what was found", headings, rows);
    }

    private static string[] RowOf(DemoPart part, ModelReport model, ForecastDocument forecast)
    {
        var family = part.Generated.Life?.Spec.Family ?? Wear;
        var selected = forecast.WearVersion is null ? model.Selected ?? Figures.None : Wear;
        var effects = string.Join(", ", forecast.Effects.Select(effect => effect.Subject));
        var hasPlantedEffects =
            forecast.Effects.Count == part.Effects.Count
            && forecast
                .Effects.Zip(part.Effects)
                .All(pair => pair.First.Subject.Contains(pair.Second, StringComparison.Ordinal));

        var truth = string.Join(", ", part.Effects.Prepend(family));
        var agrees = hasPlantedEffects ? Agreement(family, selected, model) : "no";
        return [part.Name, truth, Figures.Number(model.Failures), selected, effects, agrees];
    }

    private static string Agreement(string family, string selected, ModelReport model)
    {
        if (selected == family)
        {
            return "yes";
        }

        if (selected == ColdStart.Family)
        {
            return "too few failures to tell";
        }

        return model.NotRuledOut.Contains(family) ? $"yes: {family} fits as well" : "no";
    }
}
