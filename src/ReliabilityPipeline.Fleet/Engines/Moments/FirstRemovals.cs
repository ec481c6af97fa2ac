using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>
/// When the units now in place leave, for one group after another. This is most of a forecast's arithmetic, so it takes
/// a vector of their states at a time. Not for use by several threads.
/// </summary>
internal sealed class FirstRemovals(int mostKinds, int steps)
{
    private const int Lanes = 4;

    private readonly List<UnitState> _ofKind = [];

    /// <summary>By kind, then step: one unit's chance of its first removal, at the usage in hand.</summary>
    private readonly double[] _chances = new double[mostKinds * steps];

    // The states of all the group's kinds, by column. States of no chance fill the last vector.
    private readonly List<int> _kinds = [];
    private readonly List<double> _inPlace = [];
    private readonly List<double> _ages = [];
    private readonly List<double> _factors = [];
    private readonly List<double> _units = [];
    private readonly List<double> _usageScales = [];

    public double ChanceOf(int kind, int step) => _chances[kind * steps + step];

    /// <summary>Finds the states that the group's units may be in under one draw.</summary>
    public void StartOn(UnitGroup group, RiskFactors risks, double successorFactor, RemovalHazard hazard)
    {
        ClearStates();
        for (var index = 0; index < group.Kinds.Length; index++)
        {
            var kind = group.Kinds[index];
            var factor = group.FactorOf(kind, risks);
            if (kind.UnseenUsage > 0)
            {
                _ofKind.Clear();
                UnseenRenewals.Find(kind, factor, successorFactor, hazard, _ofKind);
                foreach (var state in _ofKind)
                {
                    Add(index, kind, state);
                }
            }
            else
            {
                Add(index, kind, new UnitState(Chance: 1, kind.Age, factor));
            }
        }

        while (_kinds.Count % Lanes > 0)
        {
            Add(index: 0, group.Kinds[0], new UnitState(Chance: 0, Age: 0, Factor: 0));
        }
    }

    /// <summary>Adds all the units' first removals to each step, and notes each kind's own.</summary>
    /// <param name="usage">By each edge of the steps, before <paramref name="usageScale"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(
        SuccessorRenewals renewals,
        RemovalHazard hazard,
        double[] calendar,
        double[] usage,
        double usageScale
    )
    {
        Array.Clear(_chances);
        var (failures, swaps) = (renewals.Failures, renewals.Swaps);
        for (var first = 0; first < _kinds.Count; first += Lanes)
        {
            var kinds = CollectionsMarshal.AsSpan(_kinds).Slice(first, Lanes);
            var (startAge, factor, units) = (From(_ages, first), From(_factors, first), From(_units, first));
            var scale = usageScale * From(_usageScales, first);

            var survival = From(_inPlace, first);
            var age = startAge;
            var cumulative = hazard.At(age);
            for (var step = 0; step < calendar.Length; step++)
            {
                var older = startAge + scale * usage[step + 1];
                var reached = hazard.At(older);
                var (failure, swap) = hazard.Between(age, older, factor * calendar[step] * (reached - cumulative));
                failures[step] += Vector256.Sum(units * survival * failure);
                swaps[step] += Vector256.Sum(units * survival * swap);

                var going = survival * (failure + swap);
                _chances[kinds[0] * steps + step] += going[0];
                _chances[kinds[1] * steps + step] += going[1];
                _chances[kinds[2] * steps + step] += going[2];
                _chances[kinds[3] * steps + step] += going[3];

                survival *= Vector256<double>.One - (failure + swap);
                age = older;
                cumulative = reached;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> From(List<double> column, int first) =>
        Vector256.Create<double>(CollectionsMarshal.AsSpan(column)[first..]);

    private void Add(int index, UnitKind kind, UnitState state)
    {
        _kinds.Add(index);
        _inPlace.Add(state.Chance);
        _ages.Add(state.Age);
        _factors.Add(state.Factor);
        _units.Add(kind.Count);
        _usageScales.Add(kind.UsageScale);
    }

    private void ClearStates()
    {
        _kinds.Clear();
        _inPlace.Clear();
        _ages.Clear();
        _factors.Clear();
        _units.Clear();
        _usageScales.Clear();
    }
}
