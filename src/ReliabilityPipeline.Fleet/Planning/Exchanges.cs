namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>
/// Improves a plan by changing several parts' choices together. A choice's regret is how far its loss plus priced cost
/// lies above the least for its part. A better plan has less regret in all than a known bound, which leaves few choices
/// to combine, and dynamic programming combines them. That is exact unless one of the limits below is met.
/// </summary>
/// <param name="price">The loss that a unit of money removes at the margin.</param>
internal sealed class Exchanges(IReadOnlyList<Choice[]> parts, double price)
{
    // These bound the work of a round. A catalogue that meets them is so large that its last few spares hardly matter.
    private const int MaxParts = 40;
    private const int MaxChoices = 16;
    private const int MaxPlans = 1000;
    private const int MaxRounds = 3;

    private readonly double[] _leastPriced = [.. parts.Select(choices => choices.Min(choice => Priced(choice, price)))];

    /// <summary>The least loss within the budget.</summary>
    public int[] Best(int[] chosen, double budget) =>
        Improve(
            chosen,
            slackOf: total => price * (budget - total.Cost),
            scoreOf: total => total.Cost <= budget ? total.Loss : double.PositiveInfinity
        );

    /// <summary>The least cost within the target loss.</summary>
    public int[] Cheapest(int[] chosen, double target) =>
        Improve(
            chosen,
            slackOf: total => target - total.Loss,
            scoreOf: total => total.Loss <= target ? total.Cost : double.PositiveInfinity
        );

    private static double Priced(Choice choice, double price) => choice.Loss + price * choice.Cost;

    /// <summary>Those that no cheaper plan matches, thinned evenly if they are too many.</summary>
    private static List<Plan> Undominated(List<Plan> plans)
    {
        var front = new List<Plan>();
        foreach (var plan in plans.OrderBy(plan => plan.Total.Cost))
        {
            if (front.Count == 0 || plan.Total.Loss < front[^1].Total.Loss)
            {
                front.Add(plan);
            }
        }

        return Evenly(front, MaxPlans);
    }

    private static List<T> Evenly<T>(List<T> items, int most) =>
        items.Count <= most
            ? items
            : [.. Enumerable.Range(0, most).Select(index => items[index * (items.Count - 1) / (most - 1)])];

    private int[] Improve(int[] chosen, Func<Choice, double> slackOf, Func<Choice, double> scoreOf)
    {
        for (var round = 0; round < MaxRounds; round++)
        {
            var picks = chosen.Select((choice, part) => parts[part][choice]).ToList();
            var total = new Choice(picks.Sum(pick => pick.Cost), picks.Sum(pick => pick.Loss));
            var bound = slackOf(total) + chosen.Select((choice, part) => Regret(part, choice)).Sum();

            var best = Combine(chosen, total, bound).MinBy(plan => scoreOf(plan.Total));
            if (best is null || scoreOf(best.Total) >= scoreOf(total))
            {
                break;
            }

            for (var plan = best; plan.Earlier is not null; plan = plan.Earlier)
            {
                chosen[plan.Part] = plan.Choice;
            }
        }

        return chosen;
    }

    private List<Plan> Combine(int[] chosen, Choice total, double bound)
    {
        var doubtful = Enumerable
            .Range(0, parts.Count)
            .Select(part => new { Part = part, Regret = LeastRegretOfOthers(part, chosen[part]) })
            .Where(doubt => doubt.Regret <= bound)
            .OrderBy(doubt => doubt.Regret)
            .Take(MaxParts);

        List<Plan> plans = [new Plan(total, Regret: 0, Earlier: null, Part: 0, Choice: 0)];
        foreach (var part in doubtful.Select(doubt => doubt.Part))
        {
            var present = parts[part][chosen[part]];
            var extended = new List<Plan>();
            foreach (var choice in Candidates(part, chosen[part], bound))
            {
                var regret = Regret(part, choice);
                var addedCost = parts[part][choice].Cost - present.Cost;
                var addedLoss = parts[part][choice].Loss - present.Loss;
                foreach (var plan in plans.Where(plan => plan.Regret + regret <= bound))
                {
                    var changed = new Choice(plan.Total.Cost + addedCost, plan.Total.Loss + addedLoss);
                    extended.Add(new Plan(changed, plan.Regret + regret, plan, part, choice));
                }
            }

            plans = Undominated(extended);
        }

        return plans;
    }

    /// <summary>Of many, the nearest to the present one and an even spread. A later round refines a far one.</summary>
    private IEnumerable<int> Candidates(int part, int present, double bound)
    {
        var possible = Enumerable.Range(0, parts[part].Length).Where(choice => Regret(part, choice) <= bound).ToList();
        var nearest = possible.OrderBy(choice => Math.Abs(choice - present)).Take(MaxChoices);
        return nearest.Union(Evenly(possible, MaxChoices));
    }

    private double LeastRegretOfOthers(int part, int present)
    {
        var others = Enumerable.Range(0, parts[part].Length).Where(choice => choice != present);
        return others.Select(choice => Regret(part, choice)).DefaultIfEmpty(double.PositiveInfinity).Min();
    }

    private double Regret(int part, int choice) => Priced(parts[part][choice], price) - _leastPriced[part];

    /// <summary>An earlier plan with one more part decided.</summary>
    private sealed record Plan(Choice Total, double Regret, Plan? Earlier, int Part, int Choice);
}
