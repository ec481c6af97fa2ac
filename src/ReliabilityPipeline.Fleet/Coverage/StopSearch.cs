using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>Seeks the age or the usage at which the failures of one group of vehicles stop.</summary>
internal sealed class StopSearch
{
    /// <summary>Fewer failures show no stop.</summary>
    public const int FewestFailures = 5;

    /// <summary>So many vehicles give the exposure by age to a few percent, and bound the work.</summary>
    private const int VehiclesSampled = 400;

    /// <summary>The ln of the odds against a limit beforehand: one that warranties use, and any other.</summary>
    private const double GainOfUsualLimit = 4;
    private const double GainOfOtherLimit = 8;

    /// <summary>The same against a limit in the unit that the part does not go by.</summary>
    private const double GainOfOtherUnit = 1;

    /// <summary>The same against a cover that has changed, as its date is sought too.</summary>
    private const double GainOfChange = 4;

    /// <summary>Nearly all failures lie within a true limit, which rules most limits out at once.</summary>
    private const double MostSharePast = 0.15;

    /// <summary>Calendar months differ from average ones by up to this, and the last day is covered.</summary>
    private const double SlackDays = 3;

    /// <summary>Planned swaps within this share of a limit explain the stop by themselves.</summary>
    private const double NearSwaps = 0.2;

    /// <summary>A limit is sought up to this multiple of the oldest failure.</summary>
    private const double FurthestLimit = 1.4;

    /// <summary>A wave of wear-out takes every vehicle that is old enough, and so at least this share of all.</summary>
    private const double FailuresOfWave = 0.2;

    private const int LongestMonths = 120;

    private static readonly double[] UsualMonths = [6, 12, 18, 24, 36, 48, 60, 72, 84, 96, 120];

    /// <summary>Limits of usage are one of these times a power of ten.</summary>
    private static readonly double[] UsualUsages = [1, 1.2, 1.5, 2, 2.4, 2.5, 3, 3.6, 4, 5, 6, 8];
    private static readonly double[] OtherUsages = [1.25, 1.4, 1.6, 1.75, 1.8, 3.5, 4.5, 5.5, 7, 7.5, 9];

    /// <summary>The claims past a limit that may be goodwill, and so do not date a change of cover.</summary>
    private static readonly int[] GoodwillClaims = [0, 2];

    private readonly FleetSnapshot _fleet;
    private readonly FleetCounter _counter;
    private readonly IReadOnlyList<int> _sample;
    private readonly List<FleetEvent> _failures;
    private readonly List<FleetEvent> _swaps;
    private readonly DaySpan _days;
    private readonly bool _mayBeWave;
    private readonly Dictionary<(CoverLimits Known, Func<int, double, double> Position), Observed> _observed = [];

    /// <param name="vehicles">Oldest first.</param>
    /// <param name="claims">Theirs, within the days.</param>
    /// <param name="days">Those on record.</param>
    public StopSearch(
        FleetSnapshot fleet,
        FleetCounter counter,
        IEnumerable<int> vehicles,
        IEnumerable<FleetEvent> claims,
        DaySpan days
    )
    {
        _fleet = fleet;
        _counter = counter;
        var all = vehicles.ToList();
        _sample = all.Thin(VehiclesSampled);
        _days = days;

        var visits = claims.DistinctBy(claim => (claim.Vehicle, Math.Floor(claim.Day), claim.Event.Kind)).ToList();
        _failures = visits.FindAll(claim => claim.Event.Kind == EventKind.Failure);
        _swaps = visits.FindAll(claim => claim.Event.Kind == EventKind.Swap);
        _mayBeWave = _failures.Count >= FailuresOfWave * all.Count;
    }

    /// <summary>The limits that all the failures keep to; null if they show none.</summary>
    /// <param name="doubt">The ln of further odds against any.</param>
    public CoverLimits? Limits(double doubt = 0)
    {
        var none = CoverLimits.None;
        var byMonths = Best(InMonths(none), none, Age, doubt);
        var byUsage = Best(InUsage(none), none, Usage, doubt);
        if (Math.Max(byMonths.Margin, byUsage.Margin) <= 0)
        {
            return null;
        }

        var both =
            byMonths.Margin >= byUsage.Margin
                ? Best(InUsage(byMonths.Limits), byMonths.Limits, Usage, doubt: 0)
                : Best(InMonths(byUsage.Limits), byUsage.Limits, Age, doubt: 0);
        return both.Limits;
    }

