using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// One part's issues as evidence of demand: each spare once, and only from the days and depots on record.
/// </summary>
internal sealed class WatchedIssues
{
    /// <summary>A depot's weight in the part's demand is its pace over its last year on record.</summary>
    private const double WeightDays = Days.PerYear;

    /// <summary>A depot that has long been quiet keeps some weight, and too little to round to a spare.</summary>
    private const double LeastSpares = 0.1;

    private readonly LedgerFeed _ledger;
    private readonly List<DepotWindow> _depots = [];

    /// <param name="claims">The window of the part's claims.</param>
    /// <param name="spareDays">Of each spare that its claims took, rising.</param>
    public WatchedIssues(
        FleetSnapshot fleet,
        string part,
        LedgerFeed ledger,
        SourceWindow claims,
        List<double> spareDays
    )
    {
        _ledger = ledger;
        var unclaimed = SparesOnClaims.Without(fleet.Issues.Of(part), spareDays);
        HoldsSparesOfClaims = unclaimed is not null;
        Unclaimed = unclaimed ?? fleet.Issues.Of(part);

        // Where the claims are missing, their spares cannot be told from the other issues.
        var limit = HoldsSparesOfClaims ? claims : SourceWindow.Open;
        var own = ledger.Feed.WindowOf(part, fleet);
        LedgerUntil = own.End.Day;
        Window = own.And(limit);

        var counted = new List<IssueRecord>();
        foreach (
            var depot in Unclaimed.GroupBy(issue => issue.Depot).OrderBy(depot => depot.Key, StringComparer.Ordinal)
        )
        {
            if (ledger.WindowOf(part, depot.Key)?.And(limit) is not { } window)
            {
                ClosedDepots.Add(depot.Key);
                continue;
            }

            var issues = depot.Where(issue => window.Contains(Days.Of(issue.At))).ToList();
            counted.AddRange(issues);
            _depots.Add(new DepotWindow(depot.Key, window, PaceOf(issues, window, fleet.AsOfDay)));
        }

        Counted = counted;
    }

    /// <summary>Whether the ledger also records the spares of the part's claims.</summary>
    public bool HoldsSparesOfClaims { get; }

    /// <summary>All that left the shelf beside the claims' spares.</summary>
    public IReadOnlyList<IssueRecord> Unclaimed { get; }

    /// <summary>Those of them that demand is learnt from.</summary>
    public IReadOnlyList<IssueRecord> Counted { get; }

    /// <summary>Where the issues count, whatever their depot.</summary>
    public SourceWindow Window { get; }

    /// <summary>The end of the ledger itself, which may outlast the claims whose spares it holds.</summary>
    public double LedgerUntil { get; }

    /// <summary>The open depots, in order of their names.</summary>
    public IReadOnlyList<DepotWindow> Depots => _depots;

    public List<string?> ClosedDepots { get; } = [];

    /// <summary>The share of a month's demand, at the depots that are open today, that is on record.</summary>
    public double ShareOf(DaySpan month)
    {
        var pace = _depots.Sum(depot => depot.Pace);
        return pace > 0
            ? _depots.Sum(depot => depot.Pace * ShareIn(month, depot.Window)) / pace
            : ShareIn(month, Window);
    }

    /// <summary>
    /// The share of a month that lies in a window. A monthly total stands for all of its month, or none.
    /// </summary>
    public double ShareIn(DaySpan month, SourceWindow window)
    {
        if (!_ledger.HoldsMonthlyTotals)
        {
            return Math.Clamp(window.DaysOf(month) / month.Length, 0, 1);
        }

        var dates = _ledger.Feed.Arrivals.Dates;
        var monthsAway = Math.Ceiling((month.From - dates[^1]) / Days.PerMonth);
        var dateOfTotal = dates.FirstOrDefault(
            date => date >= month.From && date < month.To,
            dates[^1] + monthsAway * Days.PerMonth
        );
        return window.Contains(dateOfTotal) ? 1 : 0;
    }

    public void AddTo(Digest digest)
    {
        Window.AddTo(digest.Add(LedgerUntil));
        ClosedDepots.ForEach(depot => digest.Add(depot));
        _depots.ForEach(depot => depot.Window.AddTo(digest));
        digest.AddAll<double>(_ledger.HoldsMonthlyTotals ? _ledger.Feed.Arrivals.Dates : []);
    }

    private static double PaceOf(List<IssueRecord> issues, SourceWindow window, double today)
    {
        var end = Math.Min(today, window.End.Day);
        var lastYear = new DaySpan(end - WeightDays, end);
        var spares = IssueLedger.Net(issues.Where(issue => Days.Of(issue.At) > lastYear.From));
        return Math.Max(LeastSpares, spares) / Math.Max(1, window.DaysOf(lastYear));
    }
}

/// <summary>The days on which a depot's issues of a part are on record.</summary>
/// <param name="Pace">Its spares a day, lately.</param>
internal sealed record DepotWindow(string? Depot, SourceWindow Window, double Pace);
