using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>
/// The mean and variance of a fleet's cumulative demand under one draw, where repairs leave a part's age alone. Only
/// swaps then renew a unit, whatever its failures. Along one path of swaps the failures are a Poisson count, so each
/// unit is followed along a few paths that cover the chances evenly. Not for use by several threads.
/// </summary>
internal sealed class MinimalRepairSteps
{
    /// <summary>No path on which a unit is swapped by habit stands for more than one chance in so many.</summary>
    private const int PathsForCertainSwap = 32;

    /// <summary>A state or a path that is less likely than this moves no stock level.</summary>
    private const double Negligible = 1e-9;

    private readonly DemandModel _model;
    private readonly DemandDraw _draw;
    private readonly UnitGroup[] _groups;
    private readonly double[] _calendar;
    private readonly RemovalHazard _hazard;
    private readonly double _repairSize;
    private readonly List<UnitState> _states = [];

    /// <summary>Times the swaps of successors. It is the same for every draw, and so adds no doubt.</summary>
    private readonly EvenSequence _laterSwaps = new(Math.Sqrt(2));

    /// <summary>By step: the sums over one unit's paths at the usage in hand, and over its usage too.</summary>
    private readonly PathSums[] _atUsage;
    private readonly PathSums[] _overUsage;

    /// <summary>By step: the square of a unit's mean spares at each usage, averaged over usage.</summary>
    private readonly double[] _meanSquared;

    public MinimalRepairSteps(
        DemandModel model,
        DemandDraw draw,
        FleetState fleet,
        UnitGroup[] groups,
        double[] edges,
        HazardGrid grid
    )
    {
        _model = model;
        _draw = draw;
        _groups = groups;
        _calendar = draw.CalendarFactors(edges, model.OpeningDays);
        _repairSize = model.Sets.Mean * draw.SetFactor;
        _atUsage = new PathSums[_calendar.Length];
        _overUsage = new PathSums[_calendar.Length];
        _meanSquared = new double[_calendar.Length];

        _hazard = new RemovalHazard(draw, model.Swaps, fleet.ReplaceAtAge, grid);

        // The table would hide an endless hazard, and this refuses one.
        MinimalRepair.RequireFinite(draw.Life, Math.Min(grid.OldestAge, fleet.ReplaceAtAge));
    }

    /// <summary>By each edge of the steps, starting with nothing at day 0.</summary>
    public DemandMoments[] Cumulative()
    {
        var total = new DemandMoments[_calendar.Length + 1];
        foreach (var group in _groups)
        {
            var successorFactor = group.SuccessorFactor(_draw.Risks);
            foreach (var kind in group.Kinds)
            {
                FollowKind(group, kind, successorFactor);
                for (var step = 0; step < _calendar.Length; step++)
                {
                    total[step + 1] = total[step + 1].Plus(SparesBy(step, group), kind.Count);
                }
            }

            for (var edge = 1; edge < total.Length; edge++)
            {
                total[edge] = total[edge].Plus(_draw.AtPlainRates(group.PartUsageBy(edge)), 1);
            }
        }

        return total;
    }

    private void FollowKind(UnitGroup group, UnitKind kind, double successorFactor)
    {
        FindStates(kind, group.FactorOf(kind, _draw.Risks), successorFactor);
        Array.Clear(_overUsage);
        Array.Clear(_meanSquared);

        for (var node = 0; node < group.Spread.Nodes.Length; node++)
        {
            var course = new Course(group, kind.UsageScale * group.Spread.Nodes[node], successorFactor);
            Array.Clear(_atUsage);
            foreach (var state in _states)
            {
                FollowPaths(state, course);
            }

            var weight = group.Spread.Weights[node];
            for (var step = 0; step < _calendar.Length; step++)
            {
                var mean = SparesOf(_atUsage[step].Failures, _atUsage[step].Swaps, group);
                _overUsage[step] = _overUsage[step].Plus(_atUsage[step], weight);
                _meanSquared[step] += weight * mean * mean;
            }
        }
    }

    /// <summary>Past the cover, a unit may have been swapped unseen; its unseen failures change nothing.</summary>
    private void FindStates(UnitKind kind, double factor, double successorFactor)
    {
        _states.Clear();
        var age = kind.Age + kind.UnseenUsage;
        var mayHaveBeenSwapped = kind.UnseenUsage > 0 && _hazard.Total(kind.Age, age, factor: 0) > 0;
        if (!mayHaveBeenSwapped)
        {
            _states.Add(new UnitState(1, age, factor));
            return;
        }

        // The unit last seen comes first, and its successors follow.
        UnseenRenewals.Find(kind, factor: 0, successorFactor: 0, _hazard, _states);
        for (var i = 0; i < _states.Count; i++)
        {
            _states[i] = _states[i] with { Factor = i == 0 ? factor : successorFactor };
        }

        _states.RemoveAll(state => state.Chance < Negligible);
    }

