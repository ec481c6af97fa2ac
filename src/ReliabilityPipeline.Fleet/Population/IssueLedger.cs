using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>The issues that count, and the time up to which they and the <c>complete</c> records reach.</summary>
internal sealed class IssueLedger
{
    private readonly Dictionary<string, List<IssueRecord>> _byPart = [];

    /// <param name="records">In order of their ids. Records of other types are passed over.</param>
    /// <param name="declared">The declared components. An issue of any other waits.</param>
    public IssueLedger(
        IEnumerable<FieldRecord> records,
        IReadOnlyDictionary<string, ComponentRecord> declared,
        Supersession supersession,
        DateTime now,
        ICollection<Finding> findings
    )
    {
        foreach (var record in records)
        {
            var time = (record as IssueRecord)?.At ?? (record as CompleteRecord)?.Until;
            if (time is null)
            {
                continue;
            }

            if (time > now)
            {
                var message = $"dated {time:yyyy-MM-dd HH:mm}, which is in the future";
                findings.Add(Finding.On(record, FindingKind.Waiting, message));
                ValidUntil = Earlier(ValidUntil, time);
            }
            else if (record is not IssueRecord issue)
            {
                ReachesTo = Later(ReachesTo, time);
            }
            else if (declared.ContainsKey(supersession.Newest(issue.Component)))
            {
                Add(supersession.Newest(issue.Component), issue);
            }
        }
    }

    /// <summary>By the part number that is stocked, which has the issues of the numbers that it replaces.</summary>
    public IReadOnlyDictionary<string, List<IssueRecord>> ByPart => _byPart;

    public DateTime? OldestIssue { get; private set; }

    public DateTime? NewestIssue { get; private set; }

    /// <summary>The newest issue or <c>complete</c> record.</summary>
    public DateTime? ReachesTo { get; private set; }

    /// <summary>When a record dated in the future starts to count.</summary>
    public DateTime? ValidUntil { get; }

    public IReadOnlyList<IssueRecord> Of(string component) => _byPart.GetValueOrDefault(component) ?? [];

    /// <summary>The spares that these issues took, less those returned. It is never below 0.</summary>
    public static int Net(IEnumerable<IssueRecord> issues) =>
        (int)Math.Clamp(Math.Round(issues.Sum(issue => issue.Quantity)), 0, int.MaxValue);

    private static DateTime? Earlier(DateTime? known, DateTime? time) => known < time ? known : time;

    private static DateTime? Later(DateTime? known, DateTime? time) => known > time ? known : time;

    private void Add(string part, IssueRecord issue)
    {
        if (!_byPart.TryGetValue(part, out var issues))
        {
            issues = [];
            _byPart[part] = issues;
        }

        issues.Add(issue);
        OldestIssue = Earlier(OldestIssue, issue.At);
        NewestIssue = Later(NewestIssue, issue.At);
        ReachesTo = Later(ReachesTo, issue.At);
    }
}
