using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>Is a 95% level enough 95% of the time where the records are cut short, and nothing says so?</summary>
internal static class CoverageStudy
{
    /// <summary>In the last row, each kind of cut comes with this chance.</summary>
    private const double ChanceOfCut = 0.25;

    private static readonly Cuts[] Kinds = Enum.GetValues<Cuts>();

    /// <param name="only">Part of a row's name. With "+weibull", only that family is fitted.</param>
    public static void Run(int fleets, string only)
    {
        var words = only.Split('+');
        var settings = RunSettings.Default.WithoutDiagnostics();
        settings = settings with { Selection = settings.Selection with { Candidates = Families.Resolve(words[1..]) } };

        Markdown.Header("The records", "Demand", "Expected ÷ true", "Mean stock", "Enough");
        var rows = Kinds.Select(kind => new Row($"{kind}", _ => kind)).Append(new Row("Mixed", Mixed));
        foreach (var row in rows.Where(row => row.Name.Contains(words[0], StringComparison.OrdinalIgnoreCase)))
        {
            var trials = Measure.Repeat(fleets, $"cut: {row.Name}", random =>
                RunTrial(new CutFleet(row.Draw(random), random), settings)
            );
            Markdown.Row(
                row.Name,
                $"{trials.Average(trial => trial.Fleet.Demand):0.0}",
                $"{trials.Average(trial => trial.Forecast.Mean / trial.Fleet.ExpectedDemand):0.00}",
                $"{trials.Average(trial => trial.Forecast.StockLevel):0.0}",
                $"{trials.Share(trial => trial.Fleet.Demand <= trial.Forecast.StockLevel):0.0%}"
            );
        }
    }

    private static Cuts Mixed(SeededRandom random) =>
        Kinds.Where(_ => random.NextDouble() < ChanceOfCut).Aggregate(Cuts.None, (all, kind) => all | kind) switch
        {
            // A fleet with no readings has none to freeze.
            var cuts when cuts.HasFlag(Cuts.MileageAtClaims) => cuts & ~Cuts.FrozenOdometers,
            var cuts => cuts,
        };

    private static Trial RunTrial(CutFleet truth, RunSettings settings)
    {
        var fleet = FleetSnapshot.Of(truth.Records(), CutFleet.Today);
        var run = new ComponentRun(fleet, fleet.Components["pump"], settings);
        return new Trial(truth, run.Advise(hasOutlook: false).Forecast!);
    }

    private sealed record Row(string Name, Func<SeededRandom, Cuts> Draw);

    private sealed record Trial(CutFleet Fleet, ForecastReport Forecast);
}
