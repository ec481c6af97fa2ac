using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Scan;

/// <summary>A cohort's failures, and those that it would have had at the rate of the rest.</summary>
/// <param name="Variance">Of ln(expected), since the rest's failures are few too.</param>
internal readonly record struct Excess(double Observed, double Expected, double Variance);

/// <summary>
/// Holds some parts against the rest, in a Poisson model whose rate is the product of a factor for the band of age, one
/// for the period, one for spares, and a ratio for those parts. What moves the whole fleet thus blames no cohort.
/// </summary>
/// <remarks>
/// The bands' factors are free, as in Cox's regression. The others are gamma variables about 1, since free ones would
/// explain away any first few claims.
/// </remarks>
internal sealed class Contrast
{
    /// <summary>A lesser ratio is within what production months and depots usually differ by.</summary>
    public const double LeastRatio = 2;

    /// <summary>Where the rest have had no failure at these ages, the likelihood would rise without end.</summary>
    public const double MostRatio = 64;

    /// <summary>The gamma shape of the factor for spares, which may well fail twice or half as often.</summary>
    private const double KindShape = 1;

    /// <summary>In log-likelihood. A fit that stops short only understates the evidence by about as much.</summary>
    private const double Tolerance = 0.003;

    private const int MostSteps = 100;

    /// <summary>The ratios that the evidence is averaged over.</summary>
    private static readonly double[] Ratios = [LeastRatio, 4, 8, 16, 32, MostRatio];

    /// <summary>The gamma shapes of the periods' factors: for a calm, a restless and a changing fleet.</summary>
    private static readonly double[] PeriodShapes = [10, 2, 0.5];

    private readonly CohortTable _table;
    private readonly Cell[] _cells;
    private readonly double _observed;
    private readonly double _periodShape;
    private readonly Factor _bands;
    private readonly Factor _periods;
    private readonly Factor _kinds;

    /// <param name="inside">Those of all the parts that are held against the others.</param>
    public Contrast(CohortTable table, StratumTotals all, StratumTotals inside, double periodShape)
    {
        _table = table;
        _periodShape = periodShape;
        _observed = inside.Failures.Sum();
        (_bands, _periods, _kinds) = (new Factor(table.Bands), new Factor(table.Periods), new Factor(2));

        var cells = new List<Cell>();
        for (var stratum = 0; stratum < all.Usage.Length; stratum++)
        {
            if (all.Usage[stratum] > 0)
            {
                var rest = Math.Max(0, all.Usage[stratum] - inside.Usage[stratum]);
                var cell = new Cell(
                    table.BandOf(stratum),
                    table.PeriodOf(stratum),
                    CohortTable.KindOf(stratum),
                    rest,
                    inside.Usage[stratum]
                );
                cells.Add(cell);
                _bands.Failures[cell.Band] += all.Failures[stratum];
                _periods.Failures[cell.Period] += all.Failures[stratum];
                _kinds.Failures[cell.Kind] += all.Failures[stratum];
            }
        }

        _cells = [.. cells];
    }

    public double PeriodShape => _periodShape;

    /// <summary>All parts alike, fitted with the likeliest size of the periods' factors.</summary>
    public static Contrast OfAll(CohortTable table, StratumTotals all) =>
        PeriodShapes
            .Select(shape => new Contrast(table, all, new StratumTotals(table), shape))
            .MaxBy(one => one.Fit(ratio: 1))!;

    /// <summary>The rest's failures per unit of usage in each stratum, by the latest fit.</summary>
    public double[] Rates() =>
        [
            .. Enumerable
                .Range(0, 2 * _table.Periods * _table.Bands)
                .Select(stratum => Rate(_table.BandOf(stratum), _table.PeriodOf(stratum), CohortTable.KindOf(stratum))),
        ];

    /// <summary>The log Bayes factor for a ratio that is at least twice the usual one.</summary>
    public double Evidence(double usualRatio = 1)
    {
        var asUsual = Fit(usualRatio);
        var worse = Ratios.Select(ratio => Fit(usualRatio * ratio)).Aggregate(LogMath.Add);
        return worse - Math.Log(Ratios.Length) - asUsual;
    }

