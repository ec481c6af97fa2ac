using System.Text.Json;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts;
using Spectre.Console;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>
/// Results go to standard output, everything else to standard error. Users' text never acts as markup or as an escape
/// sequence.
/// </summary>
/// <remarks>
/// Values, lines and tables enter, and text leaves through the <see cref="Shell"/>. It holds no state of its own, so
/// all the outputs of one shell are alike.
/// </remarks>
internal sealed class Output(Shell shell)
{
    /// <summary>A file or a pipe has no width of its own, and its rows should not wrap.</summary>
    private const int RedirectedWidth = 240;

    private static readonly JsonSerializerOptions Indented = new(PipelineJson.Options) { WriteIndented = true };

    public void Json<T>(T value)
    {
        using var output = shell.OpenOutput();
        JsonSerializer.Serialize(output, value, Indented);
        output.WriteByte((byte)'\n');
    }

    public void Line(string text = "") => shell.Screen.Writer.WriteLine(Plain(text));

    public void Note(string text) => shell.Errors.WriteLine(Plain(text));

    public void Error(string text) => Note($"error: {text}");

    public void Warnings(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Note($"warning: {warning}");
        }
    }

    /// <summary>Prints nothing for a table without rows.</summary>
    public void Table(TextTable table)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        Line();
        Line(table.Title);
        TableConsole().Write(Grid(table));
    }

    public ProgressLine Progress() => new(shell.Errors, shell.ErrorsGoToTerminal, TimeProvider.System);

    private IAnsiConsole TableConsole()
    {
        var settings = new AnsiConsoleSettings
        {
            Out = shell.Screen,
            Ansi = shell.Screen.IsTerminal ? AnsiSupport.Detect : AnsiSupport.No,

            // The library's own would let the variables of a build server overrule the shell.
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        };
        var console = AnsiConsole.Create(settings);
        if (!shell.Screen.IsTerminal)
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
