using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Counts the optional cells that could not be read in one pass. Their rows stand without them.</summary>
internal sealed class UnreadableCells(Table table)
{
    /// <summary>Fewer say little of their column, unless a level rests on it.</summary>
    private const int FewestOfColumn = 3;

    private readonly Dictionary<int, (long Count, string First)> _byColumn = [];
    private readonly Dictionary<int, long> _filled = [];

    public void Count(RecordDraft draft, string field, string? cause)
    {
        var column = draft.Sources![field].Column;
        _filled[column] = _filled.GetValueOrDefault(column) + (draft.Row[column].IsMissing && cause is null ? 0 : 1);
        if (cause is not null)
        {
            var example = $"line {draft.Row.Line}: {draft.InOwnWords(cause)}";
            var (count, first) = _byColumn.GetValueOrDefault(column, (0, example));
            _byColumn[column] = (count + 1, first);
        }
    }

    /// <summary>Warns of each such column, and refuses the table if one is mostly unreadable.</summary>
    public void Conclude(FieldSource? leadTimes)
    {
        foreach (var (column, (count, first)) in _byColumn)
        {
            var heading = table.Header[column];
            if (2 * count > _filled[column] && (count >= FewestOfColumn || column == leadTimes?.Column))
            {
                throw table.File.Ask(
                    $"most of column {Names.Quote(heading)} cannot be read, as on {first}. Correct it",
                    Answer.Ignore(heading, "or go on without the column")
                );
            }

            var verb = count == 1 ? "is" : "are";
            table.File.Warn($"{first}; {Names.Counted(count, "row")} with such a cell {verb} read without it");
        }
    }
}
