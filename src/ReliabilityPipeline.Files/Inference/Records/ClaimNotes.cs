namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// Finds, among the columns that nothing else has taken, what a claim's technician wrote and whether its part was the
/// causal one. No level rests on either, so neither is ever asked about.
/// </summary>
internal static class ClaimNotes
{
    public static void Bind(RecordColumns columns)
    {
        var stories = columns.Free.Where(column =>
            column.Words.Is("story") && column is { HoldsNumbers: false, HoldsDates: false, IsFlag: false }
        );
        columns.Bind("comment", stories.MaxBy(column => column.Words.Is("workshop")));
        columns.Causal = CausalColumn.Take(columns);
    }
}
