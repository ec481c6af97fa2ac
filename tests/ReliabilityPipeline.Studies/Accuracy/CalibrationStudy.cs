using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>Is a 95% stock level enough 95% of the time? Each fleet is simulated, fitted with the default selection, forecast, and then lived through.</summary>
internal static class CalibrationStudy
{
    private const double Level = 0.95;

    /// <param name="only">Part of a setting's name. With "+classical" the flexible families are left out.</param>
    public static void Run(int fleets, string only)
    {
        var options = new SelectionOptions
        {
            Diagnostics = false,
            Candidates = only.Split('+') is [_, .. var families] and { Length: > 1 }
                ? Families.Resolve(families)
                : Families.Resolve(),
        };
        (string Name, Func<SeededRandom, Trial> Draw)[] settings =
        [
            ("Weibull 3000, horizon 1000", random => FirstFailures(new Weibull(2, 3000), 1000, random)),
            ("Weibull 2000, horizon 500", random => FirstFailures(new Weibull(2, 2000), 500, random)),
            ("Weibull 3000, horizon 200", random => FirstFailures(new Weibull(2, 3000), 200, random)),
            ("Lognormal, horizon 500", random => FirstFailures(new Lognormal(Math.Log(2000), 0.8), 500, random)),
            ("Renewals, uncertain usage", Renewals),
            ("0 to 5 failures, constant rate", random => Few(new Exponential(1 / 130_000.0), 500, random)),
            ("0 to 5 failures, wear-out, horizon 200", random => Few(new Weibull(2, 9000), 200, random)),
            ("0 to 5 failures, wear-out, horizon 1000", random => Few(new Weibull(2, 9000), 1000, random)),
        ];
        Markdown.Header(
            "Setting",
            "Failures seen",
            "Demand",
            "Enough",
            "Mean stock",
            "Quantile loss",
            "Plug-in: enough",
            "Mean stock",
            "Quantile loss",
            "Enough, heeding the wear-out warning"
        );
        foreach (
            var (name, draw) in settings.Where(setting =>
                setting.Name.Contains(only.Split('+')[0], StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            var outcomes = Measure.Repeat(fleets, name, random =>
            {
                var (data, fleet, days, actual) = draw(random);
                var model = ModelSelector.Select(data, options with { Seed = random.Next(int.MaxValue) }).Ensemble!;
                return (
                    data.Failures,
                    Actual: actual,
                    Ours: Predict(model),
                    PlugIn: Predict(ModelEnsemble.Known(model.PlugIn)),
                    IfWearOut: model.IfWearOut is { } draws ? Predict(model with { Draws = draws }).StockLevel : 0
                );

                Prediction Predict(ModelEnsemble ensemble) =>
                    Prediction.Of(ExactEngine.Demand(ensemble, fleet, days), Level);
            });
            BacktestScore ours = BacktestScore.Of("", [.. outcomes.Select(o => (o.Ours, o.Actual))], Level),
                plugIn = BacktestScore.Of("", [.. outcomes.Select(o => (o.PlugIn, o.Actual))], Level);
            Markdown.Row(
                name,
                $"{outcomes.Average(o => o.Failures):0.0}",
                $"{outcomes.Average(o => o.Actual):0.0}",
                $"{ours.Coverage:0.0%}",
                $"{ours.MeanStock:0.0}",
                $"{ours.QuantileLoss:0.00}",
                $"{plugIn.Coverage:0.0%}",
                $"{plugIn.MeanStock:0.0}",
                $"{plugIn.QuantileLoss:0.00}",
                outcomes.Any(o => o.IfWearOut > 0)
                    ? $"{outcomes.Share(o => o.Actual <= Math.Max(o.IfWearOut, o.Ours.StockLevel)):0.0%}"
                    : ""
            );
        }
    }

    /// <summary>500 units aged 50, 100, … 1000 at random; the demand is the survivors that fail within the horizon.</summary>
    private static Trial FirstFailures(LifeDistribution truth, double horizon, SeededRandom random)
    {
        var units = Enumerable
            .Range(0, 500)
            .Select(_ => (Age: 50.0 * (1 + random.Next(20)), Life: truth.Sample(random)))
            .ToList();
        var survivors = units.FindAll(unit => unit.Life > unit.Age);
        return new Trial(
            new LifeData(
                units.Select(unit => unit.Life > unit.Age ? Lifetime.Survivor(unit.Age) : Lifetime.Failure(unit.Life))
            ),
            new FleetState(
                UsageProcess.Steady,
                [
                    .. survivors
                        .CountBy(unit => unit.Age)
                        .Select(pair => new VehicleGroup(pair.Value, [pair.Key], new VehicleUse(1))),
                ]
            )
            {
                Renews = false,
            },
            horizon,
            survivors.Count(unit => unit.Life <= unit.Age + horizon)
        );
    }

    private static Trial Few(LifeDistribution truth, double horizon, SeededRandom random) =>
        Enumerable
            .InfiniteSequence(0, 1)
            .Select(_ => FirstFailures(truth, horizon, random))
            .First(trial => trial.Data.Failures <= 5);

    /// <summary>From records: 100 vehicles delivered over three years, switching between profiles, and the next year's demand with renewals.</summary>
    private static Trial Renewals(SeededRandom random)
    {
        var component = new ComponentRecord
        {
            Id = "c",
            Component = "pump",
            Scale = "km",
        };
        var today = Dates.Utc(2024, 1, 1);
        var fleet = new SyntheticFleet(
            100,
            today.AddYears(-3),
            today.AddDays(365),
            [new SyntheticComponent(component, new Weibull(2, 22_000))]
        )
        {
            DeliveryShare = 0.7,
            Seed = random.Next(int.MaxValue),
        };
        var records = fleet.Records().ToList();
        var history = new ComponentHistory(
            FleetSnapshot.Of(Backtest.KnownAt(records, today), today, asOf: today),
            component
        );
        return new Trial(
            history.Lifetimes,
            FleetState.Of(history),
            365,
            records.OfType<WarrantyRecord>().Count(claim => claim.At > today)
        );
    }

    private sealed record Trial(LifeData Data, FleetState Fleet, double Days, int Actual);
}
