using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>A <see cref="ModelEnsemble"/> as it is stored.</summary>
/// <param name="PlugIn">The best single model.</param>
/// <param name="Draws">The plausible models, with weights that sum to 1.</param>
/// <param name="OldestAgeSeen">Beyond this age the models extrapolate. Null for a model that is given.</param>
public sealed record EnsembleSpec(ModelSpec PlugIn, IReadOnlyList<DrawSpec> Draws, double? OldestAgeSeen)
{
    /// <summary>Rebuilds the distributions from their stored parameters.</summary>
    /// <exception cref="InvalidInputException">A model's family is unknown, or its parameters are wrong.</exception>
    public ModelEnsemble ToEnsemble()
    {
        var plugIn = PlugIn.ToDistribution();
        var draws = Draws.Select(draw => draw.ToDraw()).ToList();
        return new ModelEnsemble(plugIn, draws, OldestAgeSeen ?? double.PositiveInfinity);
    }
}

/// <summary>A <see cref="WeightedModel"/> as it is stored.</summary>
/// <param name="Model">The draw's family and parameters.</param>
/// <param name="Weight">Its probability within the ensemble.</param>
public sealed record DrawSpec(ModelSpec Model, double Weight)
{
    internal static DrawSpec Of(WeightedModel draw) => new(draw.Model.Spec, draw.Weight);

    internal WeightedModel ToDraw() => new(Model.ToDistribution(), Weight);
}
