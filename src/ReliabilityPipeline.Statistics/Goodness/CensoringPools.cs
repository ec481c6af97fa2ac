namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>
/// Pools the units that are watched from new and censored at similar ages. The spread of an empirical curve depends
/// on the number at risk, so each pool is small beside the units that outlast it, and the oldest are left alone.
/// </summary>
internal static class CensoringPools
{
    /// <summary>
    /// A pool holds at most this share of the units beyond it, so the number at risk is out by half that.
    /// </summary>
    private const double MaxShareOfOlder = 0.2;

    public static ObservationCell[] Of(ObservationCell[] cells)
    {
        var pools = cells.Where(cell => !MayPool(cell)).ToList();
        double older = pools.Where(cell => cell.Entry == 0).Sum(cell => cell.Count);

        ObservationCell? open = null;
        foreach (var cell in cells.Where(MayPool).OrderByDescending(cell => cell.End))
        {
            if (open is not { } pool)
            {
                open = cell;
            }
            else if (pool.Count + cell.Count <= MaxShareOfOlder * older)
            {
                open = Joined(pool, cell);
            }
            else
            {
                pools.Add(pool);
                older += pool.Count;
                open = cell;
            }
        }

        return open is { } youngest ? [.. pools, youngest] : [.. pools];
    }

    private static bool MayPool(ObservationCell cell) => cell.Entry == 0 && double.IsFinite(cell.End);

    /// <summary>The mean end keeps the exposure.</summary>
    private static ObservationCell Joined(ObservationCell a, ObservationCell b)
    {
        var count = a.Count + b.Count;
        return new ObservationCell(Entry: 0, (a.End * a.Count + b.End * b.Count) / count, count);
    }
}
