using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>
/// The time until some characteristic has worn through what is left to it: R(t) = ∫ Π Fₖ(Dₖ − z) f(z) dz up to the
/// smallest Dₖ. Beyond that, the common effect alone has crossed a threshold.
/// </summary>
/// <param name="model">The wear process.</param>
/// <param name="wearToGo">By characteristic; infinite for one with no threshold. At least one must be finite.</param>
/// <param name="start">The part's present age, on which the rate of wear depends. The life counts from here.</param>
public sealed class WearLife(WearModel model, IReadOnlyList<double> wearToGo, double start = 0) : LifeDistribution
{
    /// <summary>The name of this distribution in a <see cref="ModelSpec"/>.</summary>
    public const string Family = "wear";

    /// <summary>The mean crossing is sought within this distance of 0, in log time: wide enough for any unit.</summary>
    private const double CrossingReach = 200;

    /// <summary>In log time. The crossing mainly starts other searches, so it need not be exact.</summary>
    private const double CrossingTolerance = 1e-6;

    /// <summary>The density is a central difference over this share of the age to each side.</summary>
    private const double DensityStep = 1e-4;

    /// <summary>Bounds on ln R that are this close agree, even where R is all but 1.</summary>
    private const double AbsoluteAgreement = 1e-9;

    /// <summary>So do bounds that differ by this share of ln R.</summary>
    private const double RelativeAgreement = 1e-6;

    /// <summary>Below this ln R the part has as good as failed, and either bound will do.</summary>
    private const double HopelessLogSurvival = -25;

    /// <summary>The common effect's density is negligible where its exponent, (ΔΛ − γz)² / 2z, passes this.</summary>
    private const double NegligibleExponent = 25;

    /// <summary>
    /// Past this drift the two terms of the log chance cancel beyond all precision, and the part counts as worn
    /// through.
    /// </summary>
    private const double MaxDrift = 1e12;

    /// <summary>Past this many standard deviations Φ rounds to 1.</summary>
    private const double CertainMargin = 8.5;

    /// <summary>
    /// The quadrature order on each side of the split, where the change of variable leaves a smooth integrand.
    /// </summary>
    private const int NodesPerSide = 32;

    private static readonly GaussLegendreRule Rule = new(0, 1, NodesPerSide);
    private static readonly double[] Nodes = Rule.Abscissas;
    private static readonly double[] Weights = Rule.Weights;

    /// <summary>The characteristics that have a threshold.</summary>
    private readonly int[] _limited = [.. Enumerable.Range(0, wearToGo.Count).Where(k => double.IsFinite(wearToGo[k]))];

    /// <summary>
    /// The wear model's parameters. They leave out the thresholds, so the life cannot be rebuilt from them.
    /// </summary>
    public override ModelSpec Spec
    {
        get
        {
            var parameters = model.Parameters(freeScale: true);
            return ModelSpec.Of(Family, [.. parameters.Select(pair => (pair.Key, (ParameterValue)pair.Value))]);
        }
    }

    /// <summary>
    /// The time from the start until the mean wear first reaches a threshold; 0 if one is reached already.
    /// </summary>
    /// <exception cref="InvalidInputException">No characteristic has a finite threshold.</exception>
    public double MeanCrossing
    {
        get
        {
            var isKnown = field > 0;
            if (!isKnown)
            {
                field = FindMeanCrossing();
            }

            return field;
        }
    }

    /// <inheritdoc/>
    protected override double TypicalAge => MeanCrossing;

