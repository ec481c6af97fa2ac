using System.Text.Json;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts;
using Spectre.Console;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>
/// Results go to standard output, everything else to standard error. Users' text never acts as markup or as an escape
/// sequence.
/// </summary>
internal static class Output
{
    /// <summary>A file or a pipe has no width of its own, and its rows should not wrap.</summary>
    private const int RedirectedWidth = 240;

    private static readonly JsonSerializerOptions Indented = new(PipelineJson.Options) { WriteIndented = true };

    /// <summary>Where JSON goes, as bytes. A test that runs a command in its own process replaces it.</summary>
    public static Func<Stream> OpenJsonOutput { get; set; } = Console.OpenStandardOutput;

    public static void Json<T>(T value)
    {
        using var output = OpenJsonOutput();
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

        Line();
        Line(table.Title);
        TableConsole().Write(Grid(table));
    }

    private static IAnsiConsole TableConsole()
    {
        var ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect;
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Ansi = ansi });
        if (Console.IsOutputRedirected)
        {
            console.Profile.Width = RedirectedWidth;
        }

        return console;
    }

    private static Table Grid(TextTable table)
    {
        var grid = new Table().Border(TableBorder.Simple);
        foreach (var (column, heading) in table.Headings.Index())
        {
            var bold = new Text(Plain(heading), new Style(decoration: Decoration.Bold));
            var alignment = table.IsNumeric(column) ? Justify.Right : Justify.Left;
            grid.AddColumn(new TableColumn(bold) { Alignment = alignment });
        }

        foreach (var row in table.Rows)
        {
            grid.AddRow(row.Select(cell => new Text(Plain(cell))));
        }

        return grid;
    }

    private static string Plain(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
