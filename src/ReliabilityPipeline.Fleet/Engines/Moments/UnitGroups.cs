using System.Runtime.InteropServices;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>How finely the moment engine tells parts apart. Errors are of second order in every width.</summary>
/// <param name="UsageClasses">To a doubling of usage.</param>
/// <param name="UsageNodes">In the rule for a vehicle's coming usage.</param>
internal sealed record UnitDetail(int AgeBuckets, int UsageClasses, int UsageNodes)
{
    /// <summary>For the stock level itself.</summary>
    public static UnitDetail Fine { get; } = new(48, 3, 5);

    /// <summary>For the years ahead and for past dates, where the doubt about the model dwarfs the error.</summary>
    public static UnitDetail Coarse { get; } = new(16, 2, 3);

    /// <summary>For a few spares from many parts, where chance dwarfs an error of a percent.</summary>
    public static UnitDetail Sparse { get; } = new(16, 1, 2);
}

/// <summary>The share of some units that is of one class of vehicle and of part.</summary>
/// <param name="OwnRisk">The mean factor of those units' own vehicles.</param>
internal readonly record struct ClassShare(int Vehicle, int Part, double Share, double OwnRisk);

/// <summary>Units of about one age and risk. A unit is a part, or a set of parts that are replaced together.</summary>
/// <param name="Age">When it was last seen, which is now unless its cover has ended.</param>
/// <param name="UnseenUsage">How far it has run since then.</param>
/// <param name="UsageScale">Its coming usage, as a multiple of its group's.</param>
internal sealed record UnitKind(double Count, double Age, double UnseenUsage, double UsageScale, ClassShare[] Classes);

/// <summary>Kinds of unit whose vehicles run alike and are of like risk, so that their successors fare alike.</summary>
/// <param name="Usage">The expected usage by each edge of the steps.</param>
/// <param name="Spread">The distribution of a vehicle's usage, divided by its mean.</param>
/// <param name="UnitsOnVehicle">The units that share one vehicle's usage, on average.</param>
internal sealed record UnitGroup(
    double[] Usage,
    UsageRule Spread,
    int PartsInUnit,
    double UnitsOnVehicle,
    UnitKind[] Kinds
)
{
    public double Count { get; } = Kinds.Sum(kind => kind.Count);

    public double OldestAgeReached { get; } =
        Kinds.Max(kind => kind.Age + kind.UnseenUsage + kind.UsageScale * Usage[^1] * Spread.Nodes.Max());

    /// <summary>The expected usage of all its parts by an edge of the steps, summed.</summary>
    public double PartUsageBy(int edge) => Count * PartsInUnit * Usage[edge];

    /// <summary>
    /// What multiplies the hazard of a unit now in place. Any part of a set can set off its repair, so a set's hazard
    /// is that of all its parts.
    /// </summary>
    public double FactorOf(UnitKind kind, RiskFactors risks)
    {
        double factor = 0;
        foreach (var classes in kind.Classes)
        {
            var risk = risks.OfVehicle(classes.Vehicle) * risks.OfPart(classes.Part) * classes.OwnRisk;
            factor += PartsInUnit * classes.Share * risk;
        }

        return factor;
    }

    /// <summary>What multiplies the hazard of the units that take their places.</summary>
    public double SuccessorFactor(RiskFactors risks)
    {
        double sum = 0;
        foreach (var kind in Kinds)
        {
            foreach (var classes in kind.Classes)
            {
                sum += kind.Count * classes.Share * risks.OfVehicle(classes.Vehicle);
            }
        }

        return PartsInUnit * risks.NextReplacement * sum / Count;
    }
}

/// <summary>Reduces a fleet of any size to a bounded number of kinds of unit, in one pass.</summary>
internal sealed class UnitGroups
{
    /// <summary>In log hazard: risks within half of each other share a kind.</summary>
    private const double RiskWidth = 0.4;

    /// <summary>Deliveries and retirements within this share of the time share a group.</summary>
    private const double ServiceWidth = 1 / 6.0;

    /// <summary>In the log of 1 + the coefficient of variation of usage.</summary>
    private const double SpreadWidth = 0.2;

    /// <summary>In log usage. After a life or two unseen, just how long hardly matters.</summary>
    private const double UnseenWidth = 0.3;

    /// <summary>In the chance of a planned swap, which jumps at an age that may fall inside a bucket.</summary>
    private const double SwapChanceWidth = 0.2;

    private readonly DemandModel _model;
    private readonly FleetState _fleet;
    private readonly double[] _edges;
    private readonly UnitDetail _detail;
    private readonly AgeBuckets _ages;
    private readonly OrderedDictionary<GroupKey, GroupTally> _groups = [];

    /// <summary>The usage of the vehicle in hand, by each edge.</summary>
    private readonly double[] _usage;

    private UnitGroups(DemandModel model, FleetState fleet, double[] edges, UnitDetail detail)
    {
        _model = model;
        _fleet = fleet;
        _edges = edges;
        _detail = detail;
        _ages = new AgeBuckets(fleet.Vehicles, detail.AgeBuckets);
        _usage = new double[edges.Length];
    }

    public static UnitGroup[] Of(DemandModel model, FleetState fleet, double[] edges, UnitDetail detail)
    {
        var groups = new UnitGroups(model, fleet, edges, detail);
        foreach (var vehicles in fleet.Vehicles.Where(vehicles => vehicles.Count > 0))
        {
            groups.Add(vehicles);
        }

        return [.. groups._groups.Select(group => group.Value.ToGroup(group.Key.PartsInUnit))];
    }

