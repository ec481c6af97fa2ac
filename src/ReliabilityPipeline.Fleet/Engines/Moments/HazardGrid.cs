using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>The ages at which every draw's hazard is tabulated.</summary>
internal sealed class HazardGrid
{
    /// <summary>Even in the root of age, so that they crowd towards 0, where a hazard changes fastest.</summary>
    public const int Cells = 128;

    public HazardGrid(UnitGroup[] groups)
    {
        OldestAge = groups.Select(group => group.OldestAgeReached).DefaultIfEmpty(1).Max();
        CellsPerRoot = Cells / Math.Sqrt(OldestAge);
        var roots = Enumerable.Range(1, Cells + 1).Select(node => node / CellsPerRoot);
        Ends = new Ages([.. roots.Select(root => root * root)]);
    }

    public double OldestAge { get; }

    public double CellsPerRoot { get; }

    /// <summary>Of each cell, and of one more for an age that rounds past the oldest.</summary>
    public Ages Ends { get; }
}
