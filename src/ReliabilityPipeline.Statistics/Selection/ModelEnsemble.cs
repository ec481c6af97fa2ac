using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Selection;

public sealed record WeightedModel(LifeDistribution Model, double Weight);

/// <summary>What is known of a life distribution: the best single model, and weighted draws that carry the doubt about it.</summary>
/// <param name="OldestAgeSeen">Beyond this age the models extrapolate. Infinite for a model that is given.</param>
public sealed record ModelEnsemble(LifeDistribution PlugIn, IReadOnlyList<WeightedModel> Draws, double OldestAgeSeen)
{
    /// <summary>Under the cold-start model: the draws if the part wears out after all, which so few failures cannot rule out.</summary>
    public IReadOnlyList<WeightedModel>? IfWearOut { get; init; }

    public bool IsCertain => Draws.Count == 1;

    public static ModelEnsemble Known(LifeDistribution model) =>
        new(model, [new WeightedModel(model, 1)], double.PositiveInfinity);

    public EnsembleSpec ToSpec() =>
        new(
            PlugIn.Spec,
            [.. Draws.Select(DrawSpec.Of)],
            double.IsFinite(OldestAgeSeen) ? OldestAgeSeen : null,
            IfWearOut?.Select(DrawSpec.Of).ToList()
        );

    /// <summary>At most <paramref name="count"/> draws: runs of neighbours are each replaced by their middle one.</summary>
    public ModelEnsemble Thinned(int count)
    {
        if (Draws.Count <= count)
        {
            return this;
        }

        double reached = 0;
        var runs = Draws
            .Select(draw => (Draw: draw, Position: ((reached += draw.Weight) - draw.Weight / 2) * count))
            .ToList()
            .GroupBy(item => (int)item.Position);
        return this with
        {
            Draws =
            [
                .. runs.Select(run =>
                    run.MinBy(item => Math.Abs(item.Position - run.Key - 0.5)).Draw with
                    {
                        Weight = run.Sum(item => item.Draw.Weight),
                    }
                ),
            ],
        };
    }
}

public sealed record DrawSpec(ModelSpec Model, double Weight)
{
    internal static DrawSpec Of(WeightedModel draw) => new(draw.Model.Spec, draw.Weight);

    internal WeightedModel ToDraw() => new(Model.ToDistribution(), Weight);
}

/// <summary>A <see cref="ModelEnsemble"/> as it is stored.</summary>
public sealed record EnsembleSpec(
    ModelSpec PlugIn,
    IReadOnlyList<DrawSpec> Draws,
    double? OldestAgeSeen,
    IReadOnlyList<DrawSpec>? IfWearOut
)
{
    public ModelEnsemble ToEnsemble() =>
        new(PlugIn.ToDistribution(), [.. Draws.Select(draw => draw.ToDraw())], OldestAgeSeen ?? double.PositiveInfinity)
        {
            IfWearOut = IfWearOut?.Select(draw => draw.ToDraw()).ToList(),
        };
}
