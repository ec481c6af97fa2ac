using System.Text.Json;
using Spectre.Console;

namespace ReliabilityPipeline.App.Terminal;

internal static class ExitCodes
{
    public const int Failed = 1,
        BadInput = 2,
        SomeRejected = 3,
        Cancelled = 130;
}

/// <summary>Results go to standard output, everything else to standard error. Users' text never acts as markup or as an escape sequence.</summary>
internal static class Output
{
    private static readonly JsonSerializerOptions Indented = new(PipelineJson.Options) { WriteIndented = true };

    public static void Json<T>(T value)
    {
        using var output = Console.OpenStandardOutput();
        JsonSerializer.Serialize(output, value, Indented);
        output.WriteByte((byte)'\n');
    }

    public static void Line(string text = "") => Console.Out.WriteLine(Plain(text));

    public static void Note(string text) => Console.Error.WriteLine(Plain(text));

    public static void Error(string text) => Note($"error: {text}");

    public static void Warnings(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Note($"warning: {warning}");
        }
    }

    /// <summary>Prints nothing for a table without rows.</summary>
    public static void Table(TextTable table)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect }
        );
        if (Console.IsOutputRedirected)
        {
            console.Profile.Width = 240;
        }

        var grid = new Table().Border(TableBorder.Simple);
        foreach (var (i, heading) in table.Headings.Index())
        {
            grid.AddColumn(
                new TableColumn(new Text(Plain(heading), new Style(decoration: Decoration.Bold)))
                {
                    Alignment = table.IsNumeric(i) ? Justify.Right : Justify.Left,
                }
            );
        }

        foreach (var row in table.Rows)
        {
            grid.AddRow(row.Select(cell => new Text(Plain(cell))));
        }

        Line();
        Line(table.Title);
        console.Write(grid);
    }

    private static string Plain(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
