using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Pooling;

/// <summary>
/// The fleet on one scale, either today or at a checkpoint, with its vehicles pooled. A checkpoint's view holds only
/// the vehicles and their own reports up to that day, so later records leave it, and all that rests on it, unchanged.
/// </summary>
/// <remarks>
/// A snapshot enters, and the vehicles to play leave. Their counts add up to the vehicles in the view, and a vehicle
/// with events on the part always stands for itself alone.
/// </remarks>
internal sealed class FleetView
{
    /// <summary>A smaller fleet is cheap enough to take vehicle by vehicle, and so exactly.</summary>
    private const int MaxUnpooledVehicles = 1000;

    /// <summary>With so many pools, a fit moves by a small part of its standard error.</summary>
    private const int FinePools = 400;

    /// <summary>A part with a handful of failures is in far more doubt, and so needs fewer.</summary>
    private const int CoarsePools = 100;

    /// <summary>A checkpoint stands in for today only if it foresees the fleet's usage to within this share.</summary>
    private const double UsageTolerance = 0.03;

    /// <summary>And if it has readings for this share of the vehicles that have them today.</summary>
    private const double ShareRead = 0.9;

    /// <summary>Beyond any outlook, one retirement is as good as another.</summary>
    private const double FurthestRetirementDays = 30 * Days.PerYear;

    private readonly FleetSnapshot _fleet;

    /// <summary>The same view of the fleet's basis, which has the pools for all parts.</summary>
    private readonly FleetView _basis;
    private readonly int[] _vehicles;
    private readonly Lazy<double[][]> _traits;
    private readonly Lazy<VehiclePools> _fine;
    private readonly Lazy<VehiclePools> _coarse;
    private readonly Lazy<long> _digest;
    private readonly Lazy<bool> _isFair;

    private FleetView(FleetSnapshot fleet, string scale, double? checkpointDay)
    {
        _fleet = fleet;
        IsCheckpoint = checkpointDay is not null;
        Day = checkpointDay ?? fleet.AsOfDay;
        _basis = fleet.IsBasis ? this : Of(fleet.Basis, scale, checkpointDay);
        Counter = IsCheckpoint
            ? new FleetCounter(scale, fleet, checkpointDay, fleet.IsBasis ? null : _basis.Counter)
            : fleet.Counter(scale);

        var all = Enumerable.Range(0, fleet.Vehicles.Count);
        _vehicles = [.. all.Where(index => !IsCheckpoint || fleet.Vehicles[index].InServiceDay <= Day)];
        _traits = new Lazy<double[][]>(Traits);
        _fine = new Lazy<VehiclePools>(() => Pools(FinePools, keepsCohortsApart: true));
        _coarse = new Lazy<VehiclePools>(() => Pools(CoarsePools, keepsCohortsApart: false));
        _digest = new Lazy<long>(DigestOfVehicles);
        _isFair = new Lazy<bool>(ForeseesToday);
    }

    public bool IsCheckpoint { get; }

    public double Day { get; }

    public FleetCounter Counter { get; }

    /// <summary>Changes when anything about the view's vehicles does.</summary>
    public long Digest => _basis._digest.Value;

    /// <summary>
    /// False where too much came after the checkpoint, as in a young fleet or one read only at its export.
    /// </summary>
    public bool IsFairForToday => _basis._isFair.Value;

    /// <summary>Built once for each scale and checkpoint (null for today), and shared by the components on it.</summary>
    public static FleetView Of(FleetSnapshot fleet, string scale, double? checkpointDay) =>
        fleet.Shared.Of((scale, checkpointDay), () => new FleetView(fleet, scale, checkpointDay));

    /// <summary>The vehicles to play for a component, in the fleet's order.</summary>
    /// <param name="touched">Those with events about it.</param>
    /// <param name="needsCohorts">Whether it has failures enough to tell lots and years of delivery apart.</param>
    public IEnumerable<StandIn> StandIns(IReadOnlySet<int> touched, bool needsCohorts)
    {
        if (_basis._vehicles.Length <= MaxUnpooledVehicles)
        {
            return StandIn.Each(_vehicles.Union(touched).Order(), _fleet.Vehicles);
        }

        var pools = (needsCohorts ? _basis._fine : _basis._coarse).Value;
        var sizes = _fleet.Shared.Of(pools, () => pools.Sizes(_fleet.Vehicles));
        var unpooled = _vehicles[_basis._vehicles.Length..];
        return pools.With([.. StandIn.Each(touched.Union(unpooled), _fleet.Vehicles)], sizes);
    }

