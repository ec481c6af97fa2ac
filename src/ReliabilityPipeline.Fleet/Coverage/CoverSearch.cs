using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>Infers a warranty cover from failures that stop at one age or one usage, on vehicles sold at different times.</summary>
internal sealed class CoverSearch
{
    /// <summary>Fewer failures show no stop.</summary>
    private const int FewestFailures = 5;

    /// <summary>So many vehicles give the exposure by age to a few percent, and bound the work.</summary>
    private const int VehiclesSampled = 400;

    /// <summary>The ln of the odds against a limit beforehand: one that warranties use, and any other.</summary>
    private const double GainOfUsualLimit = 4;
    private const double GainOfOtherLimit = 8;

    /// <summary>Nearly all failures lie within a true limit, which rules most limits out at once.</summary>
    private const double MostSharePast = 0.15;

    /// <summary>A vehicle's months differ from average ones by up to this, and a claim on the last day is covered.</summary>
    private const double SlackDays = 3;

    /// <summary>Planned swaps within this share of a limit explain the stop by themselves.</summary>
    private const double NearSwaps = 0.2;

    /// <summary>A limit is sought up to this multiple of the oldest failure.</summary>
    private const double FurthestLimit = 1.4;

    private const int LongestMonths = 120;

    /// <summary>With more models, each has too few failures of its own.</summary>
    private const int MostModels = 8;

    private static readonly double[] UsualMonths = [6, 12, 18, 24, 36, 48, 60, 72, 84, 96, 120];

    /// <summary>Limits of usage are one of these times a power of ten.</summary>
    private static readonly double[] UsualUsages = [1, 1.2, 1.5, 2, 2.4, 2.5, 3, 3.6, 4, 5, 6, 8];
    private static readonly double[] OtherUsages = [1.25, 1.4, 1.6, 1.75, 1.8, 3.5, 4.5, 5.5, 7, 7.5, 9];

    /// <summary>A cover that was extended shows only in the records before that, so they are also cut this long ago.</summary>
    private static readonly double[] YearsAgo = [0, 0.25, 0.5, 1, 1.5, 2, 3];

    private readonly FleetSnapshot _fleet;
    private readonly FleetCounter _counter;
    private readonly IReadOnlyList<int> _sample;
    private readonly List<FleetEvent> _claims;
    private readonly double _fromDay;

    private CoverSearch(
        FleetSnapshot fleet,
        FleetCounter counter,
        IEnumerable<int> vehicles,
        IEnumerable<FleetEvent> claims,
        double fromDay
    )
    {
        _fleet = fleet;
        _counter = counter;
        _sample = vehicles.ToList().Thin(VehiclesSampled);
        _claims = [.. claims.DistinctBy(claim => (claim.Vehicle, Math.Floor(claim.Day), claim.Event.Kind))];
        _fromDay = fromDay;
    }

    /// <summary>That of each model which shows one of its own, and then that of the whole fleet.</summary>
    /// <param name="carries">Whether a vehicle could have had these claims.</param>
    public static List<CoverRule> Find(
        FleetSnapshot fleet,
        string scale,
        Func<FleetVehicle, bool> carries,
        IEnumerable<FleetEvent> claims,
        SourceWindow window
    )
    {
        var watched = claims
            .Where(claim => window.Contains(claim.Day) && carries(fleet.Vehicles[claim.Vehicle]))
            .ToList();
        if (watched.Count < FewestFailures)
        {
            return [];
        }

        // A part that ages by the calendar may still be covered only up to a mileage.
        var counter = fleet.Counter(scale == ComponentRecord.CalendarScale ? UsageUnit.Kilometres.Name : scale);
        var endDay = Math.Min(window.End.Day, fleet.AsOfDay);
        var byAge = fleet.Shared.Of(nameof(CoverSearch), () =>
            Enumerable.Range(0, fleet.Vehicles.Count).OrderBy(index => fleet.Vehicles[index].InServiceDay).ToArray()
        );
        var carriers = Array.FindAll(byAge, index => carries(fleet.Vehicles[index]));
        string? ModelOf(int vehicle) => fleet.Vehicles[vehicle].Record.Model;

        var ofFleet = new CoverSearch(fleet, counter, carriers, watched, window.Start.Day).Newest(endDay);
        var rules = new List<CoverRule>();
        var models = watched.Select(claim => ModelOf(claim.Vehicle)).Distinct().Order(StringComparer.Ordinal).ToList();
        foreach (var model in models.Count is > 1 and <= MostModels ? models.OfType<string>() : [])
        {
            var search = new CoverSearch(
                fleet,
                counter,
                carriers.Where(index => ModelOf(index) == model),
                watched.Where(claim => ModelOf(claim.Vehicle) == model),
                window.Start.Day
            );
            if (search.Newest(endDay) is { } own && own.Limits != ofFleet?.Limits)
            {
                rules.Add(own with { Models = [model] });
            }
        }

        return ofFleet is null ? rules : [.. rules, ofFleet];
    }

