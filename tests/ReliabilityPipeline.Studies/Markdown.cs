namespace ReliabilityPipeline.Studies;

/// <summary>Prints Markdown tables to standard output, a row at a time.</summary>
internal static class Markdown
{
    /// <summary>Starts a new table.</summary>
    public static void Header(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
