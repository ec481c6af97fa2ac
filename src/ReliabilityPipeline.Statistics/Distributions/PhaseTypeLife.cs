using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// A CF1 phase-type life: start in phase i with probability initial[i], move on at rates[i], fail on leaving the last phase.
/// Evaluated by uniformisation: S(t) = Σ Pois(n; qt) sₙ, where sₙ is the chance of surviving n jumps of a rate-q clock.
/// </summary>
public sealed class PhaseTypeLife : LifeDistribution
{
    public const string Family = "phase-type";
    public const int MaxPhases = 100;

    /// <summary>Past this many jumps only the slowest phase is left, and the hazard is taken as constant.</summary>
    private const int MaxJumps = 1 << 17;

    private readonly double[] _initial,
        _rates;
    private readonly double _clockRate;
    private Jumps _jumps;

    public PhaseTypeLife(IReadOnlyList<double> initial, IReadOnlyList<double> rates)
    {
        var total = initial.Sum();
        (_initial, _rates) = ([.. initial.Select(share => share / total)], [.. rates]);
        _clockRate = 1.01 * _rates.Max();
        _jumps = new Jumps([], [], _initial);
    }

    public IReadOnlyList<double> Initial => _initial;

    public IReadOnlyList<double> Rates => _rates;

    public override ModelSpec Spec =>
        ModelSpec.Of(Family, ("phases", _rates.Length), ("initial", _initial), ("rates", _rates));

    public override double Mean => _initial.Select((share, i) => share * _rates.Skip(i).Sum(rate => 1 / rate)).Sum();

    protected override double TypicalAge => Math.Min(Mean, 100 / _clockRate);

    public override double LogDensity(double age) => Evaluate(age, density: true);

    public override double LogSurvival(double age) => age <= 0 ? 0 : Math.Min(0, Evaluate(age, density: false));

    public override double Sample(SeededRandom random)
    {
        double life = 0;
        for (var i = random.NextIndex(_initial); i < _rates.Length; i++)
        {
            life += random.NextExponential() / _rates[i];
        }

        return life;
    }

    private double Evaluate(double age, bool density)
    {
        // The last age at which the sum neither underflows nor runs too long.
        var reach = Math.Min(MaxJumps / _clockRate, 500 / _rates.Min());
        if (age <= reach)
        {
            return PoissonSum(age * _clockRate, density);
        }

        double logSurvival = PoissonSum(reach * _clockRate, false),
            logDensity = PoissonSum(reach * _clockRate, true);
        return (density ? logDensity : logSurvival) - Math.Exp(logDensity - logSurvival) * (age - reach);
    }

    private double PoissonSum(double mean, bool density)
    {
        var mode = (int)mean;
        var last = mode + (int)(8 * Math.Sqrt(mean)) + 20 + _rates.Length;
        var jumps = JumpsUpTo(last);
        var values = density ? jumps.Exit : jumps.Survival;
        double sum = values[mode],
            weight = 1;
        for (var n = mode + 1; n <= last && (density || weight > 1e-16); n++)
        {
            sum += (weight *= mean / n) * values[n];
        }

        // Far in the tail the early jumps carry the sum, so stop by their largest possible share and not by weight alone.
        weight = 1;
        var ceiling = density ? _clockRate : 1;
        for (var n = mode; n > 0 && weight * ceiling > 1e-16 * sum; n--)
        {
            sum += (weight *= n / mean) * values[n - 1];
        }

        return Math.Log(sum) - mean + (mode == 0 ? 0 : mode * Math.Log(mean) - SpecialFunctions.FactorialLn(mode));
    }

    /// <summary>Threads may race to extend the table; each builds the same immutable one.</summary>
    private Jumps JumpsUpTo(int last)
    {
        var known = _jumps;
        if (last < known.Survival.Length)
        {
            return known;
        }

        double[] survival = known.Survival,
            exit = known.Exit,
            state = [.. known.State],
            move = [.. _rates.Select(rate => rate / _clockRate)];
        Array.Resize(ref survival, last + last / 2);
        Array.Resize(ref exit, survival.Length);
        for (var n = known.Survival.Length; n < survival.Length; n++)
        {
            exit[n] = state[^1] * _rates[^1];
            double arriving = 0,
                alive = 0;
            for (var i = 0; i < state.Length; i++)
            {
                alive += state[i];
                var leaving = state[i] * move[i];
                var next = state[i] - leaving + arriving;
                (state[i], arriving) = (next < 1e-300 ? 0 : next, leaving);
            }

            survival[n] = alive;
        }

        return _jumps = new Jumps(survival, exit, state);
    }

    private sealed record Jumps(double[] Survival, double[] Exit, double[] State);
}