    /// <summary>
    /// A shorter cover that held until claims began to come past it, or that holds for the vehicles sold after the
    /// last with such a claim. Null if there is none.
    /// </summary>
    /// <param name="known">The limits that all the failures keep to.</param>
    public CoverRule? Change(CoverLimits known)
    {
        var changes = ChangesAmong(InMonths(CoverLimits.None), known, Age)
            .Concat(ChangesAmong(InUsage(CoverLimits.None), known, Usage));
        return changes
            .Where(change => change.Margin > 0)
            .OrderByDescending(change => change.Margin)
            .FirstOrDefault()
            .Rule;
    }

    private IEnumerable<(CoverRule Rule, double Margin)> ChangesAmong(
        IEnumerable<Limit> limits,
        CoverLimits known,
        Func<int, double, double> position
    )
    {
        var all = Observe(known, position);
        foreach (var limit in limits.Where(limit => limit.IsUsual))
        {
            var past = all.Failures.FindAll(failure => failure.At > limit.At);
            if (all.Failures.Count - past.Count < FewestFailures || past.Count < FewestFailures)
            {
                continue;
            }

            var firstDays = Least(past, failure => failure.Day);
            var lastSales = Least(past, failure => -failure.SoldDay);
            foreach (var goodwill in GoodwillClaims)
            {
                var rule = new CoverRule(limit.Cover, EdgeBasis.Inferred);
                var until = firstDays[goodwill] - 1;
                var earlier = all.Within(soldFrom: double.NegativeInfinity, until);
                yield return (rule with { Until = until }, Margin(limit, earlier, GainOfChange));

                var soldFrom = -lastSales[goodwill] + 1;
                var forNewer = rule with { Limits = limit.Cover.Within(known), SoldFrom = Days.ToTime(soldFrom).Date };
                yield return (forNewer, Margin(limit, all.Within(soldFrom, _days.To), GainOfChange));
            }
        }
    }

    /// <summary>The few least values, in order: enough to pass over any claims of goodwill.</summary>
    private static double[] Least(List<Placed> claims, Func<Placed, double> valueOf)
    {
        var least = new double[GoodwillClaims[^1] + 1];
        Array.Fill(least, double.PositiveInfinity);
        foreach (var claim in claims)
        {
            if (valueOf(claim) is var value && value < least[^1])
            {
                least[^1] = value;
                Array.Sort(least);
            }
        }

        return least;
    }

    private double SoldDay(int vehicle) => _fleet.Vehicles[vehicle].InServiceDay;

    private double Age(int vehicle, double day) => day - SoldDay(vehicle);

    private double Usage(int vehicle, double day) => _counter[vehicle].At(day);

    private static IEnumerable<Limit> InMonths(CoverLimits known) =>
        from months in Enumerable.Range(3, LongestMonths - 2)
        let cover = known with
        {
            Months = months,
        }
        select new Limit(cover, months * Days.PerMonth + SlackDays, UsualMonths.Contains(months));

    private IEnumerable<Limit> InUsage(CoverLimits known)
    {
        string[] counters = UsageUnit.Named(_counter.Name) is { IsDistance: true }
            ? [UsageUnit.Kilometres.Name, UsageUnit.Miles.Name]
            : [_counter.Name];
        return from counter in _counter.HasRates ? counters : []
            from power in (double[])[1e3, 1e4, 1e5]
            from digits in UsualUsages.Concat(OtherUsages)
            let usage = Math.Round(digits * power)
            let cover = known with
            {
                Usage = usage,
                Counter = counter,
            }
            let inOwnUnit = usage * (CounterUnits.Factor(counter, _counter.Name) ?? 1)
            select new Limit(cover, inOwnUnit, UsualUsages.Contains(digits), IsInOtherUnit: counter != _counter.Name);
    }

    /// <summary>The known limits, with a margin of 0, unless one more is seen.</summary>
    private (CoverLimits Limits, double Margin) Best(
        IEnumerable<Limit> limits,
        CoverLimits known,
        Func<int, double, double> position,
        double doubt
    )
    {
        var seen = Observe(known, position);
        var best = (Limits: known, Margin: 0.0);
        foreach (var limit in limits)
        {
            var margin = Margin(limit, seen, doubt);
            best = margin > best.Margin ? (limit.Cover, margin) : best;
        }

        return best;
    }

