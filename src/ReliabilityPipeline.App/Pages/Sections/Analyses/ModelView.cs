using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>A life model: a plain sentence first, and the statistics beneath.</summary>
/// <remarks>
/// As with every view in this folder, one result enters, and leaves as sentences, tables and charts that a page and a
/// report draw alike.
/// </remarks>
/// <param name="Details">The tables that only a statistician wants.</param>
public sealed record ModelView(
    string Headline,
    string Remarks,
    IReadOnlyList<ChartView> Charts,
    IReadOnlyList<TableView> Tables,
    IReadOnlyList<TableView> Details
)
{
    /// <summary>The headline quotes the B10 life, or the nearest below it that is finite.</summary>
    private const double EarlyPercent = 10;

    /// <summary>A median past this multiple of the oldest age is too far beyond the data to quote.</summary>
    private const double FurthestMedian = 1.5;

    /// <param name="groups">Tables that compare groups of parts, if there are any.</param>
    internal static ModelView Of(ModelReport model, string unit, IEnumerable<TextTable> groups)
    {
        string[] remarks = [ModelTables.Headline(model), .. ModelTables.Remarks(model)];
        TextTable[] workings =
        [
            .. ModelTables.Rankings(model),
            ModelTables.Estimates(model),
            ModelTables.Migration(model),
            .. ModelTables.EBayes(model),
        ];

        return new ModelView(
            LifeInWords(model, unit),
            string.Join(" ", remarks),
            ModelCharts.All(model, unit),
            TableView.AllOf([.. groups, ModelTables.Life(model.Life)]),
            TableView.AllOf(workings)
        );
    }

    private static string LifeInWords(ModelReport model, string unit)
    {
        if (model.Selected is null)
        {
            return "Nothing is known of this part's life yet.";
        }

        if (model.Life is null)
        {
            var meanLife = 1 / model.Models[0].Parameters!["rate"].Number;
            return $"Too few failures to see a pattern: about one in {Figures.Number(meanLife)} {unit}.";
        }

        if (model.Life.BLives.LastOrDefault(IsEarlyAndFinite) is not { } early)
        {
            return "Most parts show no sign of failing.";
        }

        var earlyFailures = $"{early.Percent}% have failed by {Figures.Number(early.Life.Estimate)} {unit}";
        var median = model.Life.BLives.FirstOrDefault(life => life.Percent == 50)?.Life.Estimate;
        var isMedianNearData = median <= FurthestMedian * model.OldestAge;
        return isMedianNearData ? $"{earlyFailures}, and half by {Figures.Number(median)}." : $"{earlyFailures}.";
    }

    private static bool IsEarlyAndFinite(BLife life) =>
        life.Percent <= EarlyPercent && life.Life.Estimate < double.PositiveInfinity;
}