    private VehiclePools Pools(int wanted, bool keepsCohortsApart)
    {
        var kinds = _vehicles.GroupBy(index => KindOf(index, keepsCohortsApart));
        return new VehiclePools(kinds.Select(kind => kind.ToArray()), _traits.Value, wanted);
    }

    private VehicleKind KindOf(int index, bool keepsCohortsApart)
    {
        var vehicle = _fleet.Vehicles[index];
        return new VehicleKind(
            vehicle.Record.Model,
            vehicle.Record.Depot,
            keepsCohortsApart ? _fleet.CohortKinds[index] : 0,
            Counter[index].Track?.IsFromFailuresOnly,
            IsPlanned: vehicle.InServiceDay > Day,
            IsRetired: vehicle.RetiredDay <= Day
        );
    }

    /// <summary>Usage over the fleet's usual, and days over its usual service.</summary>
    private double[][] Traits()
    {
        double RootMeanSquare(Func<int, double> value) =>
            Math.Sqrt(_vehicles.Average(index => value(index) * value(index)));

        double UsageBy(int index, double day) => Counter[index].At(Math.Min(day, _fleet.Vehicles[index].RetiredDay));

        var usualDays = Math.Max(1, RootMeanSquare(index => Day - _fleet.Vehicles[index].InServiceDay));
        var usualUsage = Math.Max(1e-9, RootMeanSquare(index => UsageBy(index, Day)));
        var usualRate = Math.Max(1e-9, RootMeanSquare(index => Counter[index].Rate));
        var lastDay = IsCheckpoint ? Day : Day + FurthestRetirementDays;

        var traits = new double[_fleet.Vehicles.Count][];
        foreach (var index in _vehicles)
        {
            var vehicle = _fleet.Vehicles[index];
            var observedFrom = vehicle.ObservedFromDay ?? vehicle.InServiceDay;
            traits[index] =
            [
                UsageBy(index, Day) / usualUsage,
                UsageBy(index, Math.Min(Day, Counter[index].ReadUntil)) / usualUsage,
                Counter[index].Rate / usualRate,
                (vehicle.InServiceDay - Day) / usualDays,
                (Math.Max(vehicle.InServiceDay, observedFrom) - Day) / usualDays,
                (Math.Min(lastDay, vehicle.RetiredDay) - Day) / usualDays,
            ];
        }

        return traits;
    }

    private long DigestOfVehicles()
    {
        var digest = new Digest().Add(Day);
        foreach (var index in _vehicles)
        {
            var vehicle = _fleet.Vehicles[index];
            var retiredDay = IsCheckpoint ? Math.Min(Day, vehicle.RetiredDay) : vehicle.RetiredDay;
            digest
                .Add(vehicle.History.DigestOfDescription)
                .Add(vehicle.InServiceDay)
                .Add(retiredDay)
                .Add(vehicle.Weight)
                .Add(Counter[index].Rate);
            Counter[index].Track?.AddTo(digest);
        }

        return digest.Value;
    }

    private bool ForeseesToday()
    {
        var today = _fleet.Counter(Counter.Name);
        var all = Enumerable.Range(0, _fleet.Vehicles.Count);
        double Usage(FleetCounter counter, int index) =>
            counter[index].At(Math.Min(_fleet.AsOfDay, _fleet.Vehicles[index].RetiredDay));

        var actual = all.Sum(index => Usage(today, index));
        var foreseen = _vehicles.Sum(index => Usage(Counter, index));
        var readToday = _vehicles.Count(index => today[index].Track is not null);
        var readThen = _vehicles.Count(index => Counter[index].Track is not null);
        return actual > 0
            && Math.Abs(foreseen - actual) <= UsageTolerance * actual
            && readThen >= ShareRead * readToday;
    }

    /// <param name="IsReadAtFailuresOnly">Null for a vehicle with no readings.</param>
    private readonly record struct VehicleKind(
        string? Model,
        string? Depot,
        int Cohorts,
        bool? IsReadAtFailuresOnly,
        bool IsPlanned,
        bool IsRetired
    );
}