    /// <summary>Fits the ratio too.</summary>
    public Excess Measure()
    {
        Fit(ratio: null);

        var expected = new double[_table.Bands];
        var ofRest = new double[_table.Bands];
        foreach (var cell in _cells)
        {
            expected[cell.Band] += cell.Inside * Rate(cell);
            ofRest[cell.Band] += cell.Rest * Rate(cell);
        }

        // Each band is a binomial split of its failures, and 1 ÷ observed of the variance is the cohort's own.
        var ratio = RatioGiven(expected.Sum());
        var information = expected
            .Zip(ofRest, (own, rest) => own > 0 ? ratio * own * rest / (ratio * own + rest) : 0)
            .Sum();
        var variance = 1 / Math.Max(information, 0.5) - 1 / Math.Max(_observed, 0.5);
        return new Excess(_observed, expected.Sum(), Math.Max(0, variance));
    }

    private double RatioGiven(double expected) =>
        expected > 0 ? Math.Clamp(_observed / expected, 1 / MostRatio, MostRatio) : 1;

    private double Rate(Cell cell) => Rate(cell.Band, cell.Period, cell.Kind);

    private double Rate(int band, int period, int kind) =>
        _bands.Values[band] * _periods.Values[period] * _kinds.Values[kind];

    /// <summary>Fits one factor after another, from where the last fit ended, and returns the log-likelihood.</summary>
    /// <param name="ratio">Null to fit it too.</param>
    private double Fit(double? ratio)
    {
        var present = ratio ?? 1;
        var logLikelihood = double.NegativeInfinity;
        for (var step = 0; step < MostSteps; step++)
        {
            foreach (var cell in _cells)
            {
                _bands.Exposure[cell.Band] +=
                    cell.Usage(present) * _periods.Values[cell.Period] * _kinds.Values[cell.Kind];
            }

            _bands.Update(shape: 0);
            foreach (var cell in _cells)
            {
                _kinds.Exposure[cell.Kind] +=
                    cell.Usage(present) * _bands.Values[cell.Band] * _periods.Values[cell.Period];
            }

            _kinds.Update(KindShape);
            foreach (var cell in _cells)
            {
                _periods.Exposure[cell.Period] +=
                    cell.Usage(present) * _bands.Values[cell.Band] * _kinds.Values[cell.Kind];
            }

            var last = logLikelihood;
            logLikelihood =
                _observed * Math.Log(present)
                + _bands.LogWeight(shape: 0)
                + _kinds.LogWeight(KindShape)
                + _periods.LogMarginal(_periodShape);
            _periods.Update(_periodShape);
            if (!(logLikelihood - last > Tolerance))
            {
                break;
            }

            present = ratio ?? RatioGiven(_cells.Sum(cell => cell.Inside * Rate(cell)));
        }

        return logLikelihood;
    }

    private readonly record struct Cell(int Band, int Period, int Kind, double Rest, double Inside)
    {
        public double Usage(double ratio) => Rest + ratio * Inside;
    }

    /// <summary>A multiplier for each level, with a gamma prior of mean 1. A shape of 0 leaves it free.</summary>
    private sealed class Factor(int levels)
    {
        public double[] Failures { get; } = new double[levels];

        /// <summary>The failures that each level would have with a multiplier of 1. An update empties it.</summary>
        public double[] Exposure { get; } = new double[levels];

        public double[] Values { get; } = [.. Enumerable.Repeat(1.0, levels)];

        public void Update(double shape)
        {
            for (var level = 0; level < levels; level++)
            {
                Values[level] = Failures[level] + shape > 0 ? (Failures[level] + shape) / (Exposure[level] + shape) : 0;
            }

            Array.Clear(Exposure);
        }

        /// <summary>Σ (failures + shape) ln value − shape × value</summary>
        public double LogWeight(double shape) =>
            Values
                .Zip(Failures, (value, failures) =>
                    value > 0 ? (failures + shape) * Math.Log(value) - shape * value : 0
                )
                .Sum();

        /// <summary>With the multipliers integrated out.</summary>
        public double LogMarginal(double shape) =>
            Failures
                .Zip(Exposure, (failures, exposure) =>
                    Experience.LogRatioOfOwnRate(new Experience(failures, exposure), 1 / shape) - exposure
                )
                .Sum();
    }
}