    /// <summary>The log density, as a central difference of the survival function.</summary>
    public override double LogDensity(double age)
    {
        var before = LogSurvival(age * (1 - DensityStep));
        var after = LogSurvival(age * (1 + DensityStep));
        return LogMath.Subtract(before, after) - Math.Log(2 * DensityStep * age);
    }

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival) =>
        MeanCrossing == 0 ? 0 : base.AgeAtLogSurvival(logSurvival);

    /// <inheritdoc/>
    public override double LogSurvival(double age)
    {
        if (age <= 0)
        {
            return 0;
        }

        var commonDrift = model.Drift(0, start, start + age);
        Span<double> ownDrifts = stackalloc double[_limited.Length];

        // Survival lies between the product of the marginals and the least of them.
        double lowerBound = 0;
        double upperBound = 0;
        var leastToGo = double.PositiveInfinity;
        for (var j = 0; j < ownDrifts.Length; j++)
        {
            var toGo = wearToGo[_limited[j]];
            ownDrifts[j] = model.Drift(_limited[j] + 1, start, start + age);
            var marginal = LogChanceWithin(toGo, commonDrift + ownDrifts[j]);
            lowerBound += marginal;
            upperBound = Math.Min(upperBound, marginal);
            leastToGo = Math.Min(leastToGo, toGo);
        }

        // Mostly the bounds agree, and no integral is needed.
        var areIndependent = commonDrift <= 0;
        var boundsAgree = upperBound - lowerBound < AbsoluteAgreement - RelativeAgreement * upperBound;
        var isHopeless = !double.IsFinite(lowerBound) || upperBound < HopelessLogSurvival;
        if (areIndependent || boundsAgree || isHopeless)
        {
            return lowerBound;
        }

        return Math.Clamp(Integrate(commonDrift, ownDrifts, leastToGo), lowerBound, upperBound);
    }

    private double FindMeanCrossing()
    {
        InvalidInputException.ThrowUnless(_limited.Length > 0, "a wear life needs at least one finite threshold");
        if (_limited.Any(k => wearToGo[k] <= 0))
        {
            return 0;
        }

        return Math.Exp(Roots.OfRising(GreatestLogShareWorn, guess: 0, CrossingReach, CrossingTolerance));

        double GreatestLogShareWorn(double logTime) => _limited.Max(k => Math.Log(ShareWorn(k, Math.Exp(logTime))));
    }

    /// <summary>The mean wear in this time from the start, as a share of the wear to go.</summary>
    private double ShareWorn(int characteristic, double time)
    {
        var drift = model.Drift(0, start, start + time) + model.Drift(characteristic + 1, start, start + time);
        return drift / model.Gamma / wearToGo[characteristic];
    }

    /// <summary>ln R. Both outcomes are summed, and the rarer one gives the result, as it keeps its digits.</summary>
    private double Integrate(double commonDrift, ReadOnlySpan<double> ownDrifts, double leastToGo)
    {
        // Z matters between the two roots of (ΔΛ − γz)² / 2z = NegligibleExponent.
        var middle = commonDrift * model.Gamma + NegligibleExponent;
        var far = middle + Math.Sqrt(middle * middle - Math.Pow(commonDrift * model.Gamma, 2));
        var from = commonDrift * commonDrift / far;
        var to = Math.Min(leastToGo, far / (model.Gamma * model.Gamma));
        var split = Math.Clamp(leastToGo / 2, Math.Min(from, to), to);

        var failed = -LogMath.Expm1(LogChanceWithin(leastToGo, commonDrift));
        double survived = 0;
        var nodeCount = from < to ? 2 * NodesPerSide : 0;
        for (var q = 0; q < nodeCount; q++)
        {
            var isBelowSplit = q % 2 == 0;
            var (z, width) = isBelowSplit ? NodeBelowSplit(q / 2, from, split) : NodeAboveSplit(q / 2, split, to);
            if (width <= 0)
            {
                continue;
            }

            var exponent = -Math.Pow(commonDrift - model.Gamma * z, 2) / (2 * z);
            var chance = width * commonDrift / (z * Math.Sqrt(2 * Math.PI * z)) * Math.Exp(exponent);
            var logSurvival = LogSurvivalGiven(z, ownDrifts);
            survived += chance * Math.Exp(logSurvival);
            failed -= chance * LogMath.Expm1(logSurvival);
        }

        return failed < 0.5 ? LogMath.Log1p(-failed) : Math.Log(survived);
    }

    /// <summary>Below the split, steps are even in ln z, for a spike near 0.</summary>
    private static QuadratureNode NodeBelowSplit(int node, double from, double to)
    {
        var z = from * Math.Pow(to / from, Nodes[node]);
        var jacobian = z * Math.Log(to / from);
        return new QuadratureNode(z, Weights[node] * jacobian);
    }

    /// <summary>Above the split, steps shorten towards the threshold.</summary>
    private static QuadratureNode NodeAboveSplit(int node, double from, double to)
    {
        var u = Nodes[node];
        var jacobian = 2 * (to - from) * u;
        return new QuadratureNode(to - (to - from) * u * u, Weights[node] * jacobian);
    }

    /// <summary>Given the common wear, the characteristics are independent.</summary>
    private double LogSurvivalGiven(double commonWear, ReadOnlySpan<double> ownDrifts)
    {
        double logSurvival = 0;
        for (var j = 0; j < ownDrifts.Length; j++)
        {
            logSurvival += LogChanceWithin(wearToGo[_limited[j]] - commonWear, ownDrifts[j]);
        }

        return logSurvival;
    }

    /// <summary>ln P(increment ≤ wear) = ln[Φ(γ√y − ΔΛ/√y) + e^(2γΔΛ) Φ(−γ√y − ΔΛ/√y)].</summary>
    private double LogChanceWithin(double wear, double drift)
    {
        if (wear <= 0 || !(drift < MaxDrift))
        {
            return double.NegativeInfinity;
        }

        var root = Math.Sqrt(wear);
        var margin = model.Gamma * root - drift / root;
        if (margin > CertainMargin)
        {
            return 0;
        }

        var direct = LogMath.NormalSurvival(-margin);
        var reflected = 2 * model.Gamma * drift + LogMath.NormalSurvival(model.Gamma * root + drift / root);
        return Math.Min(0, LogMath.Add(direct, reflected));
    }

    /// <summary>A value of the common wear, and the width of the range that it stands for.</summary>
    private readonly record struct QuadratureNode(double Z, double Width);
}
