using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>What a row adds to the likelihood.</summary>
internal enum ContributionKind
{
    /// <summary>ln f at a failure.</summary>
    Density,

    /// <summary>ln S at a survivor's age, or with a negative weight at a late entry.</summary>
    Survival,

    /// <summary>ln(S(start) − S(end)).</summary>
    Interval,
}

/// <summary>
/// The rows of one <see cref="ContributionKind"/>, laid out for vector arithmetic. Only intervals have ends. The
/// columns are the intercept's ones, and then the design's.
/// </summary>
internal sealed record AcceleratedLifeRows(
    ContributionKind Kind,
    double[] LogAges,
    double[] LogEnds,
    double[] Weights,
    double[][] Columns
)
{
    /// <summary>A stride above 1 takes every so many rows, for a quick first fit.</summary>
    public static AcceleratedLifeRows[] Of(Lifetime[] lives, DesignMatrix design, int stride)
    {
        var failures = new RowCollector();
        var survivals = new RowCollector();
        var intervals = new RowCollector();
        for (var row = 0; row < lives.Length; row += stride)
        {
            var life = lives[row];
            var saysNothing = life.Count == 0 || (life.IsSurvivor && life.Lower == life.Entry);
            if (saysNothing)
            {
                continue;
            }

            var collector = life switch
            {
                { IsExact: true } => failures,
                { IsSurvivor: true } => survivals,
                _ => intervals,
            };
            collector.Add(row, life.LastAlive, life.Count);
            if (life.Entry > 0)
            {
                survivals.Add(row, life.Entry, -life.Count);
            }
        }

        double[] logEnds = [.. intervals.Rows.Select(row => Math.Log(lives[row].Upper))];
        return
        [
            failures.Build(ContributionKind.Density, design, []),
            survivals.Build(ContributionKind.Survival, design, []),
            intervals.Build(ContributionKind.Interval, design, logEnds),
        ];
    }

    public AcceleratedLifeRows WithInterceptOnly() => this with { Columns = Columns[..1] };

    private sealed class RowCollector
    {
        private readonly List<double> _ages = [];
        private readonly List<double> _weights = [];

        public List<int> Rows { get; } = [];

        public void Add(int row, double age, double weight)
        {
            Rows.Add(row);
            _ages.Add(age);
            _weights.Add(weight);
        }

        public AcceleratedLifeRows Build(ContributionKind kind, DesignMatrix design, double[] logEnds)
        {
            double[] logAges = [.. _ages];
            VectorMath.Log(logAges, logAges);

            var ones = new double[Rows.Count];
            Array.Fill(ones, 1);
            return new AcceleratedLifeRows(kind, logAges, logEnds, [.. _weights], [ones, .. design.Gather([.. Rows])]);
        }
    }
}
