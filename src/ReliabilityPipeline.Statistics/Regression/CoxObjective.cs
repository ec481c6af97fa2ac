using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>
/// The baseline's cumulative hazard at each age of failure, for a unit whose standardised terms are 0.
/// </summary>
internal sealed record CoxBaseline(double[] Ages, double[] CumulativeHazards);

/// <summary>
/// Cox's partial likelihood with Efron's rule for ties. A row with a count is that many units. Its derivatives are
/// those of a Poisson regression on each row's expected failures, plus a term for each age of failure, so that the
/// work of a row is linear in the terms during the pass over the risk sets.
/// </summary>
internal sealed class CoxObjective : OnePassObjective
{
    /// <summary>More tied failures are taken in this many equal steps, which changes no printed digit.</summary>
    private const int MaxTieSteps = 1_000_000;

    /// <summary>All by row, in order of the age at which the row leaves.</summary>
    private readonly double[][] _columns;
    private readonly double[] _counts;
    private readonly double[] _failures;

    /// <summary>Each row is at risk at the ages of failure from its first step to just before its end step.</summary>
    private readonly int[] _firstStep;
    private readonly int[] _endStep;

    /// <summary>The rows that enter after some failure, the latest first.</summary>
    private readonly int[] _lateRows;

    private readonly double[] _failureAges;
    private readonly double[] _risks;
    private readonly double[] _hazards;

    /// <summary>By step, the part of its hazard that its own failures escape under Efron's rule.</summary>
    private readonly double[] _tieRelief;

    /// <summary>A stride above 1 takes every so many rows, for a quick first fit.</summary>
    public CoxObjective(Lifetime[] lives, DesignMatrix design, int stride, CancellationToken cancellation)
        : base(cancellation)
    {
        var rows = RowsInOrder(lives, stride);
        _columns = design.Gather(rows);
        _counts = new double[rows.Length];
        _failures = new double[rows.Length];
        _firstStep = new int[rows.Length];
        _endStep = new int[rows.Length];
        _risks = new double[rows.Length];

        _failureAges = Lay(lives, rows);
        _hazards = new double[_failureAges.Length + 1];
        _tieRelief = new double[_failureAges.Length];

        var late = Enumerable.Range(0, rows.Length).Where(row => _firstStep[row] > 0);
        _lateRows = [.. late.OrderByDescending(row => _firstStep[row])];
    }

    /// <summary>Ask for it before any <see cref="Weighted"/> pass, which overwrites the hazards.</summary>
    public CoxBaseline BaselineAt(double[] point)
    {
        // The last pass leaves its hazards behind.
        Value(point);
        return new CoxBaseline(_failureAges, _hazards[1..]);
    }

    /// <summary>
    /// By age of failure: the share that had failed before it, by Kaplan and Meier, less its mean over the failures.
    /// </summary>
    public double[] CentredShares()
    {
        var failures = new double[_failureAges.Length];
        var joining = new double[_failureAges.Length + 1];
        for (var row = 0; row < _counts.Length; row++)
        {
            joining[_firstStep[row]] += _counts[row];
            joining[_endStep[row]] -= _counts[row];
            if (_failures[row] > 0)
            {
                failures[_endStep[row] - 1] += _failures[row];
            }
        }

        var shares = new double[failures.Length];
        double atRisk = 0;
        double survival = 1;
        for (var step = 0; step < shares.Length; step++)
        {
            shares[step] = 1 - survival;
            atRisk += joining[step];
            survival *= 1 - failures[step] / atRisk;
        }

        var mean = TensorPrimitives.Dot<double>(shares, failures) / TensorPrimitives.Sum<double>(failures);
        TensorPrimitives.Subtract(shares, mean, shares);
        return shares;
    }

    /// <summary>The derivatives at a point, with what each age of failure adds to them times its weight.</summary>
    public ValueAndDerivatives Weighted(double[] point, double[] weightByStep)
    {
        // The last pass leaves its risks behind.
        Value(point);
        return Derivatives(new LikelihoodSums(point.Length), weightByStep);
    }

    protected override ValueAndDerivatives Evaluate(double[] point)
    {
        var sums = SumBlocks(_counts.Length, point.Length, (total, block) => AddPredictors(total, block, point));
        return Derivatives(sums, weightByStep: null);
    }

    /// <summary>A unit is at risk after its entry, so one that leaves at its entry never is.</summary>
    private static int[] RowsInOrder(Lifetime[] lives, int stride)
    {
        var watched = new List<int>(lives.Length / stride + 1);
        var exits = new List<double>(watched.Capacity);
        for (var row = 0; row < lives.Length; row += stride)
        {
            if (lives[row].Count > 0 && lives[row].Lower > lives[row].Entry)
            {
                watched.Add(row);
                exits.Add(lives[row].Lower);
            }
        }

        return Array.ConvertAll(AgeOrder.Of([.. exits]), place => watched[place]);
    }

    private ValueAndDerivatives Derivatives(LikelihoodSums sums, double[]? weightByStep)
    {
        var terms = _columns.Length;
        AddRiskSets(sums, weightByStep);
        sums.Add(SumBlocks(_counts.Length, terms, (total, block) => AddExpectedFailures(total, block, weightByStep)));
        return sums.ToDerivatives(terms);
    }

