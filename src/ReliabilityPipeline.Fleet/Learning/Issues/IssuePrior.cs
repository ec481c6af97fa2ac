using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Pace;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>All that a part's forecast from issues takes from the records of other parts.</summary>
public sealed class IssuePrior
{
    internal IssuePrior(IssueCalendar calendar, UsualPart usual, double[] chances, double monthsToFirstIssue)
    {
        Calendar = calendar;
        MonthsToFirstIssue = monthsToFirstIssue;
        Usual = usual;
        Pace = usual.Members() with { Chances = chances };
        Lessons = new Digest().Add(usual.Digest).AddAll<double>(chances).Add(monthsToFirstIssue).Value;
    }

    /// <summary>The months that the issues are counted in.</summary>
    public IssueCalendar Calendar { get; }

    /// <summary>A digest of everything else.</summary>
    public long Lessons { get; }

    internal UsualPart Usual { get; }

    /// <summary>How long the catalogue's parts that have had no issue wait for one, on average.</summary>
    internal double MonthsToFirstIssue { get; }

    internal PacePrior Pace { get; }
}
