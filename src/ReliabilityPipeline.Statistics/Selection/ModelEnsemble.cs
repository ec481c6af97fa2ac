using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>One of the models that a forecast mixes over.</summary>
/// <param name="Model">A life distribution that the data allow.</param>
/// <param name="Weight">Its probability. The weights of an ensemble sum to 1.</param>
public sealed record WeightedModel(LifeDistribution Model, double Weight);

/// <summary>
/// What is known of a life distribution: the best single model, and weighted draws that carry the doubt about it.
/// </summary>
/// <remarks>
/// <para>
/// There is at least one draw, and the weights sum to 1; the constructor does not check. The <see cref="PlugIn"/> need
/// not be among the draws, or even of their family.
/// </para>
/// <para>
/// A draw is one possible truth about every unit at once. A forecast must work out the whole fleet under each draw and
/// then mix the results, as a draw for each unit would average the doubt away.
/// </para>
/// <para>
/// The order of the draws matters: <see cref="Thinned"/> lets one draw stand for its neighbours, so like models must
/// lie side by side.
/// </para>
/// </remarks>
/// <param name="PlugIn">The best single model.</param>
/// <param name="Draws">The plausible models, with weights that sum to 1.</param>
/// <param name="OldestAgeSeen">Beyond this age the models extrapolate. Infinite for a model that is given.</param>
public sealed record ModelEnsemble(LifeDistribution PlugIn, IReadOnlyList<WeightedModel> Draws, double OldestAgeSeen)
{
    /// <summary>Whether there is a single draw, and so no doubt about the model.</summary>
    public bool IsCertain => Draws.Count == 1;

    /// <summary>The ensemble of a model that is given, and taken to be true at every age.</summary>
    public static ModelEnsemble Known(LifeDistribution model) =>
        new(model, [new WeightedModel(model, 1)], double.PositiveInfinity);

    /// <summary>The form in which the ensemble is stored. <see cref="EnsembleSpec.ToEnsemble"/> restores it.</summary>
    public EnsembleSpec ToSpec()
    {
        var draws = Draws.Select(DrawSpec.Of).ToList();
        double? oldestAgeSeen = double.IsFinite(OldestAgeSeen) ? OldestAgeSeen : null;
        return new EnsembleSpec(PlugIn.Spec, draws, oldestAgeSeen);
    }

    /// <summary>
    /// At most <paramref name="count"/> draws: runs of neighbours are each replaced by their middle one.
    /// </summary>
    public ModelEnsemble Thinned(int count)
    {
        if (Draws.Count <= count)
        {
            return this;
        }

        var runs = LayOutDraws(count).GroupBy(placed => (int)placed.Position);
        return this with { Draws = [.. runs.Select(MiddleOf)] };
    }

    /// <summary>Lays the draws end to end along a line of this length, each as wide as its share of it.</summary>
    private List<PlacedDraw> LayOutDraws(int length)
    {
        var placed = new List<PlacedDraw>(Draws.Count);
        double reached = 0;
        foreach (var draw in Draws)
        {
            reached += draw.Weight;
            var centre = reached - draw.Weight / 2;
            placed.Add(new PlacedDraw(draw, centre * length));
        }

        return placed;
    }

    /// <summary>The draw nearest to the middle of a run's unit of the line, with the whole run's weight.</summary>
    private static WeightedModel MiddleOf(IGrouping<int, PlacedDraw> run)
    {
        var middle = run.MinBy(placed => Math.Abs(placed.Position - run.Key - 0.5));
        var runWeight = run.Sum(placed => placed.Draw.Weight);
        return middle.Draw with { Weight = runWeight };
    }

    /// <summary>A draw, and where its centre lies on the line.</summary>
    private readonly record struct PlacedDraw(WeightedModel Draw, double Position);
}
