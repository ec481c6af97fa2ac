using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Repairs;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// Repairs that are not renewals, from generated records: how well the models are fitted and told apart, and how often
/// the stock level is enough. A setting names one part (recovery, naming or stock), and "pilot" takes other seeds.
/// </summary>
internal static class RepairsStudy
{
    /// <summary>The futures of each fleet, against which its level is scored.</summary>
    private const int Futures = 1000;

    /// <summary>A fit costs far less than a forecast, so those parts take this many times the fleets.</summary>
    private const int FitsPerForecast = 5;

    private static readonly Weibull Life = new(2.5, 800);
    private static readonly RepairedFleet Minimal = new() { Life = Life };
    private static readonly RepairedFleet Renewal = Minimal with { AgeKept = 0 };
    private static readonly RepairedFleet SecondType = Minimal with { AgeKept = 0.5, IsSecondType = true };

    private static readonly World[] Models =
    [
        new("Renewal", Renewal, RepairModel.Renewal),
        new("Minimal", Minimal, RepairModel.Minimal),
        new("Kijima I, q = 0.3", Minimal with { AgeKept = 0.3 }, RepairModel.KijimaI),
        new("Kijima II, q = 0.5", SecondType, RepairModel.KijimaII),
    ];

    public static void Run(int fleets, string setting)
    {
        var seeds = setting.Contains("pilot", StringComparison.Ordinal) ? "pilot" : "final";
        var parts = new Dictionary<string, Action>
        {
            ["recovery"] = () => Recovery(FitsPerForecast * fleets, seeds),
            ["naming"] = () => Naming(FitsPerForecast * fleets, seeds),
            ["stock"] = () => Stock(fleets, seeds),
        };

        var named = parts.Where(part => setting.Contains(part.Key, StringComparison.Ordinal)).ToList();
        foreach (var part in named.Count > 0 ? named : [.. parts])
        {
            part.Value();
        }
    }

    private static void Recovery(int fleets, string seeds)
    {
        Markdown.Header("Truth", "Shape, of 2.5", "Covered", "Scale, of 800", "Covered", "q", "Covered");
        foreach (var world in Models)
        {
            var fits = Array.ConvertAll(Reports(world, fleets, seeds), report => report.FitOf(world.Truth!.Value));

            string[] Cells(Func<RepairFit, RepairParameter?> parameter, double truth, string format)
            {
                var found = fits.Select(parameter).OfType<RepairParameter>().ToList();
                if (found.Count == 0)
                {
                    return ["", ""];
                }

                var mean = found.Average(value => value.Estimate);
                var spread = found.Select(value => value.Estimate - mean).RootMeanSquare();
                var covered = found.Share(value => value.Lower <= truth && truth <= value.Upper);
                return [$"{mean.ToString(format)} ± {spread.ToString(format)}", $"{covered:0.0%}"];
            }

            Markdown.Row([
                world.Name,
                .. Cells(fit => fit.Shape, Life.Shape, "0.00"),
                .. Cells(fit => fit.Scale, Life.Scale, "0"),
                .. Cells(fit => fit.AgeKept, world.Fleet.AgeKept, "0.00"),
            ]);
        }
    }

    private static void Naming(int fleets, string seeds)
    {
        World[] worlds =
        [
            .. Models,
            new("Minimal, 10 vehicles", Minimal with { Vehicles = 10 }),
            new("Constant hazard", Renewal with { Life = new Exponential(1 / 700.0) }),
            new("Renewal, lognormal lives", Renewal with { Life = new Lognormal(6.4, 0.6) }),
            new("Renewal, some vehicles worse", Renewal with { VehicleVariation = 0.7 }),
            new("Renewal, spares twice as weak", Renewal with { RiskAfterRepair = 2 }),
        ];

        Markdown.Header("Truth", "Renewal", "Minimal", "Kijima I", "Kijima II", "None", "Told to set `minimal`");
        foreach (var world in worlds)
        {
            var reports = Reports(world, fleets, seeds);
            RepairModel?[] answers = [.. Enum.GetValues<RepairModel>().Cast<RepairModel?>(), null];
            var named = answers.Select(answer => $"{reports.Share(report => report?.Selected == answer):0.0%}");
            var warned = reports.Share(report => report?.BetterSetting is not null);
            Markdown.Row([world.Name, .. named, $"{warned:0.0%}"]);
        }
    }

