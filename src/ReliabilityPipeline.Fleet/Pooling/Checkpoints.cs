using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Pooling;

/// <summary>
/// The days on which costly work is redone although only readings have come. They follow from the data's own clock,
/// so a store that grew gives the same results as one loaded at once.
/// </summary>
internal static class Checkpoints
{
    /// <summary>
    /// In four weeks a fleet of some years adds a few percent to its exposure, which changes no ranking.
    /// </summary>
    private const int DaysApart = 28;

    /// <summary>
    /// The component's newest checkpoint. Each has its own day in the cycle, which spreads the work evenly.
    /// </summary>
    public static double Latest(string component, double asOfDay)
    {
        var offset = (ulong)new Digest().Add(component).Value % DaysApart;
        return Math.Floor((asOfDay - offset) / DaysApart) * DaysApart + offset;
    }
}