    private static int Bucket(double value, double width) => (int)Math.Round(value / width);

    private void Add(VehicleGroup vehicles)
    {
        for (var edge = 1; edge < _edges.Length; edge++)
        {
            var days = vehicles.DaysInService(_edges[edge]);
            _usage[edge] = vehicles.Use.Level * _fleet.Usage.Mean(vehicles.Use.Profile, days);
        }

        if (_usage[^1] <= 0)
        {
            return;
        }

        var lastDay = _edges[^1];
        var spread = _fleet.Usage.Shape(vehicles.Use, vehicles.DaysInService(lastDay));
        var vehicleRisk = _model.UsualRisks.OfVehicle(vehicles.Traits.Class);
        var key = new GroupKey(
            Usage: Bucket(Math.Log2(_usage[^1]), 1.0 / _detail.UsageClasses),
            Spread: spread.Nodes.Length == 1 ? -1 : Bucket(Math.Log(1 + Math.Sqrt(spread.Variance)), SpreadWidth),
            Start: Bucket(vehicles.StartDay / lastDay, ServiceWidth),
            End: Bucket(Math.Min(1, vehicles.EndDay / lastDay), ServiceWidth),
            Risk: Bucket(Math.Log(vehicleRisk), RiskWidth),
            PartsInUnit: 1
        );

        var units = PartSet.AllOn(vehicles, _model.Sets.PartsInSet);
        foreach (var unit in units)
        {
            var keyOfUnit = key with { PartsInUnit = unit.Parts };
            if (!_groups.TryGetValue(keyOfUnit, out var group))
            {
                group = new GroupTally(spread.Reduced(_detail.UsageNodes), _edges.Length);
                _groups[keyOfUnit] = group;
            }

            group.Add(KindOf(unit), unit, vehicles, _usage, units.Length);
        }
    }

    private KindKey KindOf(PartSet unit)
    {
        var partRisk = _model.UsualRisks.OfPart(unit.Traits.Class) * unit.Traits.OwnRisk;
        var reached = unit.Age + _usage[^1];
        var swapHazard = _model.Swaps?.CumulativeHazard(reached) - _model.Swaps?.CumulativeHazard(unit.Age) ?? 0;
        var swapChance = reached >= _fleet.ReplaceAtAge ? 1 : 1 - Math.Exp(-swapHazard);
        var isSeen = unit.UnseenUsage == 0;
        return new KindKey(
            Age: _ages.Of(unit.Age - unit.UnseenUsage),
            Risk: Bucket(Math.Log(partRisk), RiskWidth),
            Swap: isSeen ? Bucket(swapChance, SwapChanceWidth) : 0,
            Unseen: isSeen ? int.MinValue : Bucket(Math.Log(_usage[^1] + unit.UnseenUsage), UnseenWidth)
        );
    }

    private readonly record struct GroupKey(int Usage, int Spread, int Start, int End, int Risk, int PartsInUnit);

    private readonly record struct KindKey(int Age, int Risk, int Swap, int Unseen);

    private sealed class GroupTally(UsageRule spread, int edges)
    {
        private readonly OrderedDictionary<KindKey, KindTally> _kinds = [];
        private readonly double[] _usage = new double[edges];
        private double _count;
        private double _neighbours;

        public void Add(KindKey key, PartSet unit, VehicleGroup vehicles, double[] usage, int unitsOnVehicle)
        {
            _count += vehicles.Count;
            _neighbours += vehicles.Count * unitsOnVehicle;
            for (var edge = 1; edge < usage.Length; edge++)
            {
                _usage[edge] += vehicles.Count * usage[edge];
            }

            if (!_kinds.TryGetValue(key, out var kind))
            {
                kind = new KindTally();
                _kinds[key] = kind;
            }

            kind.Add(unit, vehicles, usage[^1]);
        }

        public UnitGroup ToGroup(int partsInUnit)
        {
            var usage = Array.ConvertAll(_usage, total => total / _count);
            UnitKind[] kinds = [.. _kinds.Values.Select(kind => kind.ToKind(usage[^1]))];
            return new UnitGroup(usage, spread, partsInUnit, _neighbours / _count, kinds);
        }
    }

    private sealed class KindTally
    {
        private readonly Dictionary<(int Vehicle, int Part), (double Count, double OwnRisk)> _classes = [];
        private double _count;
        private double _age;
        private double _unseenUsage;
        private double _usage;

        public void Add(PartSet unit, VehicleGroup vehicles, double usage)
        {
            _count += vehicles.Count;
            _age += vehicles.Count * (unit.Age - unit.UnseenUsage);
            _unseenUsage += vehicles.Count * unit.UnseenUsage;
            _usage += vehicles.Count * usage;

            var classes = (vehicles.Traits.Class, unit.Traits.Class);
            ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(_classes, classes, out _);
            sums.Count += vehicles.Count;
            sums.OwnRisk += vehicles.Count * unit.Traits.OwnRisk;
        }

        public UnitKind ToKind(double usageOfGroup)
        {
            var classes = _classes.Select(pair => new ClassShare(
                pair.Key.Vehicle,
                pair.Key.Part,
                Share: pair.Value.Count / _count,
                OwnRisk: pair.Value.OwnRisk / pair.Value.Count
            ));
            return new UnitKind(
                _count,
                _age / _count,
                _unseenUsage / _count,
                _usage / _count / usageOfGroup,
                [.. classes]
            );
        }
    }
}