    private static void Stock(int fleets, string seeds)
    {
        World[] worlds =
        [
            new("Minimal", Minimal),
            new("Minimal, horizon of a year", Minimal with { HorizonDays = 365 }),
            new("Minimal, 10 vehicles", Minimal with { Vehicles = 10 }),
            new("Minimal, 300 vehicles of one age", Minimal with { Vehicles = 300, Days = 1200, DeliveryShare = 0 }),
            new("Minimal, shape 0.7", Minimal with { Life = new Weibull(0.7, 150) }),
            new("Minimal, swapped at 840 to 1,200 days", Minimal with { SwapAge = 1200, SwapScatter = 0.3 }),
            new("Kijima II, q = 0.5", SecondType),
            new("Renewal", Renewal),
        ];

        Markdown.Header("Truth", "Demand", "Knowing the truth", "`repair: minimal`", "`repair: renewal`");
        foreach (var world in worlds)
        {
            var trials = Measure.Repeat(fleets, $"{seeds} {world.Name}", random => Trial(world.Fleet, random));
            Markdown.Row([
                world.Name,
                $"{trials.Average(trial => trial.Demand):0.0}",
                Summary([.. trials.Select(trial => trial.Ideal)]),
                Summary([.. trials.Select(trial => trial.AsMinimal)]),
                Summary([.. trials.Select(trial => trial.AsRenewal)]),
            ]);
        }
    }

    /// <summary>The mean level, and how often it is enough, with the standard error of that.</summary>
    private static string Summary(Outcome[] outcomes)
    {
        var enough = outcomes.Average(outcome => outcome.Enough);
        var error = outcomes.Select(outcome => outcome.Enough - enough).RootMeanSquare() / Math.Sqrt(outcomes.Length);
        return $"{outcomes.Average(outcome => outcome.Level):0.0}: {100 * enough:0.0} ± {error:0.0%}";
    }

    /// <summary>A fleet with too few failures for a report has null in its place.</summary>
    private static RepairReport[] Reports(World world, int fleets, string seeds) =>
        Measure.Repeat(fleets, $"{seeds} {world.Name}", random =>
            RepairReport.Of(HistoryOf(world.Fleet.Play(random), RepairEffect.Renewal))!
        );

    private static StockTrial Trial(RepairedFleet world, SeededRandom random)
    {
        var fleet = world.Play(random);
        int[] futures = [.. Enumerable.Range(0, Futures).Select(_ => fleet.Future(random))];

        Outcome Holding(int level) => new(level, futures.Share(spares => spares <= level));

        Outcome Under(RepairEffect setting)
        {
            var run = new ComponentRun(HistoryOf(fleet, setting), RunSettings.Default.WithoutDiagnostics());
            var plan = run.Advise(hasOutlook: false);
            var forecast = plan.Forecast ?? throw new InvalidOperationException(plan.Warnings[0]);
            return Holding(forecast.StockLevel);
        }

        var idealLevel = Tails.Quantile([.. futures.Order()], fleet.Component.ServiceLevel);
        var ideal = Holding((int)idealLevel);
        return new StockTrial(futures.Average(), ideal, Under(RepairEffect.Minimal), Under(RepairEffect.Renewal));
    }

    private static ComponentHistory HistoryOf(PlayedFleet fleet, RepairEffect setting) =>
        FleetSnapshot.Of(fleet.Records(setting), RepairedFleet.Today).History("gearbox")!;

    private sealed record World(string Name, RepairedFleet Fleet, RepairModel? Truth = null);

    /// <param name="Enough">The share of the fleet's futures that the level meets.</param>
    private sealed record Outcome(int Level, double Enough);

    private sealed record StockTrial(double Demand, Outcome Ideal, Outcome AsMinimal, Outcome AsRenewal);
}
