using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// False alarms, delay and naming of the real detector, beside a monthly chi-square chart. Whatever changes does so at
/// the 100th failure.
/// </summary>
internal sealed class DriftStudy(int fleets)
{
    /// <summary>How long each fleet is followed after the change.</summary>
    private const int FurtherFailures = 240;

    /// <summary>A catalogue's parts are drawn from the fleets simulated, some of them more than once.</summary>
    private const int CatalogueParts = 2000;

    private static readonly DriftOptions Usual = new();
    private static readonly DriftFleet Ageing = new(new Weibull(2, 2500));
    private static readonly DriftFleet ConstantRate = new(new Exponential(1 / 5000.0));
    private static readonly DriftFleet LateWearOut = new(
        new WeibullCompetingRisks(new Weibull(0.9, 9000), new Weibull(4, 1900))
    );

    private static readonly Setting Growing = new("Ageing Weibull fleet, deliveries going on", Ageing);
    private static readonly Setting OneAge = new("Ageing, all delivered on one day", Ageing with { DeliveryDays = 0 });
    private static readonly Setting Seasons = new(
        "Seasons: the worst month five times the best",
        Ageing with
        {
            SeasonAmplitude = 0.8,
        }
    );
    private static readonly Setting Quarters = new(
        "Good and bad quarters, of 0.45 in log rate",
        Ageing with
        {
            ShockSize = 0.45,
        }
    );
    private static readonly Setting WearOut = new("Wear-out that the baseline never showed", LateWearOut);
    private static readonly Setting WearOutAtOneAge = new(
        "That wear-out, all delivered on one day",
        LateWearOut with
        {
            DeliveryDays = 0,
        }
    );

    private static readonly Setting[] Stable =
    [
        Growing,
        new("Lognormal lives", new DriftFleet(new Lognormal(Math.Log(2200), 0.7))),
        OneAge,
        new("Claims 30 days late, with no report date", Ageing with { MeanDelayDays = 30 }),
        Seasons,
        Quarters,
        WearOut,
        WearOutAtOneAge,
    ];

    private static readonly Setting[] Doubled =
    [
        Doubling(Growing),
        Doubling(OneAge),
        Doubling(new Setting("Constant rate, all delivered on one day", ConstantRate with { DeliveryDays = 0 })),
    ];

    private readonly Dictionary<(Setting, DriftOptions), Watched[]> _watched = [];

    /// <param name="only">
    /// One table: <c>false</c>, <c>delay</c>, <c>naming</c>, <c>catalogue</c> or <c>threshold</c>.
    /// </param>
    public static void Run(int fleets, string only)
    {
        var study = new DriftStudy(fleets);
        (string Name, Action Print)[] tables =
        [
            ("false", study.PrintFalseAlarms),
            ("delay", study.PrintDelays),
            ("catalogue", study.PrintCatalogue),
            ("naming", new BadLotStudy(fleets, Ageing).Print),
            ("threshold", study.PrintTradeOff),
        ];
        foreach (var table in tables.Where(table => table.Name.Contains(only, StringComparison.Ordinal)))
        {
            table.Print();
        }
    }

    public static double LastDay(FleetLife life) =>
        life.DayOfFailure(DriftFleet.FailuresBeforeChange + FurtherFailures);

    private static Setting Doubling(Setting setting) => setting with { Fleet = setting.Fleet with { FleetFactor = 2 } };

    private void PrintFalseAlarms()
    {
        Markdown.Header(
            $"Stable fleets with any rate alert in {FurtherFailures} further failures",
            "relpipe",
            "Chi-square chart"
        );
        foreach (var setting in Stable)
        {
            var trials = Watch(setting, Usual);
            Markdown.Row(
                setting.Name,
                $"{trials.Share(trial => trial.HasAlarmed):0.0%}",
                $"{trials.Share(trial => double.IsFinite(trial.ChartDelay)):0.0%}"
            );
        }
    }

