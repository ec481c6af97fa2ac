using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>Walks through the ages at which units enter or leave observation, from the youngest.</summary>
internal sealed class RiskSetChanges
{
    private readonly ChangeQueue[] _queues;

    public RiskSetChanges(LikelihoodTerms terms)
    {
        _queues =
        [
            new ChangeQueue(terms.Entries.Ages, terms.Entries.Weights, sign: -1),
            new ChangeQueue(terms.Failures.Ages, terms.Failures.Weights, sign: 1),
            new ChangeQueue(terms.Survivors.Ages, terms.Survivors.Weights, sign: 1),
            new ChangeQueue(terms.IntervalEnds, terms.IntervalStarts.Weights, sign: 1),
        ];
        AtStart = _queues.Sum(queue => queue.TotalLeaving);
    }

    /// <summary>The units that were watched from new.</summary>
    public double AtStart { get; }

    /// <param name="age">The age of the next change.</param>
    /// <param name="leaving">The units that leave at it; negative for units that enter.</param>
    /// <returns>False once all the changes have been taken.</returns>
    public bool TryTakeNext(out double age, out double leaving)
    {
        var youngest = _queues[0];
        foreach (var queue in _queues)
        {
            if (queue.NextAge < youngest.NextAge)
            {
                youngest = queue;
            }
        }

        age = youngest.NextAge;
        var hasChange = double.IsFinite(age);
        leaving = hasChange ? youngest.Take() : 0;
        return hasChange;
    }

    /// <summary>The changes of one kind, in order of age.</summary>
    private sealed class ChangeQueue
    {
        private readonly double[] _ages;
        private readonly double[] _weights;
        private readonly int _sign;
        private int _next;

        public ChangeQueue(Ages ages, double[] weights, int sign)
        {
            var sorted = AgeOrder.Sorted(ages.Values, weights);
            _ages = sorted.Ages;
            _weights = sorted.Weights;
            _sign = sign;
        }

        public double TotalLeaving => _sign * _weights.Sum();

        /// <summary>Infinite when none is left.</summary>
        public double NextAge => _next < _ages.Length ? _ages[_next] : double.PositiveInfinity;

        public double Take()
        {
            var leaving = _sign * _weights[_next];
            _next++;
            return leaving;
        }
    }
}
