namespace ReliabilityPipeline.Files.Tables;

/// <summary>Whether a unit failed, in the words that people use.</summary>
/// <param name="meansCensored">The column says the opposite: true is a survivor. Words such as "failed" keep their own meaning.</param>
internal sealed class EventColumn(Table table, int column, bool meansCensored) : IColumnConvention
{
    /// <summary>Beside T, an F is "false" and not "failed".</summary>
    private bool _hasT;

    public int Column => column;

    public void Observe(Row row) => _hasT |= row[column].Text is "T" or "t";

    public void Settle(IReadOnlyList<IColumnConvention> all)
    {
        if (meansCensored)
        {
            table.File.Understood($"column {Names.Quote(table.Header[column])} marks survivors");
        }
    }

    /// <summary>Null for an empty cell.</summary>
    /// <exception cref="FormatException">The word is not known.</exception>
    public bool? Read(Row row) =>
        row[column].Text?.ToLowerInvariant() switch
        {
            null or "" => null,
            "1" or "1.0" or "1,0" or "1.00" or "1,00" or "true" or "t" or "yes" or "y" or "wahr" or "vrai" =>
                !meansCensored,
            "0" or "0.0" or "0,0" or "0.00" or "0,00" or "false" or "no" or "n" or "falsch" or "faux" => meansCensored,
            "f" when _hasT => meansCensored,
            "f" or "fail" or "failed" or "failure" or "dead" or "broken" or "event" or "uncensored" => true,
            "s"
            or "c"
            or "suspended"
            or "suspension"
            or "censored"
            or "right censored"
            or "right-censored"
            or "survived"
            or "survivor"
            or "running"
            or "working"
            or "alive"
            or "ok" => false,
            _ => throw new FormatException(
                $"column {Names.Quote(table.Header[column])}: {Names.Quote(row[column].Text!)} is not an event; use 1 and 0, F and S, failed and suspended, or true and false"
            ),
        };
}