    /// <summary>Fills the arrays by row, and gives the distinct ages of failure.</summary>
    private double[] Lay(Lifetime[] lives, int[] rows)
    {
        var ages = new List<double>();
        var exits = new double[rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            var life = lives[rows[i]];
            exits[i] = life.Lower;
            _counts[i] = life.Count;
            _failures[i] = life.IsExact ? life.Count : 0;

            // Every failure before this row's entry is in the list by now.
            var found = life.Entry > 0 ? ages.BinarySearch(life.Entry) : ~0;
            _firstStep[i] = found < 0 ? ~found : found + 1;
            if (life.IsExact && (ages.Count == 0 || life.Lower > ages[^1]))
            {
                ages.Add(life.Lower);
            }
        }

        var steps = 0;
        for (var i = 0; i < rows.Length; i++)
        {
            while (steps < ages.Count && ages[steps] <= exits[i])
            {
                steps++;
            }

            _endStep[i] = steps;
        }

        return [.. ages];
    }

    private void AddPredictors(LikelihoodSums sums, Range block, double[] point)
    {
        var risks = _risks.AsSpan(block);
        risks.Clear();
        for (var term = 0; term < point.Length; term++)
        {
            TensorPrimitives.MultiplyAdd(_columns[term].AsSpan(block), point[term], risks, risks);
        }

        sums.Value += TensorPrimitives.Dot<double>(risks, _failures.AsSpan(block));
        VectorMath.Exp(risks, risks);
        TensorPrimitives.Multiply(risks, _counts.AsSpan(block), risks);
    }

    /// <summary>From the oldest failure to the youngest, as rows join the risk set and late entries leave it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRiskSets(LikelihoodSums sums, double[]? weightByStep)
    {
        var atRisk = new RiskSum(_columns);
        var tied = new RiskSum(_columns);
        var nextRow = _risks.Length - 1;
        var nextLate = 0;
        for (var step = _failureAges.Length - 1; step >= 0; step--)
        {
            tied.Clear();
            double failures = 0;
            for (; nextRow >= 0 && _endStep[nextRow] > step; nextRow--)
            {
                atRisk.Add(nextRow, _risks[nextRow]);
                if (_failures[nextRow] > 0)
                {
                    tied.Add(nextRow, _risks[nextRow]);
                    failures += _failures[nextRow];
                }
            }

            for (; nextLate < _lateRows.Length && _firstStep[_lateRows[nextLate]] > step; nextLate++)
            {
                atRisk.Add(_lateRows[nextLate], -_risks[_lateRows[nextLate]]);
            }

            AddFailures(sums, step, failures, weightByStep?[step] ?? 1, atRisk, tied);
        }

        for (var step = 1; step < _hazards.Length; step++)
        {
            _hazards[step] += _hazards[step - 1];
        }
    }

    /// <summary>The k-th of d tied failures meets the risk set less a share f = k/d of the tied rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFailures(
        LikelihoodSums sums,
        int step,
        double failures,
        double stepWeight,
        RiskSum atRisk,
        RiskSum tied
    )
    {
        var parts = (int)Math.Min(Math.Ceiling(failures), MaxTieSteps);
        var weight = stepWeight * failures / parts;
        double hazard = 0;
        double relief = 0;

        // Σ 1/D², Σ f/D² and Σ f²/D², with D the total risk that each failure meets.
        double ofWhole = 0;
        double ofBoth = 0;
        double ofTied = 0;
        for (var k = 0; k < parts; k++)
        {
            var share = (double)k / parts;
            var total = atRisk.Total - share * tied.Total;
            sums.Value -= weight * Math.Log(total);
            hazard += weight / total;
            relief += weight * share / total;

            var inverseSquare = weight / (total * total);
            ofWhole += inverseSquare;
            ofBoth += share * inverseSquare;
            ofTied += share * share * inverseSquare;
        }

        _hazards[step + 1] = hazard;
        _tieRelief[step] = relief;
        for (var i = 0; i < _columns.Length; i++)
        {
            var timesWhole = ofWhole * atRisk.ByTerm[i] - ofBoth * tied.ByTerm[i];
            var timesTied = ofTied * tied.ByTerm[i] - ofBoth * atRisk.ByTerm[i];
            var hessianRow = sums.Hessian[i];
            for (var j = 0; j <= i; j++)
            {
                hessianRow[j] += timesWhole * atRisk.ByTerm[j] + timesTied * tied.ByTerm[j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExpectedFailures(LikelihoodSums sums, Range block, double[]? weightByStep)
    {
        var (from, length) = block.GetOffsetAndLength(_risks.Length);
        Span<double> excess = stackalloc double[length];
        Span<double> minusExpected = stackalloc double[length];
        for (var i = 0; i < length; i++)
        {
            var row = from + i;
            var relief = _failures[row] > 0 ? _tieRelief[_endStep[row] - 1] : 0;
            var expected = _risks[row] * (_hazards[_endStep[row]] - _hazards[_firstStep[row]] - relief);
            var weight = _failures[row] > 0 ? weightByStep?[_endStep[row] - 1] ?? 1 : 0;
            excess[i] = weight * _failures[row] - expected;
            minusExpected[i] = -expected;
        }

        sums.AddLinear(_columns, from, excess, minusExpected);
    }
}
