using System.Globalization;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Identity;

/// <summary>The issue that one cell of a table of months becomes.</summary>
/// <remarks>
/// Its id is its month and place, and its revision is the day on which its table ends, so that a table which ends later
/// corrects it. Both are stored, so the way in which they are made must not change.
/// </remarks>
public static class MonthCell
{
    /// <summary>No producer counts its revisions this high.</summary>
    private static readonly int LeastRevision = RevisionOf(new DateTime(1900, 1, 1));

    /// <param name="place">The part, with its depot if it has one.</param>
    public static string IdOf(DateTime month, string place) =>
        string.Create(CultureInfo.InvariantCulture, $"{month:yyyy-MM} {place}");

    public static int RevisionOf(DateTime tableEnd) => DateOnly.FromDateTime(tableEnd).DayNumber;

    internal static bool Is(FieldRecord record) =>
        record is IssueRecord issue
        && issue.Revision >= LeastRevision
        && issue.Id.StartsWith(IdOf(issue.At, place: ""), StringComparison.Ordinal);
}
