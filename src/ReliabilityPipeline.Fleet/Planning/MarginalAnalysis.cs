namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>What one choice for a part costs, and the loss that it leaves.</summary>
internal readonly record struct Choice(double Cost, double Loss);

/// <summary>
/// A move from one choice for a part to a dearer one, with the cost that it adds and the loss it removes.
/// </summary>
internal readonly record struct Upgrade(int Part, int From, int To, double Cost, double Gain)
{
    public double GainPerCost => Gain / Cost;
}

/// <summary>
/// Sherbrooke's marginal analysis: always buy what removes the most loss for its cost. That is the best use of any sum
/// at which it stops, and <see cref="Exchanges"/> mend the end where a budget or a target falls between two such sums.
/// </summary>
internal sealed class MarginalAnalysis
{
    /// <summary>Keeps rounding from refusing a plan that costs exactly the budget.</summary>
    private const double CostTolerance = 1e-12;

    private readonly IReadOnlyList<Choice[]> _parts;

    /// <param name="parts">The choices for each part, in order of rising cost.</param>
    public MarginalAnalysis(IReadOnlyList<Choice[]> parts)
    {
        _parts = parts;
        Upgrades = [.. parts.SelectMany(UpgradesOf).OrderByDescending(upgrade => upgrade.GainPerCost)];
    }

    /// <summary>The best first.</summary>
    public IReadOnlyList<Upgrade> Upgrades { get; }

    public double LeastLoss => _parts.Sum(choices => choices.Min(choice => choice.Loss));

    /// <summary>
    /// The choice for each part that leaves the least loss. Each part's first choice must cost nothing.
    /// </summary>
    public static int[] WithinBudget(IReadOnlyList<Choice[]> parts, double budget)
    {
        var limit = budget * (1 + CostTolerance);
        var affordable = parts.Select(choices => Array.FindAll(choices, choice => choice.Cost <= limit));
        return new MarginalAnalysis([.. affordable]).Spending(limit);
    }

    /// <summary>The cheapest choice for each part that leaves at most this loss; null if there is none.</summary>
    public int[]? Reaching(double target)
    {
        var chosen = new int[_parts.Count];
        var toRemove = _parts.Sum(choices => choices[0].Loss) - target;
        if (toRemove <= 0)
        {
            return chosen;
        }

        // An upgrade that reaches the target may overshoot it, so the cheaper ones after it are tried in its place.
        var taken = new List<Upgrade>();
        Finish? best = null;
        double? price = null;
        double spent = 0;
        foreach (var upgrade in Upgrades.Where(upgrade => chosen[upgrade.Part] == upgrade.From))
        {
            if (upgrade.Gain < toRemove)
            {
                chosen[upgrade.Part] = upgrade.To;
                taken.Add(upgrade);
                spent += upgrade.Cost;
                toRemove -= upgrade.Gain;
            }
            else if (best is null || spent + upgrade.Cost < best.Cost)
            {
                price ??= upgrade.GainPerCost;
                best = new Finish(taken.Count, upgrade, spent + upgrade.Cost);
            }
        }

        if (best is null)
        {
            return null;
        }

        Array.Clear(chosen);
        foreach (var upgrade in taken.Take(best.After).Append(best.Last))
        {
            chosen[upgrade.Part] = upgrade.To;
        }

        return new Exchanges(_parts, price!.Value).Cheapest(chosen, target);
    }

    /// <summary>Along the lower convex hull, as packs and the fill rate can make a later spare worth more.</summary>
    private static IEnumerable<Upgrade> UpgradesOf(Choice[] choices, int part)
    {
        Upgrade Between(int from, int to) =>
            new(part, from, to, choices[to].Cost - choices[from].Cost, choices[from].Loss - choices[to].Loss);

        var hull = new List<Upgrade>();
        for (var to = 1; to < choices.Length; to++)
        {
            var upgrade = Between(to - 1, to);
            while (hull.Count > 0 && hull[^1].GainPerCost < upgrade.GainPerCost)
            {
                upgrade = Between(hull[^1].From, to);
                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(upgrade);
        }

        return hull.Where(upgrade => upgrade.Gain > 0);
    }

    private int[] Spending(double budget)
    {
        var chosen = new int[_parts.Count];
        var left = budget;
        double? price = null;
        foreach (var upgrade in Upgrades.Where(upgrade => chosen[upgrade.Part] == upgrade.From))
        {
            if (upgrade.Cost <= left)
            {
                chosen[upgrade.Part] = upgrade.To;
                left -= upgrade.Cost;
            }
            else
            {
                price ??= upgrade.GainPerCost;
            }
        }

        return price is null ? chosen : new Exchanges(_parts, price.Value).Best(chosen, budget);
    }

    /// <summary>A way to the target: so many of the upgrades that were taken, and one more.</summary>
    private sealed record Finish(int After, Upgrade Last, double Cost);
}
