using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>A column, and the values in it that mark a row as cancelled.</summary>
internal sealed record CancellationColumn(int Column, Func<string, bool> IsMarkedBy)
{
    /// <summary>Words that add nothing to a heading such as "Claim is cancelled".</summary>
    private static readonly string[] IdleWords = ["is", "claim", "flag", "date", "on", "indicator"];

    /// <summary>From a mapping's <c>Status</c> or <c>Status:C,D</c>.</summary>
    public static CancellationColumn Given(string text, Table table, List<ColumnProfile> profiles)
    {
        var heading = ColumnExpression.HeadingBeforeValues(text, table.Header);
        var column = profiles[ColumnBinding.ColumnNamed(table, heading)];
        if (text[heading.Length..].TrimStart(' ', ':') is { Length: > 0 } values)
        {
            return OfValues(column, values.Split(',', StringSplitOptions.TrimEntries));
        }

        return column.Has(StatusMeaning.Cancelled, StatusMeaning.Standing) ? OfWords(column) : OfFlag(column);
    }

    /// <summary>Of a column headed "Cancelled" or "Approved"; null for any other.</summary>
    public static CancellationColumn? ByHeading(ColumnProfile column)
    {
        var heading = column.Words.All.Except(IdleWords).ToList() is [var only]
            ? StatusWords.Of(only)
            : StatusMeaning.Unknown;
        if (heading == StatusMeaning.Cancelled)
        {
            return OfFlag(column);
        }

        var isApproval = heading == StatusMeaning.Standing && column.Words.HasStem("approved accepted genehmigt");
        return isApproval && column.FewValues.Any(StatusWords.IsNo) ? new(column.Column, StatusWords.IsNo) : null;
    }

    public static CancellationColumn OfWords(ColumnProfile column) =>
        OfValues(column, column.FewValues.Where(value => StatusWords.Of(value) == StatusMeaning.Cancelled));

    public bool Marks(Row row) => row[Column] is { IsMissing: false, Text: { } text } && IsMarkedBy(text);

    private static CancellationColumn OfFlag(ColumnProfile column) =>
        new(column.Column, value => !StatusWords.IsNo(value));

    private static CancellationColumn OfValues(ColumnProfile column, IEnumerable<string> values) =>
        new(column.Column, values.ToHashSet(StringComparer.OrdinalIgnoreCase).Contains);
}
