using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>How far each candidate model is behind the best.</summary>
internal static class RankingChart
{
    /// <summary>A comparison takes two, however far apart they are.</summary>
    private const int FewestShown = 2;

    /// <summary>As many rows as fit the chart's height.</summary>
    private const int MostShown = 12;

    /// <summary>Candidates further behind would squeeze the close ones together.</summary>
    private const double FurthestBehind = 30;

    // A long error bar stretches the axis only this far each way, for the same reason.
    private const double MostStretchBelow = 3;
    private const double MostStretchAbove = 10;

    /// <summary>The left margin, which holds the models' names.</summary>
    private const double NameMargin = 176;

    /// <summary>Null if there is nothing to compare.</summary>
    public static ChartView? Of(ModelReport report)
    {
        var ranked = Ranked(report);
        if (ranked.Count < FewestShown)
        {
            return null;
        }

        var best = ranked[0].Score;
        var contenders = ranked.Count(model => model.Score < best + FurthestBehind);
        var shown = ranked.Take(Math.Clamp(contenders, FewestShown, MostShown)).ToList();

        var lowEnds = shown.Select(model => model.Score - best - Math.Min(MostStretchBelow, model.Margin));
        var highEnds = shown.Select(model => model.Score - best + Math.Min(MostStretchAbove, model.Margin));
        var x = Axis.Linear($"{report.Criterion.ToUpperInvariant()} above the best", lowEnds.Concat(highEnds));
        var y = Axis.Rows(shown.Select(model => model.Label));

        var chart = new ChartBuilder("Ranking", Description(ranked.Count - shown.Count), x, y, NameMargin);
        var dots = new List<ChartPoint>();
        foreach (var (row, model) in shown.Index())
        {
            var behind = model.Score - best;
            chart.Line([new(behind - model.Margin, row), new(behind + model.Margin, row)], SeriesStyle.Data);
            dots.Add(new ChartPoint(behind, row));
        }

        return chart.Dots(dots, SeriesStyle.First, radius: 3.5).Build();
    }

    /// <summary>The candidates that have a score, best first.</summary>
    private static List<RankedModel> Ranked(ModelReport report)
    {
        var models = new List<RankedModel>();
        foreach (var candidate in report.Models)
        {
            var criterion = report.Bootstrap > 0 ? candidate.Eic : candidate.Aic;
            var tookPart = candidate.Weight > 0 || criterion is not null;
            var score = candidate.Eic ?? candidate.Aic ?? double.NaN;
            if (tookPart && double.IsFinite(score))
            {
                models.Add(new RankedModel(candidate.Label, score, Margin: 2 * (candidate.EicStandardError ?? 0)));
            }
        }

        return [.. models.OrderBy(model => model.Score)];
    }

    private static string Description(int hidden)
    {
        const string HowToRead = "Lower is better; bars are ±2 standard errors.";
        return hidden > 0 ? $"{HowToRead} {hidden} more are further behind." : HowToRead;
    }

    /// <summary>A candidate's score, and two standard errors of it.</summary>
    private sealed record RankedModel(string Label, double Score, double Margin);
}
