using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>Walks through the ages at which units enter or leave observation, from the youngest.</summary>
internal sealed class RiskSetChanges
{
    private readonly Column[] _columns;

    public RiskSetChanges(LikelihoodTerms terms)
    {
        _columns =
        [
            new Column(terms.Entries.Ages, terms.Entries.Weights, sign: -1),
            new Column(terms.Failures.Ages, terms.Failures.Weights, sign: 1),
            new Column(terms.Survivors.Ages, terms.Survivors.Weights, sign: 1),
            new Column(terms.IntervalEnds, terms.IntervalStarts.Weights, sign: 1),
        ];
        AtStart = _columns.Sum(column => column.TotalLeaving);
    }

    /// <summary>The units that were watched from new.</summary>
    public double AtStart { get; }

    /// <param name="age">The age of the next change.</param>
    /// <param name="leaving">The units that leave at it; negative for units that enter.</param>
    /// <returns>False once all the changes have been taken.</returns>
    public bool TryTakeNext(out double age, out double leaving)
    {
        var youngest = _columns[0];
        foreach (var column in _columns)
        {
            if (column.NextAge < youngest.NextAge)
            {
                youngest = column;
            }
        }

        age = youngest.NextAge;
        var hasChange = double.IsFinite(age);
        leaving = hasChange ? youngest.Take() : 0;
        return hasChange;
    }

    /// <summary>The changes of one kind, in order of age.</summary>
    private sealed class Column
    {
        private readonly double[] _ages;
        private readonly double[] _weights;
        private readonly int _sign;
        private int _next;

        public Column(Ages ages, double[] weights, int sign)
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
