using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// A CF1 phase-type life: start in phase i with probability initial[i], move on at rates[i], fail on leaving the last
/// phase. Evaluated by uniformisation: S(t) = Σ Pois(n; qt) sₙ, where sₙ is the chance of surviving n jumps of a rate-q
/// clock.
/// </summary>
public sealed class PhaseTypeLife : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "phase-type";

    /// <summary>The most phases that a fitted or stored model may have, which bounds the work of using it.</summary>
    public const int MaxPhases = 100;

    /// <summary>Past this many jumps only the slowest phase is left, and the hazard is taken as constant.</summary>
    private const int MaxJumps = 1 << 17;

    /// <summary>
    /// The clock runs a little faster than the fastest phase, so a jump may leave any phase as it is.
    /// </summary>
    private const double ClockHeadroom = 1.01;

    /// <summary>Searches start within this many jumps, where the sum is short and so cheap.</summary>
    private const double TypicalJumps = 100;

    /// <summary>After this many mean stays in the slowest phase, survival is close to underflow.</summary>
    private const double MaxSlowestStays = 500;

    /// <summary>The Poisson weights are negligible this many standard deviations above their mean.</summary>
    private const double WindowDeviations = 8;

    /// <summary>Further terms for a small mean, where the Poisson's tail is long for its standard deviation.</summary>
    private const int WindowMargin = 20;

    /// <summary>A term below this share of a sum is lost in rounding.</summary>
    private const double NegligibleShare = 1e-16;

    /// <summary>
    /// A smaller chance is taken as 0, before it becomes a subnormal number and slows the arithmetic.
    /// </summary>
    private const double SmallestChance = 1e-300;

    private readonly double[] _initial;
    private readonly double[] _rates;
    private readonly double _clockRate;

    /// <summary>
    /// The age from which the hazard is constant, or from which the sum would underflow or run too long.
    /// </summary>
    private readonly double _reach;
    private JumpTable _jumps;

    /// <summary>A chain of phases, in the order in which a unit passes through them.</summary>
    /// <param name="initial">The chance of starting in each phase. They are scaled to sum to 1.</param>
    /// <param name="rates">The rate of leaving each phase, per unit of age and above 0.</param>
    /// <exception cref="InvalidOperationException">There are no rates.</exception>
    public PhaseTypeLife(IReadOnlyList<double> initial, IReadOnlyList<double> rates)
    {
        var total = initial.Sum();
        _initial = [.. initial.Select(share => share / total)];
        _rates = [.. rates];
        _clockRate = ClockHeadroom * _rates.Max();
        var computable = Math.Min(MaxJumps / _clockRate, MaxSlowestStays / _rates.Min());
        _reach = Math.Min(computable, SettledAge());
        _jumps = new JumpTable([], [], _initial);
    }

    /// <summary>The chance of starting in each phase. They sum to 1.</summary>
    public IReadOnlyList<double> Initial => _initial;

    /// <summary>The rate of leaving each phase, per unit of age.</summary>
    public IReadOnlyList<double> Rates => _rates;

    /// <inheritdoc/>
    public override ModelSpec Spec =>
        ModelSpec.Of(Family, ("phases", _rates.Length), ("initial", _initial), ("rates", _rates));

    /// <inheritdoc/>
    public override double Mean => _initial.Select((share, phase) => share * MeanLifeFrom(phase)).Sum();

    /// <inheritdoc/>
    protected override double TypicalAge => Math.Min(Mean, TypicalJumps / _clockRate);

    /// <inheritdoc/>
    public override double LogDensity(double age) => Evaluate(age, density: true);

    /// <inheritdoc/>
    public override double LogSurvival(double age) => age <= 0 ? 0 : Math.Min(0, Evaluate(age, density: false));

    /// <inheritdoc/>
    public override double Sample(SeededRandom random)
    {
        double life = 0;
        var firstPhase = random.NextIndex(_initial);
        for (var phase = firstPhase; phase < _rates.Length; phase++)
        {
            life += random.NextExponential() / _rates[phase];
        }

        return life;
    }

    private double MeanLifeFrom(int phase) => _rates.Skip(phase).Sum(rate => 1 / rate);

    /// <summary>
    /// Where the first phase is much the slowest, the age from which the others' part of the density is lost in
    /// rounding; otherwise infinite. With r the least of their rates, they outlast t with a chance below 2^m e^(−rt/2).
    /// </summary>
    private double SettledAge()
    {
        var gap = _rates.Length > 1 ? _rates.Skip(1).Min() / 2 - _rates[0] : 0;
        if (!(gap > 0))
        {
            return double.PositiveInfinity;
        }

        var negligibleDensity = NegligibleShare * _initial[0] * _rates[0];
        return (_rates.Length * Math.Log(2) + Math.Log(_clockRate / negligibleDensity)) / gap;
    }

    /// <summary>The log density at an age, or else the log survival.</summary>
    private double Evaluate(double age, bool density)
    {
        if (age <= _reach)
        {
            return LogPoissonSum(age * _clockRate, density);
        }

        var logSurvivalAtReach = LogPoissonSum(_reach * _clockRate, density: false);
        var logDensityAtReach = LogPoissonSum(_reach * _clockRate, density: true);
        var hazard = Math.Exp(logDensityAtReach - logSurvivalAtReach);
        var valueAtReach = density ? logDensityAtReach : logSurvivalAtReach;
        return valueAtReach - hazard * (age - _reach);
    }

    /// <summary>ln Σ Pois(n; mean) × the value after n jumps, summed outwards from the likeliest n.</summary>
    private double LogPoissonSum(double mean, bool density)
    {
        var mode = (int)mean;
        var last = mode + (int)(WindowDeviations * Math.Sqrt(mean)) + WindowMargin + _rates.Length;
        var jumps = JumpsUpTo(last);
        var values = density ? jumps.Exit : jumps.Survival;

        // Weights are relative to the mode's. The density may still rise with n, so it takes the whole window.
        var sum = values[mode];
        double weight = 1;
        for (var n = mode + 1; n <= last && (density || weight > NegligibleShare); n++)
        {
            weight *= mean / n;
            sum += weight * values[n];
        }

        // Far in the tail the early jumps carry the sum, so stop by their largest possible share, not by weight alone.
        var largestValue = density ? _clockRate : 1;
        weight = 1;
        for (var n = mode; n > 0 && weight * largestValue > NegligibleShare * sum; n--)
        {
            weight *= n / mean;
            sum += weight * values[n - 1];
        }

        // The mode's own weight is e^(−mean) × mean^mode / mode!.
        var logPowerOverFactorial = mode == 0 ? 0 : mode * Math.Log(mean) - SpecialFunctions.FactorialLn(mode);
        return Math.Log(sum) - mean + logPowerOverFactorial;
    }

    /// <summary>Threads may race to extend the table; each builds the same immutable one.</summary>
    private JumpTable JumpsUpTo(int last)
    {
        var known = _jumps;
        if (last < known.Survival.Length)
        {
            return known;
        }

        // Half as much again, so that rising ages seldom copy the table.
        var extended = Extend(known, last + last / 2);
        _jumps = extended;
        return extended;
    }

    private JumpTable Extend(JumpTable known, int length)
    {
        var survival = known.Survival;
        var exit = known.Exit;
        Array.Resize(ref survival, length);
        Array.Resize(ref exit, length);

        double[] state = [.. known.State];
        double[] chanceToMove = [.. _rates.Select(rate => rate / _clockRate)];
        for (var n = known.Survival.Length; n < length; n++)
        {
            exit[n] = state[^1] * _rates[^1];

            double alive = 0;
            double arriving = 0;
            for (var phase = 0; phase < state.Length; phase++)
            {
                alive += state[phase];
                var leaving = state[phase] * chanceToMove[phase];
                var next = state[phase] - leaving + arriving;
                state[phase] = next < SmallestChance ? 0 : next;
                arriving = leaving;
            }

            survival[n] = alive;
        }

        return new JumpTable(survival, exit, state);
    }

    /// <summary>The chain after each number of jumps that has been needed so far.</summary>
    /// <param name="Survival">The chance of being in any phase after n jumps.</param>
    /// <param name="Exit">The rate of failure after n jumps: the chance of the last phase, times its rate.</param>
    /// <param name="State">The chance of each phase where the table ends, from which it is extended.</param>
    private sealed record JumpTable(double[] Survival, double[] Exit, double[] State);
}
