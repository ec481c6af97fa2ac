using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Finds the column that tells a table's failed vehicles from those that had no claim.</summary>
internal static class ClaimEvents
{
    /// <summary>Whether it says "failed" in so many words, as a 1 or a yes does not.</summary>
    public static bool SaysFailed(ColumnProfile column)
    {
        var isSpeltOut =
            column.AllAre(EventColumn.IsEvent) && !column.AllAre(value => value.Length <= Glossary.LongestCode);
        var isInLetters = column.FewValues.Count > 1 && column.AllAre(value => value is "F" or "S" or "C");
        return column.FewValues.Exists(EventColumn.MeansFailed)
            && (column.Words.Is("status") || isSpeltOut || isInLetters);
    }

    /// <param name="sharesRow">The row also declares a vehicle, so a 1 or 0 says which of them failed.</param>
    public static void Bind(RecordColumns columns, bool sharesRow)
    {
        columns.Bind("takesSpare", columns.Free.FirstOrDefault(one => one.IsFlag && one.Words.Is("fitting")));
        if (!columns.HasEvent)
        {
            columns.Bind("event", columns.Free.FirstOrDefault(column => TellsSurvivors(column, sharesRow)));
        }
    }

    private static bool TellsSurvivors(ColumnProfile column, bool sharesRow)
    {
        var isPlainStatus = column.Words.Joined is "status" or "state";
        if (SaysFailed(column))
        {
            var hasSurvivors = column.FewValues.Any(word =>
                EventColumn.IsEvent(word) && !EventColumn.MeansFailed(word)
            );
            return hasSurvivors
                || column.Has(Glossary.Vehicles, "serving", "retired")
                || (isPlainStatus && (sharesRow || column.FewValues.Count == 1));
        }

        // OK is also Oklahoma.
        var isFlag = column.AllAre(EventColumn.IsEvent) && !column.AllAre(value => value.Length == 2);
        return isFlag && isPlainStatus && (sharesRow || column.Words.Joined == "state");
    }
}
