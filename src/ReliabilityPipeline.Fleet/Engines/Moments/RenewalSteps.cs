using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>
/// The mean and variance of a fleet's cumulative demand under one draw after another. Not for use by several threads.
/// </summary>
internal sealed class RenewalSteps
{
    private readonly DemandModel _model;
    private readonly FleetState _fleet;

    private readonly UnitGroup[] _groups;
    private readonly int _steps;
    private readonly double[] _edges;
    private readonly HazardGrid _grid;
    private readonly FirstRemovals _first;

    /// <summary>
    /// By kind, then step: one unit's expected removals so far, and their square, averaged over usage.
    /// </summary>
    private readonly double[] _mean;
    private readonly double[] _meanSquared;

    /// <summary>By step: the group's removals so far, averaged over usage.</summary>
    private readonly RemovalSums[] _sums;

    /// <summary>By kind: its first removals so far, and the steps that their successors have run.</summary>
    private readonly double[] _gone;
    private readonly double[] _successorSteps;

    // Those of the draw in hand.
    private DemandDraw _draw = null!;
    private double[] _calendar = [];
    private RemovalHazard _hazard = null!;
    private SuccessorRenewals _renewals = null!;

    public RenewalSteps(DemandModel model, FleetState fleet, UnitGroup[] groups, double[] edges, HazardGrid grid)
    {
        _model = model;
        _fleet = fleet;
        _groups = groups;
        _edges = edges;
        _grid = grid;
        _steps = edges.Length - 1;

        var mostKinds = groups.Length == 0 ? 0 : groups.Max(group => group.Kinds.Length);
        _first = new FirstRemovals(mostKinds, _steps);
        _mean = new double[mostKinds * _steps];
        _meanSquared = new double[mostKinds * _steps];
        _sums = new RemovalSums[_steps];
        _gone = new double[mostKinds];
        _successorSteps = new double[mostKinds];
    }

    /// <summary>By each edge of the steps, starting with nothing at day 0.</summary>
    public DemandMoments[] Cumulative(DemandDraw draw)
    {
        _draw = draw;
        _calendar = draw.CalendarFactors(_edges, _model.OpeningDays);
        _hazard = new RemovalHazard(draw, _model.Swaps, _fleet.ReplaceAtAge, _grid);
        _renewals = new SuccessorRenewals(_hazard, _calendar);

        var total = new DemandMoments[_steps + 1];
        foreach (var group in _groups)
        {
            CountRemovals(group);
            for (var step = 0; step < _steps; step++)
            {
                total[step + 1] = total[step + 1].Plus(SparesBy(step, group), 1);
            }
        }

        return total;
    }

    private void CountRemovals(UnitGroup group)
    {
        var successorFactor = group.SuccessorFactor(_draw.Risks);
        _first.StartOn(group, _draw.Risks, successorFactor, _hazard);
        Array.Clear(_mean, 0, group.Kinds.Length * _steps);
        Array.Clear(_meanSquared, 0, group.Kinds.Length * _steps);
        Array.Clear(_sums);

        for (var node = 0; node < group.Spread.Nodes.Length; node++)
        {
            var usageScale = group.Spread.Nodes[node];
            _renewals.Clear();
            _first.AddTo(_renewals, _hazard, _calendar, group.Usage, usageScale);
            if (_fleet.Renews)
            {
                _renewals.AddSuccessors(group.Usage, usageScale, successorFactor);
            }

            Accumulate(group, group.Spread.Weights[node]);
        }
    }

    /// <summary>
    /// The variance needs each kind's own mean. The group's later removals are shared among its kinds by how long
    /// their successors have run, which saves a renewal equation for each kind.
    /// </summary>
    private void Accumulate(UnitGroup group, double weight)
    {
        var kinds = group.Kinds;
        Array.Clear(_gone, 0, kinds.Length);
        Array.Clear(_successorSteps, 0, kinds.Length);
        RemovalSums soFar = default;
        for (var step = 0; step < _steps; step++)
        {
            soFar = soFar.Plus(
                new RemovalSums(_renewals.Failures[step], _renewals.Swaps[step], _renewals.Pairs[step]),
                1
            );
            _sums[step] = _sums[step].Plus(soFar, weight);

            double allGone = 0;
            double allSuccessorSteps = 0;
            for (var k = 0; k < kinds.Length; k++)
            {
                var going = _first.ChanceOf(k, step);
                _successorSteps[k] += _gone[k] + going / 2;
                _gone[k] += going;
                allGone += kinds[k].Count * _gone[k];
                allSuccessorSteps += kinds[k].Count * _successorSteps[k];
            }

            var laterPerStep = allSuccessorSteps > 0 ? (soFar.Removals - allGone) / allSuccessorSteps : 0;
            for (var k = 0; k < kinds.Length; k++)
            {
                var mean = _gone[k] + laterPerStep * _successorSteps[k];
                _mean[k * _steps + step] += weight * mean;
                _meanSquared[k * _steps + step] += weight * mean * mean;
            }
        }
    }

    /// <summary>
    /// Var N = E[N (N − 1)] + E N − (E N)² for each unit, plus what the units of a vehicle share in usage.
    /// </summary>
    private double VarianceOfRemovals(int step, UnitGroup group)
    {
        var variance = 2 * _sums[step].Pairs + _sums[step].Removals;
        for (var k = 0; k < group.Kinds.Length; k++)
        {
            var squaredMean = _mean[k * _steps + step] * _mean[k * _steps + step];
            var fromUsage = _meanSquared[k * _steps + step] - squaredMean;
            variance += group.Kinds[k].Count * ((group.UnitsOnVehicle - 1) * fromUsage - squaredMean);
        }

        return Math.Max(0, variance);
    }

    /// <summary>A compound sum: Var = (mean size)² Var N + E N × the variance of a size.</summary>
    private DemandMoments SparesBy(int step, UnitGroup group)
    {
        var sums = _sums[step];
        var repairSize = _model.Sets.Mean * _draw.SetFactor;
        var forRepairs = sums.Failures * repairSize;
        var forSwaps = sums.Swaps * group.PartsInUnit;

        var meanSize = sums.Removals > 0 ? (forRepairs + forSwaps) / sums.Removals : 0;
        var squaredSizes =
            sums.Failures * (_model.Sets.Variance + repairSize * repairSize) + forSwaps * group.PartsInUnit;
        var variance = meanSize * meanSize * (VarianceOfRemovals(step, group) - sums.Removals) + squaredSizes;

        var timed = new DemandMoments(sums.Failures, forRepairs, forSwaps, Other: 0, variance);
        return timed.Plus(_draw.AtPlainRates(group.PartUsageBy(step + 1)), 1);
    }

    private readonly record struct RemovalSums(double Failures, double Swaps, double Pairs)
    {
        public double Removals => Failures + Swaps;

        public RemovalSums Plus(RemovalSums other, double weight) =>
            new(Failures + weight * other.Failures, Swaps + weight * other.Swaps, Pairs + weight * other.Pairs);
    }
}