    private void PrintDelays()
    {
        var caught = $"Caught within {FurtherFailures}";
        Markdown.Header("Doubled rate: median failures to the alert", "relpipe", caught, "Chi-square chart", caught);
        foreach (var setting in Doubled)
        {
            var trials = Watch(setting, Usual);
            Markdown.Row(
                setting.Name,
                MedianDelay(trials),
                $"{trials.Share(trial => double.IsFinite(trial.Delay)):0%}",
                $"{trials.Select(trial => trial.ChartDelay).Median():0}",
                $"{trials.Share(trial => double.IsFinite(trial.ChartDelay)):0%}"
            );
        }
    }

    private void PrintTradeOff()
    {
        Markdown.Header(
            "Threshold",
            "False: deliveries going on",
            "False: bad quarters",
            "False: wear-out at one age",
            "Median delay: deliveries going on",
            "Median delay: one age"
        );
        foreach (var threshold in (double[])[4, 5, 6])
        {
            var options = Usual with { Threshold = threshold };
            string False(Setting setting) => $"{Watch(setting, options).Share(trial => trial.HasAlarmed):0.0%}";
            string Delay(Setting setting) => MedianDelay(Watch(Doubling(setting), options));
            Markdown.Row(
                $"{threshold}",
                False(Growing),
                False(Quarters),
                False(WearOutAtOneAge),
                Delay(Growing),
                Delay(OneAge)
            );
        }
    }

    /// <summary>The alerts that are open on the last day, in catalogues made of all the stable kinds alike.</summary>
    private void PrintCatalogue()
    {
        var stable = Stable.SelectMany(setting => Watch(setting, Usual)).ToList();
        var doubled = Watch(Doubling(Growing), Usual);

        Markdown.Header(
            $"Doubled parts among {CatalogueParts:N0}",
            "Each part alone: false alerts",
            "True alerts",
            "With the catalogue's control: false alerts",
            "True alerts"
        );
        foreach (var changed in (int[])[0, 20, 200])
        {
            var ofStable = EvenlyFrom(stable, CatalogueParts - changed);
            var ofDoubled = EvenlyFrom(doubled, changed);
            var needed = FalseDiscoveries.StrengthNeeded(
                [.. ofStable, .. ofDoubled],
                CatalogueWatch.StableFleetsInAlarm
            );

            static string Alerts(List<double?> strengths, int least) =>
                $"{strengths.Count(strength => strength >= least)}";
            Markdown.Row(
                $"{changed}",
                Alerts(ofStable, 0),
                Alerts(ofDoubled, 0),
                Alerts(ofStable, needed),
                Alerts(ofDoubled, needed)
            );
        }
    }

    private static List<double?> EvenlyFrom(IReadOnlyList<Watched> trials, int count) =>
        [.. Enumerable.Range(0, count).Select(part => trials[part * trials.Count / count].LastStrength)];

    private static string MedianDelay(Watched[] trials) =>
        trials.Select(trial => trial.Delay).Median() is var median && double.IsFinite(median)
            ? $"{median:0}"
            : $"over {FurtherFailures}";

    private Watched[] Watch(Setting setting, DriftOptions options)
    {
        if (!_watched.TryGetValue((setting, options), out var trials))
        {
            // The default was chosen from the trade-off, so it is judged on other fleets.
            var seed = options == Usual ? $"default: {setting.Name}" : $"drift: {setting.Name}";
            trials = Measure.Repeat(fleets, seed, random => Watch(setting.Fleet.Live(random), options));
            _watched[(setting, options)] = trials;
        }

        return trials;
    }

    private static Watched Watch(FleetLife life, DriftOptions options)
    {
        var end = LastDay(life);
        var looks = new WeeklyLooks(life, end, options);
        var chartAlarm = options == Usual ? ChiSquareChart.FirstAlarm(life, end) : null;
        return new Watched(
            looks.HasAlarmed,
            looks.FailuresUntilRise(),
            looks.LastStrength,
            life.FailuresSinceChange(chartAlarm?.Day)
        );
    }

    private sealed record Setting(string Name, DriftFleet Fleet);

    /// <summary>One fleet's outcome. A delay counts failures from the change, and is infinite with no alarm.</summary>
    private sealed record Watched(bool HasAlarmed, double Delay, double? LastStrength, double ChartDelay);
}
