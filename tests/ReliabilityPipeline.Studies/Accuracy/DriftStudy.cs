using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// False alarms, delay and naming of the real detector, beside a monthly chi-square chart. Whatever changes does so at
/// the 100th failure.
/// </summary>
internal sealed class DriftStudy(int fleets, string only)
{
    /// <summary>How long each fleet is followed after the change.</summary>
    private const int FurtherFailures = 240;

    /// <summary>Each look runs the whole detector, so the search for an alert takes long steps forward.</summary>
    private const int ForwardStepDays = 56;

    /// <summary>The search then goes back, to date the alert to the week.</summary>
    private const int BackwardStepDays = 7;

    private static readonly DriftFleet Ageing = new(new Weibull(2, 2500));
    private static readonly DriftFleet AgeingOfOneAge = Ageing with { DeliveryDays = 0 };

    /// <param name="only">Part of a setting's name.</param>
    public static void Run(int fleets, string only)
    {
        var study = new DriftStudy(fleets, only);
        study.PrintFalseAlarms();
        study.PrintDelays();
        study.PrintNaming();
    }

    private void PrintFalseAlarms()
    {
        var lateWearOut = new DriftFleet(new WeibullCompetingRisks(new Weibull(0.9, 9000), new Weibull(4, 1900)));

        Markdown.Header(
            $"Stable fleets with any rate alert in {FurtherFailures} further failures",
            "relpipe",
            "Chi-square chart"
        );
        StableRow("Ageing Weibull fleet, deliveries going on", Ageing);
        StableRow("Lognormal lives", new DriftFleet(new Lognormal(Math.Log(2200), 0.7)));
        StableRow("All delivered on one day", AgeingOfOneAge);
        StableRow("Claims 30 days late, with no report date", Ageing with { MeanDelayDays = 30 });
        StableRow("Wear-out that the baseline never showed", lateWearOut);
        StableRow("That wear-out, all delivered on one day", lateWearOut with { DeliveryDays = 0 });
    }

    private void PrintDelays()
    {
        var constantRate = new DriftFleet(new Exponential(1 / 5000.0));

        Markdown.Header(
            "Doubled rate: median failures to the alert",
            "relpipe",
            $"Caught within {FurtherFailures}",
            "Chi-square chart",
            $"Caught within {FurtherFailures}"
        );
        DoubledRow("Ageing Weibull fleet, deliveries going on", Ageing);
        DoubledRow("Constant rate", constantRate);
        DoubledRow("Constant rate, all delivered on one day", constantRate with { DeliveryDays = 0 });
        DoubledRow("Ageing, all delivered on one day", AgeingOfOneAge);
    }

    private void PrintNaming()
    {
        var withBadLot = Ageing with { BadLotFactor = 5 };

        Markdown.Header(
            "A tenth of the fleet five times worse: named correctly",
            "relpipe",
            "Median failures to the name",
            "Chi-square chart"
        );
        BadLotRow("The lot turns bad", withBadLot);
        BadLotRow("The lot arrives part-way", withBadLot with { BadLotArrivesLate = true });
    }

    private void StableRow(string name, DriftFleet fleet)
    {
        if (!IsChosen(name))
        {
            return;
        }

        var alarms = Measure.Repeat(fleets, name, random => JudgeAlarms(fleet.Live(random)));
        Markdown.Row(name, $"{alarms.Share(alarm => alarm.Ours):0.0%}", $"{alarms.Share(alarm => alarm.Chart):0.0%}");
    }

    private void DoubledRow(string name, DriftFleet fleet)
    {
        if (!IsChosen(name))
        {
            return;
        }

        var doubled = fleet with { FleetFactor = 2 };
        var delays = Measure.Repeat(fleets, name, random => JudgeDelays(doubled.Live(random)));

        var ours = Array.ConvertAll(delays, delay => delay.Ours);
        var chart = Array.ConvertAll(delays, delay => delay.Chart);
        Markdown.Row(
            name,
            $"{ours.Median()}",
            $"{ours.Share(double.IsFinite):0%}",
            $"{chart.Median()}",
            $"{chart.Share(double.IsFinite):0%}"
        );
    }

