using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>A spare that left a depot's shelf on about this day, though no record shows it yet.</summary>
internal readonly record struct UnrecordedSpare(double Day, double Quantity, string? Depot);

/// <summary>The spares that were probably taken after a source's records end, at the pace before that.</summary>
internal static class UnrecordedSpares
{
    /// <summary>Long enough to steady the pace, and short enough to follow a fleet that ages.</summary>
    private const double PaceDays = Days.PerYear / 2;

    /// <summary>Bounds the work for a part that goes by the thousand.</summary>
    private const int MostSteps = 200;

    public static IEnumerable<UnrecordedSpare> Of(ComponentHistory history)
    {
        var issues = history.Fleet.Issues.Of(history.Component.Component).Count > 0 ? history.Coverage.Issues : null;

        // A ledger that holds the claims' spares shows them for as long as it reaches.
        var ledgerUntil = issues is { HoldsSparesOfClaims: true } ? issues.LedgerUntil : double.NegativeInfinity;
        var ofIssues = issues?.Depots.SelectMany(depot => OfDepot(depot, issues, ledgerUntil, history.AsOfDay));
        return OfClaims(history, ledgerUntil).Concat(ofIssues ?? []);
    }

    private static IEnumerable<UnrecordedSpare> OfDepot(
        DepotWindow depot,
        WatchedIssues issues,
        double ledgerUntil,
        double today
    )
    {
        var gap = new DaySpan(Math.Max(ledgerUntil, depot.Window.End.Day), today);
        if (gap.Length <= 0)
        {
            return [];
        }

        // The records may go on in part, and those spares come off the stock by themselves.
        var recorded = issues.Unclaimed.Where(issue => issue.Depot == depot.Depot && gap.Contains(Days.Of(issue.At)));
        return Spread(depot.Pace - IssueLedger.Net(recorded) / gap.Length, gap, [depot.Depot]);
    }

    private static IEnumerable<UnrecordedSpare> OfClaims(ComponentHistory history, double ledgerUntil)
    {
        var completeUntil = history.RecordedUntil - (history.Delay?.MeanDays ?? 0);
        var gap = new DaySpan(Math.Max(ledgerUntil, completeUntil), history.AsOfDay);
        if (gap.Length <= 0)
        {
            return [];
        }

        var before = new DaySpan(completeUntil - PaceDays, completeUntil);
        var spares = history.Removals.Where(removal =>
            removal is { IsWatched: true, TakesSpare: true } && before.Contains(removal.Day)
        );
        string?[] depots =
        [
            .. spares.OrderBy(spare => spare.Day).Select(spare => history.Fleet.Vehicles[spare.Vehicle].Record.Depot),
        ];

        // By usage, so that a fleet which stands still takes nothing.
        var usageBefore = CoveredUsage(history, before);
        var expected = usageBefore > 0 ? depots.Length * CoveredUsage(history, gap) / usageBefore : 0;
        var strays = history.Removals.Count(removal =>
            removal.TakesSpare && removal.Day > Math.Max(gap.From, history.RecordedUntil)
        );
        return Spread((expected - strays) / gap.Length, gap, depots);
    }

    private static double CoveredUsage(ComponentHistory history, DaySpan days) =>
        history.StandIns.Sum(standIn =>
        {
            var window = history.WindowOn(standIn.Vehicle);
            var odometer = history.Counter[standIn.Vehicle];
            var lastDay = Math.Min(
                days.To,
                Math.Min(window.CoverEndDay, history.Fleet.Vehicles[standIn.Vehicle].RetiredDay)
            );
            return standIn.Count
                * Math.Max(0, odometer.At(lastDay) - odometer.At(Math.Max(days.From, window.From.Day)));
        });

    /// <summary>Whole spares at even steps through a gap, from each of the depots in turn.</summary>
    private static IEnumerable<UnrecordedSpare> Spread(double perDay, DaySpan gap, string?[] depots)
    {
        var spares = gap.Length > 0 ? Math.Round(perDay * gap.Length) : 0;
        var steps = (int)Math.Min(MostSteps, spares);
        for (var step = 0; step < steps; step++)
        {
            var quantity = Math.Round(spares * (step + 1) / steps) - Math.Round(spares * step / steps);
            yield return new UnrecordedSpare(
                gap.From + gap.Length * (step + 0.5) / steps,
                quantity,
                depots[step % depots.Length]
            );
        }
    }
}