    private CoverRule? Newest(double endDay)
    {
        foreach (var years in YearsAgo)
        {
            // Cuts fall on fixed days, so that the passing of one day seldom changes the answer.
            var cutDay =
                years == 0 ? endDay : Math.Floor((endDay - years * Days.PerYear) / Days.PerMonth) * Days.PerMonth;
            var byMonths = WithMonths(CoverLimits.None, cutDay);
            var byUsage = WithUsage(CoverLimits.None, cutDay);
            var first = byMonths.Margin >= byUsage.Margin ? byMonths : byUsage;
            if (first.Margin > 0)
            {
                var both = first == byMonths ? WithUsage(first.Limits, cutDay) : WithMonths(first.Limits, cutDay);
                return new CoverRule(both.Limits, EdgeBasis.Inferred)
                {
                    Until = years == 0 ? double.PositiveInfinity : cutDay,
                };
            }
        }

        return null;
    }

    private Candidate WithMonths(CoverLimits known, double cutDay)
    {
        var limits = Enumerable
            .Range(3, LongestMonths - 2)
            .Select(months => new Limit(
                known with
                {
                    Months = months,
                },
                months * Days.PerMonth + SlackDays,
                UsualMonths.Contains(months)
            ));
        return Best(limits, known, cutDay, (vehicle, day) => day - _fleet.Vehicles[vehicle].InServiceDay);
    }

    private Candidate WithUsage(CoverLimits known, double cutDay)
    {
        var unit = UsageUnit.Named(_counter.Name);
        string[] counters = unit is { IsDistance: true }
            ? [UsageUnit.Kilometres.Name, UsageUnit.Miles.Name]
            : [_counter.Name];
        var limits =
            from counter in _counter.HasRates ? counters : []
            from power in (double[])[1e3, 1e4, 1e5]
            from digits in UsualUsages.Concat(OtherUsages)
            let usage = Math.Round(digits * power)
            select new Limit(
                known with
                {
                    Usage = usage,
                    Counter = counter,
                },
                usage * (CounterUnits.Factor(counter, _counter.Name) ?? 1),
                UsualUsages.Contains(digits)
            );
        return Best(limits, known, cutDay, (vehicle, day) => _counter[vehicle].At(day));
    }

    /// <param name="known">The limit that has been found on the other axis.</param>
    /// <param name="position">A vehicle's age or usage on a day.</param>
    private Candidate Best(
        IEnumerable<Limit> limits,
        CoverLimits known,
        double cutDay,
        Func<int, double, double> position
    )
    {
        var knownCounter = _fleet.Counter(known.Counter);
        double LastDay(int vehicle) => Math.Min(cutDay, known.EndDay(_fleet.Vehicles[vehicle], knownCounter[vehicle]));
        var claims = _claims
            .Where(claim => claim.Day <= LastDay(claim.Vehicle))
            .ToLookup(claim => claim.Event.Kind, claim => (claim.Day, At: position(claim.Vehicle, claim.Day)));
        var failures = claims[EventKind.Failure].OrderBy(failure => failure.At).ToList();
        var best = new Candidate(known, Margin: 0);
        if (failures.Count < FewestFailures)
        {
            return best;
        }

        var positions = failures.ConvertAll(failure => failure.At);
        var usualSwap = claims[EventKind.Swap].Select(swap => swap.At).Median();
        var lowest = positions[(int)((1 - MostSharePast) * (positions.Count - 1))];
        foreach (var limit in limits.Where(limit => limit.At >= lowest && limit.At <= FurthestLimit * positions[^1]))
        {
            if (Math.Abs(usualSwap / limit.At - 1) < NearSwaps)
            {
                continue;
            }

            // Silence past the limit counts only while younger vehicles still claim; otherwise a cure explains it too.
            var heardUntil = failures.Where(failure => failure.At <= limit.At).Max(failure => failure.Day);
            var watched = _sample.Select(vehicle => Watched(vehicle, Math.Min(heardUntil, LastDay(vehicle)), position));
            var gain = AbruptStop.Gain(limit.At, positions, [.. watched]);
            var margin = gain - (limit.IsUsual ? GainOfUsualLimit : GainOfOtherLimit);
            best = margin > best.Margin ? new Candidate(limit.Cover, margin) : best;
        }

        return best;
    }

    private DaySpan Watched(int index, double untilDay, Func<int, double, double> position)
    {
        var vehicle = _fleet.Vehicles[index];
        var from = WatchWindow.FirstDay(vehicle, _fromDay);
        return new DaySpan(
            position(index, from),
            position(index, Math.Max(from, Math.Min(untilDay, vehicle.RetiredDay)))
        );
    }

    /// <param name="At">On the axis that is searched.</param>
    private sealed record Limit(CoverLimits Cover, double At, bool IsUsual);

    /// <param name="Margin">By how much its gain passes the one needed.</param>
    private sealed record Candidate(CoverLimits Limits, double Margin);
}