    /// <summary>One path on which no habit swaps the unit now in place, and the rest at even quantiles.</summary>
    private void FollowPaths(UnitState state, Course course)
    {
        var lastAge = Math.Min(_hazard.ReplaceAtAge, state.Age + course.UsageBy(_calendar.Length));
        var habit = _model.Swaps?.CumulativeHazard(lastAge) - _model.Swaps?.CumulativeHazard(state.Age) ?? 0;
        var swapChance = 1 - Math.Exp(-_draw.SwapFactor * Math.Max(0, habit));
        var staysChance = 1 - swapChance;

        // Behind a declared swap the successors still have their habit, which one path would not cover.
        var hasSuccessors = _model.Swaps is not null && lastAge >= _hazard.ReplaceAtAge;
        var stayingPaths = hasSuccessors ? PathsFor(staysChance) : 1;
        for (var path = 0; path < stayingPaths; path++)
        {
            Follow(state, course, _hazard.ReplaceAtAge, state.Chance * staysChance / stayingPaths);
        }

        var paths = PathsFor(swapChance);
        for (var path = 0; path < paths; path++)
        {
            var swapAge = SwapAge(state.Age, quantile: swapChance * (path + 0.5) / paths);
            Follow(state, course, swapAge, state.Chance * swapChance / paths);
        }
    }

    private static int PathsFor(double chance) =>
        chance < Negligible ? 0 : Math.Max(2, (int)Math.Ceiling(PathsForCertainSwap * chance));

    private void Follow(UnitState state, Course course, double swapAge, double weight)
    {
        var (_, age, factor) = state;
        double failures = 0;
        var swaps = 0;
        for (var step = 0; step < _calendar.Length; step++)
        {
            var usage = course.UsageBy(step + 1) - course.UsageBy(step);
            while (usage > 0 && age + usage >= swapAge)
            {
                var run = Math.Max(0, swapAge - age);
                failures += factor * _calendar[step] * (_hazard.At(age + run) - _hazard.At(age));
                usage -= run;
                swaps++;
                DemandLimits.CheckSwaps(swaps);

                age = 0;
                factor = course.SuccessorFactor;
                swapAge = SwapAge(age, _laterSwaps.Next());
            }

            failures += factor * _calendar[step] * (_hazard.At(age + usage) - _hazard.At(age));
            age += usage;

            var spares = SparesOf(failures, swaps, course.Group);
            _atUsage[step] = _atUsage[step].Plus(new PathSums(failures, swaps, spares * spares), weight);
        }
    }

    /// <summary>A quantile of the age at which a unit of this age is swapped, by habit or as declared.</summary>
    private double SwapAge(double age, double quantile)
    {
        if (_model.Swaps is not { } habit)
        {
            return _hazard.ReplaceAtAge;
        }

        var furtherHazard = -Math.Log(1 - quantile) / _draw.SwapFactor;
        return Math.Min(_hazard.ReplaceAtAge, habit.AgeAt(habit.CumulativeHazard(age) + furtherHazard));
    }

    private double SparesOf(double failures, double swaps, UnitGroup group) =>
        failures * _repairSize + swaps * group.PartsInUnit;

    /// <summary>
    /// One unit's variance is that of a compound Poisson count, plus that of its mean over paths and usage, plus what
    /// it shares in usage with the other units of its vehicle.
    /// </summary>
    private DemandMoments SparesBy(int step, UnitGroup group)
    {
        var (failures, swaps, squaredSpares) = _overUsage[step];
        var mean = SparesOf(failures, swaps, group);

        var withinPaths = failures * (_model.Sets.Variance + _repairSize * _repairSize);
        var betweenPaths = squaredSpares - mean * mean;
        var shared = (group.UnitsOnVehicle - 1) * (_meanSquared[step] - mean * mean);
        var variance = withinPaths + Math.Max(0, betweenPaths + shared);
        return new DemandMoments(failures, failures * _repairSize, swaps * group.PartsInUnit, Other: 0, variance);
    }

    /// <summary>What lies ahead of a unit, at one amount of usage.</summary>
    private readonly record struct Course(UnitGroup Group, double UsageScale, double SuccessorFactor)
    {
        public double UsageBy(int edge) => UsageScale * Group.Usage[edge];
    }

    /// <summary>Weighted sums over paths: of expected failures, of swaps, and of the square of their spares.</summary>
    private readonly record struct PathSums(double Failures, double Swaps, double SquaredSpares)
    {
        public PathSums Plus(PathSums other, double weight) =>
            new(
                Failures + weight * other.Failures,
                Swaps + weight * other.Swaps,
                SquaredSpares + weight * other.SquaredSpares
            );
    }
}
