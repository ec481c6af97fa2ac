using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>Holds the levels that would have been published on real fleets and catalogues against the spares then taken.</summary>
internal static class RealDemandStudy
{
    private const double ServiceLevel = 0.95;
    private const int CatalogueParts = 800;

    private static readonly string[] Fleets =
    [
        "alpine-disk",
        "backblaze-st3000",
        "excavators",
        "lanl-cpu",
        "rtd-denver",
        "rust-bus",
        "titan-gpu",
        "ttc-streetcar",
        "valve-seats",
    ];

    private static readonly string[] Catalogues = ["car-parts", "catalogues/auto", "catalogues/man", "catalogues/raf"];

    /// <param name="dates">The newest so many of each fleet.</param>
    /// <param name="setting">Part of a set's name. With "+shifted" a fleet's dates move back by half a horizon.</param>
    public static void Run(int dates, string setting)
    {
        var words = setting.Split('+');
        var horizonsBack = words.Contains("shifted") ? 0.5 : 0;
        var fleets = Fleets.Select(name => (Name: name, Levels: RealSet.OfFleet(name, dates, horizonsBack)));
        var catalogues = Catalogues.Select(name =>
            (Name: name, Levels: RealSet.OfCatalogue($"{name}.csv", CatalogueParts))
        );

        Markdown.Header(
            "Set",
            "Levels",
            "Mean demand",
            "Mean stock",
            "Enough",
            "The planner's",
            "Loss ÷ the planner's",
            "Enough at 80%",
            "At 99%",
            "Life models",
            "Layers",
            "Pace"
        );
        var scores = new List<(double Enough, double Loss)>();
        foreach (
            var (name, replay) in fleets
                .Concat(catalogues)
                .Where(set => set.Name.Contains(words[0], StringComparison.Ordinal))
        )
        {
            scores.Add(Report(name, [.. replay]));
        }

        var geometricMean = Math.Exp(scores.Average(score => Math.Log(score.Loss)));
        Markdown.Row(
            "All",
            "",
            "",
            "",
            $"{scores.Average(score => score.Enough):0.0%}",
            "",
            $"{geometricMean:0.00}",
            "",
            "",
            "",
            "",
            ""
        );
    }

    private static (double Enough, double Loss) Report(string name, List<PastLevel> levels)
    {
        BacktestScore Score(Func<PastLevel, DemandDistribution> demandOf, double serviceLevel) =>
            BacktestScore.Of(
                method: "",
                levels.ConvertAll(level => new ScoredPrediction(
                    Prediction.Of(demandOf(level), serviceLevel),
                    level.Taken
                )),
                serviceLevel
            );

        string Weight(ForecastMethod method) =>
            $"{levels.Average(level => level.Advice.Forecast?.Methods.FirstOrDefault(used => used.Method == method)?.Weight ?? 0):0%}";

        var ours = Score(Published, ServiceLevel);
        var planner = Score(level => level.Planner, ServiceLevel);
        var loss = ours.QuantileLoss / planner.QuantileLoss;
        Markdown.Row(
            name,
            levels.Count,
            $"{levels.Average(level => level.Taken):0.0}",
            $"{ours.MeanStock:0.0}",
            $"{ours.Coverage:0.0%}",
            $"{planner.Coverage:0.0%}",
            $"{loss:0.00}",
            $"{Score(Published, 0.8).Coverage:0.0%}",
            $"{Score(Published, 0.99).Coverage:0.0%}",
            Weight(ForecastMethod.LifeModel),
            Weight(ForecastMethod.LayeredHazard),
            Weight(ForecastMethod.RecentDemand)
        );
        return (ours.Coverage, loss);
    }

    private static DemandDistribution Published(PastLevel level) =>
        level.Advice.Demand?.OfFleet ?? DemandDistribution.None;
}
