namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>A choice of variants and its posterior probability.</summary>
internal sealed record WeightedFit(LayerFit Fit, double Probability);

/// <summary>
/// Finds the plausible choices of variants. It climbs one layer at a time from "all absent", and keeps every good
/// choice that it meets on the way.
/// </summary>
internal sealed class LayerSearch
{
    /// <summary>A choice this far below the best, in log posterior, has under a thousandth of its weight.</summary>
    private const double Negligible = 7;

    /// <summary>The quadratic flatters a large effect, so a choice this close to the best is fitted in full.</summary>
    private const double WorthSettling = 3;

    /// <summary>A later pass drops a layer that stood in for another. More passes rarely change anything.</summary>
    private const int MaxPasses = 3;

    private readonly CountTable _table;
    private readonly IReadOnlyList<Layer> _layers;
    private readonly CancellationToken _cancellation;

    /// <summary>By choice, in the order tried.</summary>
    private readonly OrderedDictionary<string, LayerFit?> _tried = [];
    private LayerFit _best;

    private LayerSearch(CountTable table, IReadOnlyList<Layer> layers, CancellationToken cancellation)
    {
        _table = table;
        _layers = layers;
        _cancellation = cancellation;

        var allAbsent = new int[layers.Count];
        var start = table.Expand(new double[table.LevelCount]);
        _best = new LayerFit(layers, allAbsent, start).Settled(table);
        _tried[KeyOf(allAbsent)] = _best;
    }

    /// <summary>The most probable comes first.</summary>
    public static IReadOnlyList<WeightedFit> Run(
        CountTable table,
        IReadOnlyList<Layer> layers,
        CancellationToken cancellation
    )
    {
        var search = new LayerSearch(table, layers, cancellation);
        search.Climb();
        search.TryRivals();
        search.Climb();
        return search.Weighted();
    }

    private static string KeyOf(int[] choice) => new(Array.ConvertAll(choice, variant => (char)variant));

    private void Climb()
    {
        for (var pass = 0; pass < MaxPasses; pass++)
        {
            var before = _best;
            for (var layer = 0; layer < _layers.Count; layer++)
            {
                TryVariants(_best, layer);
            }

            if (_best == before)
            {
                return;
            }
        }
    }

    /// <summary>Two layers can explain the same thing, and no single change leads from one to the other.</summary>
    private void TryRivals()
    {
        var leader = _best;
        for (var dropped = 0; dropped < _layers.Count; dropped++)
        {
            if (leader.Choice[dropped] == 0)
            {
                continue;
            }

            var without = new LayerFit(_layers, With(leader.Choice, dropped, 0), leader.Around);
            for (var layer = 0; layer < _layers.Count; layer++)
            {
                if (leader.Choice[layer] == 0)
                {
                    TryVariants(without, layer);
                }
            }
        }
    }

    private void TryVariants(LayerFit from, int layer)
    {
        _cancellation.ThrowIfCancellationRequested();
        for (var variant = 0; variant < _layers[layer].Variants.Count; variant++)
        {
            Try(With(from.Choice, layer, variant), from.Around);
        }
    }

    private void Try(int[] choice, CountExpansion around)
    {
        var key = KeyOf(choice);
        if (_tried.ContainsKey(key))
        {
            return;
        }

        var fit = new LayerFit(_layers, choice, around);
        if (fit.LogPosterior > _best.LogPosterior - WorthSettling)
        {
            fit = fit.Settled(_table);
        }

        _tried[key] = IsPlausible(fit) ? fit : null;
        if (fit.LogPosterior > _best.LogPosterior)
        {
            _best = fit;
        }
    }

    private static int[] With(int[] choice, int layer, int variant)
    {
        int[] changed = [.. choice];
        changed[layer] = variant;
        return changed;
    }

    private bool IsPlausible(LayerFit fit) => fit.LogPosterior > _best.LogPosterior - Negligible;

    private List<WeightedFit> Weighted()
    {
        var fits = _tried.Values.OfType<LayerFit>().Where(IsPlausible).OrderByDescending(fit => fit.LogPosterior);
        var supports = fits.Select(fit => new WeightedFit(fit, Math.Exp(fit.LogPosterior - _best.LogPosterior)))
            .ToList();
        var total = supports.Sum(support => support.Probability);
        return [.. supports.Select(support => support with { Probability = support.Probability / total })];
    }
}
