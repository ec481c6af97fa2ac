namespace ReliabilityPipeline.Statistics.Systems;

/// <summary>One member, or a group that works while at least <paramref name="Needed"/> of its independent blocks do: all for a series, one for a parallel.</summary>
public sealed record ReliabilityBlock(string? Member, int Needed, IReadOnlyList<ReliabilityBlock> Blocks)
{
    public IEnumerable<string> Members => Member is null ? Blocks.SelectMany(block => block.Members) : [Member];

    public static ReliabilityBlock Of(string member) => new(member, 1, []);

    public static ReliabilityBlock Group(int needed, IReadOnlyList<ReliabilityBlock> blocks) =>
        new(null, needed, blocks);

    /// <summary>The chance that the block has failed. Working in failures keeps the digits of a very reliable system.</summary>
    public double Unreliability(Func<string, double> ofMember)
    {
        if (Member is not null)
        {
            return ofMember(Member);
        }

        // down[j] is the chance that exactly j blocks have failed so far; the last entry gathers every fatal count.
        var down = new double[Blocks.Count - Needed + 2];
        down[0] = 1;
        foreach (var failed in Blocks.Select(block => block.Unreliability(ofMember)))
        {
            down[^1] += down[^2] * failed;
            for (var j = down.Length - 2; j >= 0; j--)
            {
                down[j] = down[j] * (1 - failed) + (j > 0 ? down[j - 1] * failed : 0);
            }
        }

        return down[^1];
    }
}
