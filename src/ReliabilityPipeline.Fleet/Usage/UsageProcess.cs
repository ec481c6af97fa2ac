using System.Collections.Concurrent;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>How one vehicle is used, relative to its fleet's <see cref="UsageProcess"/>.</summary>
/// <param name="Level">Its own multiple of the profile means.</param>
/// <param name="LevelVariation">The doubt about that level, as a coefficient of variation.</param>
/// <param name="Profile">Its profile last month, or −1 if not known.</param>
public readonly record struct VehicleUse(double Level, double LevelVariation = 0, int Profile = -1);

/// <summary>
/// Usage month by month: the vehicle's level × the mean of that month's profile × gamma noise, with the profile following
/// a Markov chain. Drawing every month afresh would understate the spread.
/// </summary>
public sealed class UsageProcess(
    IReadOnlyList<double> meansPerMonth,
    IReadOnlyList<double> noise,
    IReadOnlyList<double> shares,
    IReadOnlyList<double[]> transitions
)
{
    private readonly double[] _shares = [.. shares];
    private readonly List<UsageRule[]> _totals = [];
    private readonly ConcurrentDictionary<(int Profile, int Span, int Doubt), UsageRule> _shapes = new();
    private readonly ConcurrentDictionary<int, (double[][] States, double[] Means)> _paths = new();

    /// <summary>Exactly one unit a day, so that a vehicle's level is its daily rate.</summary>
    public static UsageProcess Steady { get; } =
        new(
            [Days.PerMonth],
            [0],
            [1],
            [
                [1],
            ]
        );

    public int ProfileCount => _shares.Length;

    /// <summary>Each month keeps its profile with chance <paramref name="persistence"/>, and otherwise draws one afresh by the shares.</summary>
    public static UsageProcess Switching(
        IReadOnlyList<double> meansPerMonth,
        IReadOnlyList<double> noise,
        IReadOnlyList<double> shares,
        double persistence
    ) =>
        new(
            meansPerMonth,
            noise,
            shares,
            [
                .. shares.Select(
                    (_, from) =>
                        shares
                            .Select((share, to) => (1 - persistence) * share + (from == to ? persistence : 0))
                            .ToArray()
                ),
            ]
        );

    /// <summary>The last profile takes this share of the months, and switches as readily as before.</summary>
    public UsageProcess WithIntensiveShare(double share)
    {
        var others = 1 - _shares[^1];
        var persistence = Math.Clamp((transitions.Select((row, p) => row[p]).Sum() - 1) / (ProfileCount - 1), 0, 1);
        return Switching(
            meansPerMonth,
            noise,
            [
                .. _shares[..^1].Select(old => (1 - share) * (others > 0 ? old / others : 1.0 / (ProfileCount - 1))),
                share,
            ],
            persistence
        );
    }

    /// <summary>The expected usage of a vehicle of level 1 over its next days.</summary>
    internal double Mean(int profile, double days)
    {
        var month = (int)(days / Days.PerMonth);
        var means = Path(profile, month).Means;
        return means[month] + (means[month + 1] - means[month]) * (days / Days.PerMonth - month);
    }

    /// <summary>The distribution of usage over the next days, divided by its mean. Spans within 2% of each other share one.</summary>
    internal UsageRule Shape(VehicleUse use, double days) =>
        _shapes.GetOrAdd(
            (
                use.Profile,
                (int)Math.Round(50 * Math.Log(Math.Max(1, days / Days.PerMonth))),
                (int)Math.Round(100 * use.LevelVariation)
            ),
            key =>
                Total(key.Profile, 0, Math.Exp(key.Span / 50.0)).Times(UsageRule.Factor(key.Doubt / 100.0))
                    is { Mean: > 0 } rule
                    ? rule.Scaled(1 / rule.Mean)
                    : UsageRule.One
        );

    /// <summary>The usage of a vehicle of level 1 over some months, starting <paramref name="afterMonths"/> from now.</summary>
    internal UsageRule Total(int profile, int afterMonths, double months)
    {
        var rest = WholeMonths((int)months);
        return UsageRule.Mixture(
            Path(profile, afterMonths)
                .States[afterMonths]
                .Select(
                    (chance, state) =>
                        (
                            months % 1 < 1e-9
                                ? rest[state]
                                : Month(state).Scaled(months % 1).Plus(UsageRule.Mixture(rest.Zip(transitions[state]))),
                            chance
                        )
                )
        );
    }

    /// <summary>Draws one future, and writes the usage reached after each of the rising <paramref name="days"/>.</summary>
    internal void Simulate(VehicleUse use, ReadOnlySpan<double> days, Span<double> usage, SeededRandom random)
    {
        var level = use.Level * random.NextFactor(use.LevelVariation);
        if (ProfileCount == 1 && noise[0] == 0)
        {
            for (var i = 0; i < days.Length; i++)
            {
                usage[i] = level * (meansPerMonth[0] / Days.PerMonth) * days[i];
            }

            return;
        }

        double before = 0,
            thisMonth = 0;
        for (int i = 0, state = use.Profile, months = 0; i < days.Length; i++)
        {
            for (; months * Days.PerMonth < days[i]; months++)
            {
                state = random.NextIndex(state < 0 ? _shares : transitions[state]);
                before += thisMonth;
                thisMonth = level * meansPerMonth[state] * random.NextFactor(noise[state]);
            }

            usage[i] = before + thisMonth * (days[i] / Days.PerMonth - (months - 1));
        }
    }

    private UsageRule Month(int state) => UsageRule.Factor(noise[state]).Scaled(meansPerMonth[state]);

    /// <summary>By the profile of the first month: that month plus, mixed over the next profile, the months after it.</summary>
    private UsageRule[] WholeMonths(int months)
    {
        lock (_totals)
        {
            if (_totals.Count == 0)
            {
                _totals.Add([.. _shares.Select(_ => UsageRule.Fixed(0))]);
            }

            while (_totals.Count <= months)
            {
                _totals.Add([
                    .. _shares.Select(
                        (_, state) => Month(state).Plus(UsageRule.Mixture(_totals[^1].Zip(transitions[state])))
                    ),
                ]);
            }

            return _totals[months];
        }
    }

    /// <summary>For each coming month, the chances of the profiles and the expected usage before it.</summary>
    private (double[][] States, double[] Means) Path(int profile, int lastMonth)
    {
        if (_paths.TryGetValue(profile, out var known) && lastMonth < known.States.Length)
        {
            return known;
        }

        var states = new double[2 * lastMonth + 12][];
        var means = new double[states.Length + 1];
        for (var month = 0; month < states.Length; month++)
        {
            var last = month > 0 ? states[month - 1] : null;
            states[month] =
                last is not null
                    ?
                    [
                        .. _shares.Select(
                            (_, to) => last.Select((chance, from) => chance * transitions[from][to]).Sum()
                        ),
                    ]
                : profile < 0 ? _shares
                : transitions[profile];
            means[month + 1] = means[month] + states[month].Zip(meansPerMonth, (chance, mean) => chance * mean).Sum();
        }

        return _paths[profile] = (states, means);
    }
}
