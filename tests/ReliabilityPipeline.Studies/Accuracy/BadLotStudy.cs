using ReliabilityPipeline.Fleet.Drift;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>The part of <see cref="DriftStudy"/> that asks whether a bad lot is named, and how soon.</summary>
internal sealed class BadLotStudy(int fleets, DriftFleet stable)
{
    /// <summary>Each look runs the whole detector, so the search for an alert takes long steps forward.</summary>
    private const int ForwardStepDays = 56;

    /// <summary>The search then goes back, to date the alert to the week.</summary>
    private const int BackwardStepDays = 7;

    public void Print()
    {
        var withBadLot = stable with { BadLotFactor = 5 };

        Markdown.Header(
            "A tenth of the fleet five times worse: named correctly",
            "relpipe",
            "Median failures to the name",
            "Chi-square chart"
        );
        BadLotRow("The lot turns bad", withBadLot);
        BadLotRow("The lot arrives part-way", withBadLot with { BadLotArrivesLate = true });
    }

    private void BadLotRow(string name, DriftFleet fleet)
    {
        var namings = Measure.Repeat(fleets, name, random => JudgeNaming(fleet.Live(random)));
        Markdown.Row(
            name,
            $"{namings.Share(naming => naming.OursIsRight):0.0%}",
            $"{namings.Select(naming => naming.OurDelay).Median()}",
            $"{namings.Share(naming => naming.ChartIsRight):0.0%}"
        );
    }

    private static Naming JudgeNaming(FleetLife life)
    {
        var end = DriftStudy.LastDay(life);
        var named = FirstRise(life, end);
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
    private static Rise? FirstRise(FleetLife life, double end)
    {
        for (var day = life.ChangeDay + ForwardStepDays; day < end + ForwardStepDays; day += ForwardStepDays)
        {
            var rise = RiseOn(life, Math.Min(day, end));
            if (rise is not null)
            {
                return TraceBack(life, rise);
            }
        }

        return null;
    }

    private static Rise TraceBack(FleetLife life, Rise found)
    {
        var first = found;
        while (first.Day - BackwardStepDays > life.ChangeDay)
        {
            var earlier = RiseOn(life, first.Day - BackwardStepDays);
            if (earlier is null)
            {
                break;
            }

            first = earlier;
        }

        return first;
    }

    private static Rise? RiseOn(FleetLife life, double day)
    {
        var change = life.Detect(day).Change;
        return change is { Cohort: not null } ? new Rise(day, change) : null;
    }

    /// <summary>A rise in one cohort, and a day on which the detector reports it.</summary>
    private sealed record Rise(double Day, RateChange Change);

    /// <summary>Whether each method blamed the bad lot, and the failures until ours named a cohort.</summary>
    private sealed record Naming(bool OursIsRight, double OurDelay, bool ChartIsRight);
}
