namespace ReliabilityPipeline.Fleet.Learning.Scan;

/// <summary>What the rest of the catalogue says of a part's rate alerts.</summary>
/// <param name="ForFleet">How far past its threshold the evidence of a change in the whole fleet must be.</param>
/// <param name="ForCohort">The same for a cohort.</param>
public sealed record AlertBar(int ForFleet, int ForCohort, IReadOnlyList<Companion> Companions)
{
    public static AlertBar None { get; } = new(0, 0, []);

    /// <summary>With only what bears on one component, so that the others' troubles do not make its forecast due.</summary>
    public AlertBar For(string component) =>
        this with
        {
            Companions = [.. Companions.Where(one => one.Part == component || one.CausalPart == component)],
        };
}

/// <summary>A part whose rise is only that it is replaced along with another.</summary>
/// <param name="Cohort">Null for a rise in the whole fleet.</param>
public sealed record Companion(string Part, Cohort? Cohort, string CausalPart);
