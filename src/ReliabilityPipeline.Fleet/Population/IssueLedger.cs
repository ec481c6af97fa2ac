using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>The issues of the declared parts up to the fleet's clock, whatever else records the same spares.</summary>
internal sealed class IssueLedger
{
    /// <param name="issues">In order of their ids.</param>
    public IssueLedger(IEnumerable<IssueRecord> issues, Supersession supersession) =>
        ByPart = issues
            .GroupBy(issue => supersession.Newest(issue.Component))
            .ToDictionary(part => part.Key, part => part.ToList());

    /// <summary>By the part number that is stocked, which has the issues of the numbers that it replaces.</summary>
    public IReadOnlyDictionary<string, List<IssueRecord>> ByPart { get; }

    public IReadOnlyList<IssueRecord> Of(string component) => ByPart.GetValueOrDefault(component) ?? [];

    /// <summary>The spares that these issues took, less those returned. It is never below 0.</summary>
    public static int Net(IEnumerable<IssueRecord> issues) =>
        (int)Math.Clamp(Math.Round(issues.Sum(issue => issue.Quantity)), 0, int.MaxValue);
}
