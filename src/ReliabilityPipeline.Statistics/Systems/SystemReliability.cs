using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Systems;

/// <summary>A member's life model, and what the mission asks of it.</summary>
/// <param name="Model">The life of a new part, with the doubt about it.</param>
/// <param name="Usage">How far the part runs in the mission, on the model's own scale.</param>
public sealed record SystemMember(ModelEnsemble Model, double Usage);

/// <summary>How much one member matters to the system.</summary>
/// <param name="Member">Its name in the diagram.</param>
/// <param name="Copies">How often the diagram mentions it.</param>
/// <param name="Usage">How far it runs in the mission, on its own scale.</param>
/// <param name="Reliability">The chance that one new part lasts the mission.</param>
/// <param name="Birnbaum">How fast the system's reliability rises with this member's, over all its copies.</param>
/// <param name="Criticality">
/// Birnbaum × the member's unreliability ÷ the system's: its share in the system's failures.
/// </param>
public sealed record MemberImportance(
    string Member,
    int Copies,
    double Usage,
    double Reliability,
    double Birnbaum,
    double Criticality
);

/// <summary>
/// The chance that a system of new parts lasts its mission, with a 90% interval from the members' models.
/// </summary>
/// <param name="Reliability">The mean over draws of the members' models.</param>
/// <param name="Lower">The 5% quantile over those draws.</param>
/// <param name="Upper">The 95% quantile over those draws.</param>
/// <param name="Members">Most critical first.</param>
public sealed record SystemReliability(
    double Reliability,
    double Lower,
    double Upper,
    IReadOnlyList<MemberImportance> Members
)
{
    /// <summary>Parts × draws is held to this, so a large diagram gets fewer draws.</summary>
    private const int WorkBudget = 4_000_000;

    /// <summary>Leaves ten draws beyond each end of the interval.</summary>
    private const int MinDraws = 200;

    /// <summary>Bounds the work for a small diagram.</summary>
    private const int MaxDraws = 4000;

    /// <summary>The step of the central difference, as a share of the member's unreliability.</summary>
    private const double RelativeStep = 1e-4;

    /// <summary>
    /// A member that fails less often still gets the step of this unreliability, so the step is never 0.
    /// </summary>
    private const double LeastUnreliability = 1e-6;

    /// <summary>Evaluates a diagram whose parts fail independently.</summary>
    /// <param name="diagram">Which members must work.</param>
    /// <param name="members">The model and the usage of every name in the diagram.</param>
    /// <param name="seed">Fixes the draws of the members' models.</param>
    /// <exception cref="KeyNotFoundException">The diagram has a name that <paramref name="members"/> lacks.</exception>
    public static SystemReliability Of(
        ReliabilityBlock diagram,
        IReadOnlyDictionary<string, SystemMember> members,
        long seed = 1
    )
    {
        var copies = diagram.Members.CountBy(name => name).OrderBy(pair => pair.Key, StringComparer.Ordinal);
        var risks = copies.Select(pair => MemberRisk.Of(pair.Key, pair.Value, members[pair.Key])).ToList();

        var outcomes = DrawSortedReliabilities(diagram, risks, new SeededRandom(seed));
        var lower = Tails.Quantile(outcomes, 0.05);
        var upper = Tails.Quantile(outcomes, 0.95);
        return new SystemReliability(outcomes.Average(), lower, upper, RankMembers(diagram, risks));
    }

    private static double[] DrawSortedReliabilities(
        ReliabilityBlock diagram,
        List<MemberRisk> risks,
        SeededRandom random
    )
    {
        var parts = risks.Sum(risk => risk.Copies);
        var outcomes = new double[Math.Clamp(WorkBudget / parts, MinDraws, MaxDraws)];
        var drawn = new Dictionary<string, double>();
        for (var i = 0; i < outcomes.Length; i++)
        {
            // Copies of a member share each draw: they are separate parts, but one model.
            foreach (var risk in risks)
            {
                drawn[risk.Name] = risk.Unreliabilities[random.NextIndex(risk.Weights)];
            }

            outcomes[i] = 1 - diagram.Unreliability(name => drawn[name]);
        }

        return [.. outcomes.Order()];
    }

    private static MemberImportance[] RankMembers(ReliabilityBlock diagram, List<MemberRisk> risks)
    {
        var means = risks.ToDictionary(risk => risk.Name, risk => risk.MeanUnreliability);
        var systemFailed = diagram.Unreliability(name => means[name]);
        return [.. risks.Select(Importance).OrderByDescending(member => member.Criticality)];

        MemberImportance Importance(MemberRisk risk)
        {
            var failed = means[risk.Name];
            var birnbaum = Birnbaum(diagram, means, risk.Name);
            var criticality = systemFailed > 0 ? birnbaum * failed / systemFailed : 0;
            return new MemberImportance(risk.Name, risk.Copies, risk.Usage, 1 - failed, birnbaum, criticality);
        }
    }

    /// <summary>The slope of the system's unreliability in one member's, with the others at their means.</summary>
    private static double Birnbaum(ReliabilityBlock diagram, Dictionary<string, double> means, string member)
    {
        var step = RelativeStep * Math.Max(means[member], LeastUnreliability);
        var below = Math.Max(0, means[member] - step);
        var above = Math.Min(1, means[member] + step);
        return (SystemFailedAt(above) - SystemFailedAt(below)) / (above - below);

        double SystemFailedAt(double failed) => diagram.Unreliability(name => name == member ? failed : means[name]);
    }

    /// <summary>
    /// A member's chance of failing in the mission under each draw of its model, with the draws' weights.
    /// </summary>
    private sealed record MemberRisk(string Name, int Copies, double Usage, double[] Unreliabilities, double[] Weights)
    {
        public double MeanUnreliability => Unreliabilities.Zip(Weights, (failed, weight) => failed * weight).Sum();

        public static MemberRisk Of(string name, int copies, SystemMember member)
        {
            var draws = member.Model.Draws;
            double[] unreliabilities = [.. draws.Select(draw => draw.Model.After(0).Cdf(member.Usage))];
            double[] weights = [.. draws.Select(draw => draw.Weight)];
            return new MemberRisk(name, copies, member.Usage, unreliabilities, weights);
        }
    }
}
