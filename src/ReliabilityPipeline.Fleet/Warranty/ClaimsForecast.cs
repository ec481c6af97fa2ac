using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Moments;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>The model behind a part's stock level, asked for claims under cover in place of spares.</summary>
/// <remarks>
/// A component's run enters. The mean and variance of its claims under each of the model's draws leave. All answers
/// use the same draws, so they can be added and subtracted draw by draw.
/// </remarks>
internal sealed class ClaimsForecast
{
    /// <summary>A vehicle that is hardly used would otherwise stay under a cover by usage for centuries.</summary>
    public const double MostYears = 15;

    /// <summary>Enough to place the ends of a 90% range to a point or two of coverage.</summary>
    private const int DrawCount = 200;

    /// <summary>The weight of the highest draws that are held back: two of them.</summary>
    private const double WildShare = 2.5 / DrawCount;

    /// <summary>Each vehicle is tried with so many reporting delays, as a pool's stand-in has but one history.</summary>
    private const int DelaysTried = 4;

    private readonly ComponentHistory _history;
    private readonly DemandModel _model;
    private readonly FleetState _fleet;
    private readonly IReadOnlyList<DefectiveRange> _badRanges;
    private readonly CancellationToken _cancellation;

    /// <summary>The mean and the mean square of the claims that one of the engine's visits brings.</summary>
    private readonly double _claimsPerVisit;
    private readonly double _squaredClaimsPerVisit;

    private ClaimsForecast(ComponentRun run, CancellationToken cancellation)
    {
        _history = run.History;
        _cancellation = cancellation;

        var input = run.VehiclesUnder(Assumptions.None, run.Methods);
        var model = input.Demand?.Model ?? new DemandModel([.. input.Model.Draws.Select(DemandDraw.Of)]);
        _model = model.Thinned(DrawCount);
        _fleet = input.Fleet;
        _badRanges = input.Demand?.BadRanges ?? [];
        Weights = [.. _model.Draws.Select(draw => draw.Weight / _model.Draws.Sum(any => any.Weight))];

        // A set takes several claims, a repair without a spare takes one, and a fault code may take none.
        var watched = PartClaims.Of(_history).Ordinary.Where(IsWatched).ToList();
        var sizes = watched
            .CountBy(claim => (claim.Vehicle, Math.Floor(claim.Day)))
            .Select(visit => (double)visit.Value);
        _claimsPerVisit = (watched.Count + 1.0) / (DemandHistory.Of(_history).Visits.Count + 1);
        _squaredClaimsPerVisit = _claimsPerVisit * (sizes.Sum(size => size * size) + 1) / (watched.Count + 1);
    }

    /// <summary>Of the draws. They sum to 1.</summary>
    public double[] Weights { get; }

    public ComponentHistory History => _history;

    /// <summary>The variance of claims that come by chance alone, over their mean.</summary>
    public double PlainDispersion => _squaredClaimsPerVisit / _claimsPerVisit;

    private double Today => _history.AsOfDay;

    /// <summary>Why the run can give no claims under cover; null if it can.</summary>
    public static string? ObstacleTo(ComponentRun run)
    {
        var forecasting = run.Forecasting;
        if (forecasting.History.Vehicles == 0)
        {
            return "no vehicle in service carries it";
        }

        if (PresentLimits(forecasting.History).Count == 0)
        {
            return "no cover that ends is known; declare one with 'coverage' or a cover record";
        }

        return forecasting.Methods.GoesByVehicles ? null : forecasting.Methods.Reason;
    }

    /// <summary>The covers that the part's vehicles have today, without those that never end.</summary>
    public static List<CoverLimits> PresentLimits(ComponentHistory history)
    {
        var vehicles = history.Fitted.Select(parts => history.Fleet.Vehicles[parts.Vehicle]);
        var limits = vehicles.Select(vehicle => history.Coverage.Covers.Present(vehicle, history.AsOfDay));
        return [.. limits.Where(limit => limit.IsLimited).Distinct()];
    }

    /// <summary>Worked out once for each run, which must have no obstacle.</summary>
    public static ClaimsForecast Of(ComponentRun run, CancellationToken cancellation) =>
        run.History.Shared.Of(() => new ClaimsForecast(run.Forecasting, cancellation));

    /// <summary>The vehicles built so far whose cover has an end, each leaving when that comes.</summary>
    /// <param name="changed">Gives the limits to use in place of a vehicle's present ones.</param>
    public List<VehicleGroup> UnderCover(Func<CoverLimits, CoverLimits>? changed = null)
    {
        var covered = new List<VehicleGroup>();
        foreach (var group in _fleet.Vehicles)
        {
            var index = group.Played!.Value;
            var vehicle = _history.Fleet.Vehicles[index];
            var present = _history.Coverage.Covers.Present(vehicle, Today);
            if (!present.IsLimited || CampaignScope.BuiltDay(vehicle) > Today)
            {
                continue;
            }

            var limits = changed?.Invoke(present) ?? present;
            var coverEnd = limits.EndDay(vehicle, _history.Fleet.Counter(limits.Counter)[index]);
            var endDay = Math.Min(Math.Min(coverEnd, vehicle.RetiredDay) - Today, MostYears * Days.PerYear);
            if (endDay > group.StartDay)
            {
                covered.Add(group with { EndDay = endDay });
            }
        }

        return covered;
    }

