using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>A vehicle of the sample, its strata, and the chance that it had of being drawn.</summary>
internal sealed record SampledVehicle(long Key, long[] Groups, double Chance);

/// <summary>
/// Which vehicles of a large fleet are held: those with the lowest keys, and a larger share of each small group. Shares
/// are powers of two, so the sample keeps its vehicles while the fleet grows.
/// </summary>
internal sealed class SampleDesign
{
    /// <summary>So many of a group give its mean usage to about a tenth.</summary>
    private const int MostPerSmallGroup = 30;

    /// <summary>The small groups of one dimension may add this share to the sample, but each gets one vehicle.</summary>
    private const double ShareForSmallGroups = 0.125;

    private readonly double _share;

    /// <summary>The groups that are sampled more densely than the fleet.</summary>
    private readonly Dictionary<long, (double Share, long FirstKey)> _small = [];

    /// <param name="vehicles">All, declared or not.</param>
    /// <param name="held">The size that the sample is to stay under, but for small groups.</param>
    public SampleDesign(int vehicles, Dictionary<long, GroupSize> groups, int held)
    {
        _share = Math.Pow(2, Math.Floor(Math.Log2((double)held / vehicles)));

        var digest = new Digest().Add(_share);
        foreach (var dimension in groups.OrderBy(group => group.Key).GroupBy(group => Strata.DimensionOf(group.Key)))
        {
            var wanted = Math.Clamp(ShareForSmallGroups * held / dimension.Count(), 1, MostPerSmallGroup);
            foreach (var (group, size) in dimension)
            {
                var share = Math.Min(1, Math.Pow(2, Math.Ceiling(Math.Log2(wanted / size.Vehicles))));
                if (share > _share || VehicleKey.Rank(size.FirstKey) >= _share)
                {
                    _small[group] = (share, size.FirstKey);
                    digest.Add(group).Add(share).Add(size.FirstKey);
                }
            }
        }

        Digest = digest.Value;
    }

    /// <summary>The same for designs that draw the same vehicles.</summary>
    public long Digest { get; }

    public List<SampledVehicle> Draw(Roster roster)
    {
        var drawn = new List<SampledVehicle>();
        foreach (var (entry, groups, _) in roster.Lines())
        {
            var chance = _share;
            var isFirstOfGroup = false;
            foreach (var group in groups)
            {
                if (_small.TryGetValue(group, out var small))
                {
                    chance = Math.Max(chance, small.Share);
                    isFirstOfGroup |= small.FirstKey == entry.Key;
                }
            }

            if (isFirstOfGroup || VehicleKey.Rank(entry.Key) < chance)
            {
                drawn.Add(new SampledVehicle(entry.Key, [.. groups], chance));
            }
        }

        return drawn;
    }
}
