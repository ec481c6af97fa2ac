namespace ReliabilityPipeline.Statistics.Systems;

/// <summary>
/// One member, or a group that works while at least <paramref name="Needed"/> of its independent blocks do.
/// </summary>
/// <param name="Member">The member's name; null for a group.</param>
/// <param name="Needed">From 1, for a parallel group, to the number of blocks, for a series.</param>
/// <param name="Blocks">The group's blocks; empty for a member.</param>
public sealed record ReliabilityBlock(string? Member, int Needed, IReadOnlyList<ReliabilityBlock> Blocks)
{
    /// <summary>The names of all members within the block, once for each mention.</summary>
    public IEnumerable<string> Members => Member is null ? Blocks.SelectMany(block => block.Members) : [Member];

    /// <summary>A block that is one part. Each mention of a name is a separate, independent part.</summary>
    public static ReliabilityBlock Of(string member) => new(member, 1, []);

    /// <summary>
    /// A block that works while at least <paramref name="needed"/> of the <paramref name="blocks"/> do.
    /// </summary>
    public static ReliabilityBlock Group(int needed, IReadOnlyList<ReliabilityBlock> blocks) =>
        new(null, needed, blocks);

    /// <summary>
    /// The chance that the block has failed. Working in failures keeps the digits of a very reliable system.
    /// </summary>
    /// <param name="ofMember">The chance that a part has failed, by member name.</param>
    public double Unreliability(Func<string, double> ofMember)
    {
        if (Member is not null)
        {
            return ofMember(Member);
        }

        // down[j] is the chance that exactly j blocks have failed so far; the last entry gathers every fatal count.
        var tolerated = Blocks.Count - Needed;
        var down = new double[tolerated + 2];
        down[0] = 1;
        foreach (var block in Blocks)
        {
            var failed = block.Unreliability(ofMember);
            down[^1] += down[tolerated] * failed;
            for (var j = tolerated; j >= 0; j--)
            {
                var byThisFailure = j > 0 ? down[j - 1] * failed : 0;
                down[j] = down[j] * (1 - failed) + byThisFailure;
            }
        }

        return down[^1];
    }
}