    /// <param name="known">The limits that have been found already.</param>
    /// <param name="position">A vehicle's age or usage on a day.</param>
    private Observed Observe(CoverLimits known, Func<int, double, double> position) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_observed, (known, position), out _) ??= ObserveAfresh(
            known,
            position
        );

    private Observed ObserveAfresh(CoverLimits known, Func<int, double, double> position)
    {
        var knownCounter = _fleet.Counter(known.Counter);
        double LastDay(int vehicle) =>
            Math.Min(_days.To, known.EndDay(_fleet.Vehicles[vehicle], knownCounter[vehicle]));

        IEnumerable<Placed> Place(List<FleetEvent> claims) =>
            claims
                .Where(claim => claim.Day <= LastDay(claim.Vehicle))
                .Select(claim => new Placed(SoldDay(claim.Vehicle), claim.Day, position(claim.Vehicle, claim.Day)));

        Watch WatchOn(int index)
        {
            var vehicle = _fleet.Vehicles[index];
            var from = WatchWindow.FirstDay(vehicle, _days.From);
            var days = new DaySpan(from, Math.Min(LastDay(index), vehicle.RetiredDay));
            return new Watch(index, vehicle.InServiceDay, days, position(index, from));
        }

        return new Observed(
            [.. Place(_failures).OrderBy(failure => failure.At)],
            [.. Place(_swaps)],
            [.. _sample.Select(WatchOn)],
            position
        );
    }

    /// <summary>By how much the evidence for a limit passes what it needs; 0 or less if it does not.</summary>
    /// <param name="doubt">The ln of the odds against it, beside those of its kind.</param>
    private double Margin(Limit limit, Observed seen, double doubt)
    {
        var failures = seen.Failures;
        if (failures.Count < FewestFailures)
        {
            return 0;
        }

        var lowest = failures[(int)((1 - MostSharePast) * (failures.Count - 1))].At;
        var isNearSwaps = Math.Abs(seen.UsualSwap / limit.At - 1) < NearSwaps;
        if (limit.At < lowest || limit.At > FurthestLimit * failures[^1].At || isNearSwaps)
        {
            return 0;
        }

        // Silence past the limit counts only while younger vehicles still claim; otherwise a cure explains it too.
        var heardUntil = seen.NewestDayWithin(limit.At);
        var ofKind = limit.IsUsual ? GainOfUsualLimit : GainOfOtherLimit;
        var ofUnit = limit.IsInOtherUnit ? GainOfOtherUnit : 0;
        var watched = seen.WatchedUntil(heardUntil);
        return AbruptStop.LogOdds(limit.At, seen.Positions, watched, _mayBeWave, doubt + ofKind + ofUnit);
    }

    /// <param name="At">On the axis that is searched.</param>
    private sealed record Limit(CoverLimits Cover, double At, bool IsUsual, bool IsInOtherUnit = false);

    /// <summary>A claim, at its vehicle's age or usage.</summary>
    private readonly record struct Placed(double SoldDay, double Day, double At);

    /// <summary>The days on which a sampled vehicle was watched, and its age or usage on the first.</summary>
    private readonly record struct Watch(int Vehicle, double SoldDay, DaySpan Days, double FromAt);

    /// <summary>What was seen along one axis.</summary>
    /// <param name="failures">Lowest first.</param>
    /// <param name="position">A vehicle's age or usage on a day.</param>
    private sealed class Observed(
        List<Placed> failures,
        List<Placed> swaps,
        List<Watch> sample,
        Func<int, double, double> position
    )
    {
        /// <summary>Most limits are weighed up to the same day, that of the newest failure.</summary>
        private readonly Dictionary<double, DaySpan[]> _byDay = [];

        public List<Placed> Failures => failures;

        /// <summary>NaN with no planned swap.</summary>
        public double UsualSwap { get; } = swaps.Select(swap => swap.At).Median();

        public double[] Positions => field ??= [.. failures.Select(failure => failure.At)];

        /// <summary>Of the failures up to an age or usage.</summary>
        public double NewestDayWithin(double limit)
        {
            var newest = double.NegativeInfinity;
            foreach (var failure in failures)
            {
                newest = failure.At <= limit && failure.Day > newest ? failure.Day : newest;
            }

            return newest;
        }

        /// <summary>For each sampled vehicle that was watched by the day of one of the failures.</summary>
        public DaySpan[] WatchedUntil(double day) =>
            CollectionsMarshal.GetValueRefOrAddDefault(_byDay, day, out _) ??= [
                .. from watch in sample
                where Math.Min(day, watch.Days.To) > watch.Days.From
                select new DaySpan(watch.FromAt, position(watch.Vehicle, Math.Min(day, watch.Days.To))),
            ];

        /// <summary>Only the vehicles that were sold from one day on, and their claims up to another.</summary>
        public Observed Within(double soldFrom, double lastDay)
        {
            bool Counts(Placed claim) => claim.SoldDay >= soldFrom && claim.Day <= lastDay;

            var sold = double.IsFinite(soldFrom) ? sample.FindAll(watch => watch.SoldDay >= soldFrom) : sample;
            return new Observed(failures.FindAll(Counts), swaps.FindAll(Counts), sold, position);
        }
    }
}
