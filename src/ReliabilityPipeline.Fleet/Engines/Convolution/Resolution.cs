namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>
/// How finely the convolution engine buckets the fleet and grids the lives. Errors are of second order in every width.
/// </summary>
/// <param name="UsageBits">Usage buckets to a doubling, as a power of two.</param>
/// <param name="CellsPerSpread">Grid cells to one standard deviation of a life.</param>
internal sealed record Resolution(int AgeBuckets, int UsageBits, int CellsPerSpread, int MinCells)
{
    /// <summary>For one known model, where nothing else blurs the answer.</summary>
    public static Resolution Fine { get; } = new(AgeBuckets: 256, UsageBits: 5, CellsPerSpread: 25, MinCells: 256);

    /// <summary>For hundreds of draws, whose spread dwarfs the error of the grid.</summary>
    public static Resolution Standard { get; } = new(AgeBuckets: 48, UsageBits: 3, CellsPerSpread: 10, MinCells: 32);

    /// <summary>For draws over many horizons.</summary>
    public static Resolution Coarse { get; } = new(AgeBuckets: 16, UsageBits: 2, CellsPerSpread: 8, MinCells: 32);

    /// <summary>Fewer buckets, for lives short beside the horizon, where the present age hardly matters.</summary>
    public Resolution ForShortLives() =>
        this with
        {
            AgeBuckets = Coarse.AgeBuckets,
            UsageBits = Math.Min(Standard.UsageBits, UsageBits),
        };
}
