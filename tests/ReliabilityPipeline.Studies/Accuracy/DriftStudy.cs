using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>False alarms, delay and naming of the real detector, beside a monthly chi-square chart. Whatever changes does so at the 100th failure.</summary>
internal static class DriftStudy
{
    private const int Before = DriftFleet.FailuresBeforeChange,
        Further = 240;

    public static void Run(int fleets, string only)
    {
        DriftFleet weibull = new(new Weibull(2, 2500)),
            oneAge = weibull with { DeliveryDays = 0 },
            lateWearOut = new(new WeibullCompetingRisks(new Weibull(0.9, 9000), new Weibull(4, 1900)));
        Markdown.Header(
            $"Stable fleets with any rate alert in {Further} further failures",
            "relpipe",
            "Chi-square chart"
        );
        Stable("Ageing Weibull fleet, deliveries going on", weibull);
        Stable("Lognormal lives", new DriftFleet(new Lognormal(Math.Log(2200), 0.7)));
        Stable("All delivered on one day", oneAge);
        Stable("Claims 30 days late, with no report date", weibull with { MeanDelayDays = 30 });
        Stable("Wear-out that the baseline never showed", lateWearOut);
        Stable("That wear-out, all delivered on one day", lateWearOut with { DeliveryDays = 0 });

        Markdown.Header(
            "Doubled rate: median failures to the alert",
            "relpipe",
            "Caught within 240",
            "Chi-square chart",
            "Caught within 240"
        );
        Doubled("Ageing Weibull fleet, deliveries going on", weibull);
        Doubled("Constant rate", new DriftFleet(new Exponential(1 / 5000.0)));
        Doubled("Constant rate, all delivered on one day", oneAge with { Life = new Exponential(1 / 5000.0) });
        Doubled("Ageing, all delivered on one day", oneAge);

        Markdown.Header(
            "A tenth of the fleet five times worse: named correctly",
            "relpipe",
            "Median failures to the name",
            "Chi-square chart"
        );
        BadLot("The lot turns bad", weibull with { BadLotFactor = 5 });
        BadLot("The lot arrives part-way", weibull with { BadLotFactor = 5, BadLotArrivesLate = true });

        void Stable(string name, DriftFleet fleet) =>
            Setting(
                name,
                fleet,
                life =>
                    (
                        Ours: life.Detect(life.DayOfFailure(Before + Further)).Alarms > 0,
                        Chart: ChiSquareChart.FirstAlarm(life, life.DayOfFailure(Before + Further)) is not null
                    ),
                results =>
                    [$"{results.Share(result => result.Ours):0.0%}", $"{results.Share(result => result.Chart):0.0%}"]
            );

        void Doubled(string name, DriftFleet fleet) =>
            Setting(
                name,
                fleet with
                {
                    FleetFactor = 2,
                },
                life =>
                {
                    var end = life.DayOfFailure(Before + Further);
                    return (
                        Ours: life.FailuresSinceChange(FirstRise(life, end)?.Day),
                        Chart: life.FailuresSinceChange(ChiSquareChart.FirstAlarm(life, end)?.Day)
                    );
                },
                results =>
                    [
                        $"{results.Select(r => r.Ours).Median()}",
                        $"{results.Share(r => double.IsFinite(r.Ours)):0%}",
                        $"{results.Select(r => r.Chart).Median()}",
                        $"{results.Share(r => double.IsFinite(r.Chart)):0%}",
                    ]
            );

        void BadLot(string name, DriftFleet fleet) =>
            Setting(
                name,
                fleet,
                life =>
                {
                    var end = life.DayOfFailure(Before + Further);
                    var named = FirstRise(life, end, change => change.Cohort is not null);
                    return (
                        Ours: named?.Change.Cohort == DriftFleet.BadLot,
                        Delay: life.FailuresSinceChange(named?.Day),
                        Chart: ChiSquareChart.FirstAlarm(life, end)?.Worst == DriftFleet.BadLot
                    );
                },
                results =>
                    [
                        $"{results.Share(r => r.Ours):0.0%}",
                        $"{results.Select(r => r.Delay).Median()}",
                        $"{results.Share(r => r.Chart):0.0%}",
                    ]
            );

        void Setting<T>(string name, DriftFleet fleet, Func<FleetLife, T> judge, Func<T[], string[]> summarise)
        {
            if (name.Contains(only, StringComparison.OrdinalIgnoreCase))
            {
                Markdown.Row([name, .. summarise(Measure.Repeat(fleets, name, random => judge(fleet.Live(random))))]);
            }
        }
    }

    /// <summary>Looks every eight weeks, then goes back week by week, each time with only what was known by then.</summary>
    private static (double Day, RateChange Change)? FirstRise(
        FleetLife life,
        double end,
        Func<RateChange, bool>? wanted = null
    )
    {
        RateChange? At(double day) =>
            life.Detect(day).Change is { Direction: DriftDirection.Up } change && (wanted?.Invoke(change) ?? true)
                ? change
                : null;
        for (var day = life.ChangeDay + 56; day < end + 56; day += 56)
        {
            if (At(Math.Min(day, end)) is not { } found)
            {
                continue;
            }

            (double Day, RateChange Change) first = (Math.Min(day, end), found);
            while (first.Day - 7 > life.ChangeDay && At(first.Day - 7) is { } earlier)
            {
                first = (first.Day - 7, earlier);
            }

            return first;
        }

        return null;
    }
}