    /// <summary>By day and then by draw, the claims of all repairs from now until that day.</summary>
    /// <param name="days">From now, rising.</param>
    public MeanAndVariance[][] Until(IReadOnlyList<double> days, IReadOnlyList<VehicleGroup> vehicles)
    {
        DemandByDraw[] ByModel(FleetState some, IReadOnlyList<double> byDays) =>
            MomentEngine.Demand(_model, some, byDays, UnitDetail.Coarse, _cancellation);

        var fleet = _fleet with { Vehicles = vehicles };
        DemandLimits.CheckSwapAge(fleet, days[^1]);
        var demand = ByModel(fleet, days);
        foreach (var range in _badRanges)
        {
            range.LetRunOut(demand, fleet, days, fromDay: 0, ByModel);
        }

        return WithoutWildDraws(Array.ConvertAll(demand, InClaims));
    }

    /// <summary>By draw, the claims until the last of the vehicles has left.</summary>
    public MeanAndVariance[] Of(IReadOnlyList<VehicleGroup> vehicles) =>
        Until([vehicles.Select(group => group.EndDay).Append(1).Max()], vehicles)[0];

    /// <summary>By draw, the claims for failures under cover that have happened and are not on record.</summary>
    public MeanAndVariance[] NotYetReported()
    {
        var shares = new EvenSequence(Math.Sqrt(2));
        var stretches = new List<VehicleGroup>();
        foreach (var group in _fleet.Vehicles)
        {
            var offset = shares.Next();
            for (var delay = 0; delay < DelaysTried; delay++)
            {
                var delayDays = _history.Delay?.Quantile((delay + offset) / DelaysTried) ?? 0;
                stretches.AddRange(UnreportedStretch(group, _history.RecordedUntil - delayDays));
            }
        }

        // Each stretch's usage passes in one day, at the rate of failure that holds now.
        var past = _fleet with { Usage = UsageProcess.Steady, Vehicles = stretches };
        var unseen = InClaims(MomentEngine.Demand(_model, past, days: 1, UnitDetail.Coarse, _cancellation));
        var known = KnownByCodes();
        return Array.ConvertAll(unseen, claims => claims.Times(1.0 / DelaysTried).Plus(known));
    }

    /// <summary>
    /// Over years, one draw with a runaway drift can hold a fifth of the mean, which would then jump from one close to
    /// the next. The highest draws are scaled down to the next; they lie outside the range either way.
    /// </summary>
    private MeanAndVariance[][] WithoutWildDraws(MeanAndVariance[][] byDay)
    {
        var totals = Array.ConvertAll(byDay[^1], claims => claims.Mean);
        double above = 0;
        var cap = totals.Zip(Weights).OrderDescending().First(draw => (above += draw.Second) > WildShare).First;
        double Scale(int draw) => totals[draw] > cap ? cap / totals[draw] : 1;

        return Array.ConvertAll(byDay, day => day.Select((claims, draw) => claims.Times(Scale(draw))).ToArray());
    }

    /// <summary>What the vehicles have run under cover since a day; nothing if they have not.</summary>
    private VehicleGroup[] UnreportedStretch(VehicleGroup group, double sinceDay)
    {
        var index = group.Played!.Value;
        var odometer = _history.Counter[index];
        var coverEnd = _history.WindowOn(index).WarrantyEndDay;
        var usageThen = odometer.At(sinceDay);
        var usage = odometer.At(Math.Min(Today, coverEnd)) - usageThen;
        if (usage <= 0 || double.IsInfinity(coverEnd))
        {
            return [];
        }

        var runSince = odometer.At(Today) - usageThen;
        var ages = Array.ConvertAll(group.Ages, age => Math.Max(0, age - runSince));
        var traits = group.Traits with { UnseenUsage = 0 };
        return [new VehicleGroup(group.Count, ages, new VehicleUse(usage)) { Traits = traits }];
    }

    /// <summary>The claims that will follow the fault codes that are set now.</summary>
    private MeanAndVariance KnownByCodes()
    {
        bool IsCovered(int vehicle) =>
            _history.WindowOn(vehicle).WarrantyEndDay is var end && end >= Today && double.IsFinite(end);

        var awaiting = _history.Fitted.Where(parts => parts.AwaitingSpare > 0 && IsCovered(parts.Vehicle));
        var chances = _history.OpenCodes.Where(code => IsCovered(code.Vehicle)).Select(code => code.Chance).ToList();
        var visits = awaiting.Sum(parts => parts.AwaitingSpare) + chances.Sum();
        return OfVisits(visits, chances.Sum(chance => chance * (1 - chance)));
    }

    private MeanAndVariance[] InClaims(DemandByDraw demand) => [.. demand.Moments.Select(InClaims)];

    /// <summary>The visits are as much more or less spread than a Poisson count as their spares are.</summary>
    private MeanAndVariance InClaims(DemandMoments spares)
    {
        var single = spares.Planned + spares.Other;
        var visits = spares.Repairs + single;
        var setSize = spares.Repairs > 0 ? spares.ForRepairs / spares.Repairs : 0;
        var poissonVariance = spares.Repairs * (_model.Sets.Variance + setSize * setSize) + single;
        return OfVisits(visits, poissonVariance > 0 ? visits * spares.Variance / poissonVariance : visits);
    }

    /// <summary>A compound sum: Var = E N × the variance of a size + Var N × (mean size)².</summary>
    private MeanAndVariance OfVisits(double visits, double variance)
    {
        var squaredMean = _claimsPerVisit * _claimsPerVisit;
        var ofSize = Math.Max(0, _squaredClaimsPerVisit - squaredMean);
        return new MeanAndVariance(visits * _claimsPerVisit, visits * ofSize + variance * squaredMean);
    }

    private bool IsWatched(PlacedClaim claim)
    {
        var window = _history.WindowOn(claim.Vehicle);
        return claim.Day >= window.From.Day && claim.Day <= window.Until.Day && !window.IsInGap(claim.Day);
    }
}
