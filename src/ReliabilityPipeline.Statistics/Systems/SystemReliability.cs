using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Systems;

/// <summary>A member's life model, and how far it runs in the mission, on its own scale.</summary>
public sealed record SystemMember(ModelEnsemble Model, double Usage);

/// <param name="Birnbaum">How fast the system's reliability rises with this member's, over all its copies.</param>
/// <param name="Criticality">Birnbaum × the member's unreliability ÷ the system's: its share in the system's failures.</param>
public sealed record MemberImportance(
    string Member,
    int Copies,
    double Usage,
    double Reliability,
    double Birnbaum,
    double Criticality
);

/// <summary>The chance that a system of new parts lasts its mission, with a 90% interval from the members' models. Members rank by criticality.</summary>
public sealed record SystemReliability(
    double Reliability,
    double Lower,
    double Upper,
    IReadOnlyList<MemberImportance> Members
)
{
    public static SystemReliability Of(
        ReliabilityBlock diagram,
        IReadOnlyDictionary<string, SystemMember> members,
        long seed = 1
    )
    {
        var copies = diagram
            .Members.CountBy(name => name)
            .OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .ToDictionary();
        double Failed(string name, LifeDistribution life) => life.After(0).Cdf(members[name].Usage);
        var draws = copies.Keys.ToDictionary(
            name => name,
            name =>
                (
                    Failed: members[name].Model.Draws.Select(draw => Failed(name, draw.Model)).ToArray(),
                    Weights: members[name].Model.Draws.Select(draw => draw.Weight).ToArray()
                )
        );

        // Copies of a member share each draw: they are separate parts, but one model.
        var random = new SeededRandom(seed);
        double[] outcomes =
        [
            .. Enumerable
                .Range(0, Math.Clamp(4_000_000 / copies.Values.Sum(), 200, 4000))
                .Select(_ =>
                {
                    var drawn = draws.ToDictionary(
                        pair => pair.Key,
                        pair => pair.Value.Failed[random.NextIndex(pair.Value.Weights)]
                    );
                    return 1 - diagram.Unreliability(name => drawn[name]);
                })
                .Order(),
        ];

        var mean = draws.ToDictionary(
            pair => pair.Key,
            pair => pair.Value.Failed.Zip(pair.Value.Weights, (failed, weight) => failed * weight).Sum()
        );
        var atMean = diagram.Unreliability(name => mean[name]);
        var ranked = copies.Select(pair =>
        {
            double step = 1e-4 * Math.Max(mean[pair.Key], 1e-6),
                below = Math.Max(0, mean[pair.Key] - step),
                above = Math.Min(1, mean[pair.Key] + step);
            var slope =
                (
                    diagram.Unreliability(name => name == pair.Key ? above : mean[name])
                    - diagram.Unreliability(name => name == pair.Key ? below : mean[name])
                ) / (above - below);
            return new MemberImportance(
                pair.Key,
                pair.Value,
                members[pair.Key].Usage,
                1 - mean[pair.Key],
                slope,
                atMean > 0 ? slope * mean[pair.Key] / atMean : 0
            );
        });
        return new SystemReliability(
            outcomes.Average(),
            Tails.Quantile(outcomes, 0.05),
            Tails.Quantile(outcomes, 0.95),
            [.. ranked.OrderByDescending(member => member.Criticality)]
        );
    }
}
