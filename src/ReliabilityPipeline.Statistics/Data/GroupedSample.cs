using System.Runtime.InteropServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>
/// A sample reduced to a bounded number of likelihood terms. It remembers which terms each unit feeds, so a resample
/// of the units is just other weights on the same terms.
/// </summary>
internal sealed class GroupedSample
{
    /// <summary>With fewer distinct failures, whole-unit resamples too often hold only one, or none.</summary>
    private const int FewFailures = 10;

    private readonly UnitsAtAddress[] _groups;
    private readonly bool _usesContinuousWeights;

    public GroupedSample(LifeData data, int agesPerKind, int survivorAges)
    {
        var canonical = data.Canonical();
        var index = new TermIndex(canonical.Terms, agesPerKind, survivorAges);
        IsExact = index.IsExact;

        Dictionary<TermAddress, double> counts = [];
        foreach (ref readonly var row in canonical.RowArray.AsSpan())
        {
            if (!LikelihoodTerms.SaysNothing(row))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(counts, index.Add(row), out _) += row.Count;
            }
        }

        _groups = [.. counts.Select(pair => new UnitsAtAddress(pair.Key, pair.Value))];

        var hasPartUnits = _groups.Any(group => !double.IsInteger(group.Count));
        _usesContinuousWeights = index.DistinctFailures < FewFailures || hasPartUnits;

        double[] weights = [.. _groups.Select(group => group.Count)];
        Terms = Reweigh(index.ToUnweightedTerms(), weights);
    }

    public LikelihoodTerms Terms { get; }

    /// <summary>No age had to be moved.</summary>
    public bool IsExact { get; }

    /// <summary>The units drawn with replacement, or with Dirichlet weights when failures are few.</summary>
    public LikelihoodTerms Resample(SeededRandom random)
    {
        var units = _groups.Sum(group => group.Count);
        var weights = _usesContinuousWeights ? DirichletWeights(units, random) : MultinomialWeights(units, random);
        return Reweigh(Terms, weights);
    }

    private double[] DirichletWeights(double units, SeededRandom random)
    {
        var weights = Array.ConvertAll(_groups, group => random.NextGamma(group.Count));
        var scale = units / weights.Sum();
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] *= scale;
        }

        return weights;
    }

    /// <summary>Each group in turn takes a binomial share of the draws that are left.</summary>
    private double[] MultinomialWeights(double units, SeededRandom random)
    {
        var weights = new double[_groups.Length];
        var drawsLeft = (long)units;
        var unitsLeft = units;
        for (var i = 0; i < weights.Length; i++)
        {
            var drawn = random.NextBinomial(drawsLeft, _groups[i].Count / unitsLeft);
            weights[i] = drawn;
            drawsLeft -= drawn;
            unitsLeft -= _groups[i].Count;
        }

        return weights;
    }

    /// <summary>The same terms, each weighted by the sum over the groups that feed it.</summary>
    private LikelihoodTerms Reweigh(LikelihoodTerms terms, double[] groupWeights)
    {
        var failures = Cleared(terms.Failures);
        var survivors = Cleared(terms.Survivors);
        var entries = Cleared(terms.Entries);
        var intervals = Cleared(terms.IntervalStarts);

        for (var i = 0; i < _groups.Length; i++)
        {
            var address = _groups[i].Address;
            var column = address.Kind switch
            {
                LifetimeKind.Failure => failures,
                LifetimeKind.Survivor => survivors,
                _ => intervals,
            };
            column.Weights[address.Term] += groupWeights[i];

            if (address.Entry != TermAddress.NoEntry)
            {
                entries.Weights[address.Entry] += groupWeights[i];
            }
        }

        return terms with
        {
            Failures = failures,
            Survivors = survivors,
            Entries = entries,
            IntervalStarts = intervals,
        };
    }

    private static WeightedAges Cleared(WeightedAges terms) => terms with { Weights = new double[terms.Ages.Count] };

    /// <summary>The units that feed the same terms, and so are alike to a resample.</summary>
    private readonly record struct UnitsAtAddress(TermAddress Address, double Count);
}