    private void BadLotRow(string name, DriftFleet fleet)
    {
        if (!IsChosen(name))
        {
            return;
        }

        var namings = Measure.Repeat(fleets, name, random => JudgeNaming(fleet.Live(random)));
        Markdown.Row(
            name,
            $"{namings.Share(naming => naming.OursIsRight):0.0%}",
            $"{namings.Select(naming => naming.OurDelay).Median()}",
            $"{namings.Share(naming => naming.ChartIsRight):0.0%}"
        );
    }

    private bool IsChosen(string name) => name.Contains(only, StringComparison.OrdinalIgnoreCase);

    private static double LastDay(FleetLife life) =>
        life.DayOfFailure(DriftFleet.FailuresBeforeChange + FurtherFailures);

    private static Alarms JudgeAlarms(FleetLife life)
    {
        var end = LastDay(life);
        var report = life.Detect(end);
        var chartAlarm = ChiSquareChart.FirstAlarm(life, end);

        return new Alarms(Ours: report.Alarms > 0, Chart: chartAlarm is not null);
    }

    private static Delays JudgeDelays(FleetLife life)
    {
        var end = LastDay(life);
        var rise = FirstRise(life, end, isWanted: _ => true);
        var chartAlarm = ChiSquareChart.FirstAlarm(life, end);

        return new Delays(Ours: life.FailuresSinceChange(rise?.Day), Chart: life.FailuresSinceChange(chartAlarm?.Day));
    }

    private static Naming JudgeNaming(FleetLife life)
    {
        var end = LastDay(life);
        var named = FirstRise(life, end, isWanted: change => change.Cohort is not null);
        var chartAlarm = ChiSquareChart.FirstAlarm(life, end);

        return new Naming(
            OursIsRight: named?.Change.Cohort == DriftFleet.BadLot,
            OurDelay: life.FailuresSinceChange(named?.Day),
            ChartIsRight: chartAlarm?.Worst == DriftFleet.BadLot
        );
    }

    /// <summary>
    /// Looks every eight weeks, then goes back week by week, each time with only what was known by then.
    /// </summary>
    private static Rise? FirstRise(FleetLife life, double end, Func<RateChange, bool> isWanted)
    {
        for (var day = life.ChangeDay + ForwardStepDays; day < end + ForwardStepDays; day += ForwardStepDays)
        {
            var rise = RiseOn(life, Math.Min(day, end), isWanted);
            if (rise is not null)
            {
                return TraceBack(life, rise, isWanted);
            }
        }

        return null;
    }

    private static Rise TraceBack(FleetLife life, Rise found, Func<RateChange, bool> isWanted)
    {
        var first = found;
        while (first.Day - BackwardStepDays > life.ChangeDay)
        {
            var earlier = RiseOn(life, first.Day - BackwardStepDays, isWanted);
            if (earlier is null)
            {
                break;
            }

            first = earlier;
        }

        return first;
    }

    private static Rise? RiseOn(FleetLife life, double day, Func<RateChange, bool> isWanted)
    {
        var change = life.Detect(day).Change;
        if (change is not { Direction: DriftDirection.Up })
        {
            return null;
        }

        return isWanted(change) ? new Rise(day, change) : null;
    }

    /// <summary>A rise in the failure rate, and a day on which the detector reports it.</summary>
    private sealed record Rise(double Day, RateChange Change);

    /// <summary>Whether each method raised any alarm.</summary>
    private sealed record Alarms(bool Ours, bool Chart);

    /// <summary>The failures from the change to each method's alarm; infinite if it raised none.</summary>
    private sealed record Delays(double Ours, double Chart);

    /// <summary>Whether each method blamed the bad lot, and the failures until ours named a cohort.</summary>
    private sealed record Naming(bool OursIsRight, double OurDelay, bool ChartIsRight);
}
