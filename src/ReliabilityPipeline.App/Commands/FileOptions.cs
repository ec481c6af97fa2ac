using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Mapping;

namespace ReliabilityPipeline.App.Commands;

/// <summary>The options of every command that reads a user's file.</summary>
internal sealed class FileOptions(CommandBase command)
{
    private readonly Func<string[]?> _map = command.Option<string[]>(
        "--map",
        "field=column, field=column*factor or field:=constant; or the path of a mapping file. Repeat as needed.",
        "mapping"
    );
    private readonly Func<string?> _dateFormat = command.Option<string>(
        "--date-format",
        "dmy or mdy, where the dates do not settle it.",
        "order"
    );
    private readonly Func<string?> _decimal = command.Option<string>(
        "--decimal",
        "The decimal mark, '.' or ',', where the numbers do not settle it.",
        "mark"
    );
    private readonly Func<string?> _delimiter = command.Option<string>(
        "--delimiter",
        "The character between cells, or 'tab'.",
        "character"
    );
    private readonly Func<string?> _encoding = command.Option<string>(
        "--encoding",
        "The code page of a file that is not Unicode, such as windows-1250.",
        "name"
    );
    private readonly Func<string?> _sheet = command.Option<string>("--sheet", "The sheet of a workbook.", "name");
    private readonly Func<string?> _layout = command.Option<string>(
        "--layout",
        "nevada or sales-returns, where the header does not show it.",
        "layout"
    );
    private readonly Func<DateOnly?> _asOf = command.Option<DateOnly?>(
        "--as-of",
        "The last day that a sales-and-returns table covers.",
        "date"
    );

    public Func<bool> DryRun { get; } =
        command.Option<bool>("--dry-run", "Show how the file was understood, and stop.");

    /// <summary>Reads with <paramref name="read"/>, then passes on the file's warnings.</summary>
    public T Read<T>(string path, string? component, Func<InputFile, T> read, out IReadOnlyList<string> understanding)
    {
        using var file = Open(path, component);
        var result = read(file);
        Output.Warnings(file.Warnings);
        understanding = file.Understanding;
        return result;
    }

    public InputFile Open(string path, string? component)
    {
        var byKind = (_map() ?? []).ToLookup(entry =>
            entry.Contains('=', StringComparison.Ordinal) && !File.Exists(entry)
        );
        InvalidInputException.ThrowUnless(
            byKind.Count < 2 && byKind[false].Count() < 2,
            "give --map either one mapping file, or assignments"
        );
        var saved = new ReadOptions { Records = byKind[true].Any() ? [RecordMapping.Parse(byKind[true])] : [] };
        if (byKind[false].FirstOrDefault() is { } mappingPath)
        {
            using var mapping = InputFile.Open(mappingPath);
            saved = JsonFile.Read<ReadOptions>(mapping);
        }

        return InputFile.Open(
            path,
            saved with
            {
                DateFormat = _dateFormat() ?? saved.DateFormat,
                DecimalMark = _decimal() ?? saved.DecimalMark,
                Delimiter = _delimiter() ?? saved.Delimiter,
                Encoding = _encoding() ?? saved.Encoding,
                Sheet = _sheet() ?? saved.Sheet,
                Layout = _layout() ?? saved.Layout,
                AsOf = _asOf()?.ToDateTime(default, DateTimeKind.Utc) ?? saved.AsOf,
                Component = component ?? saved.Component,
            }
        );
    }

    public static int ShowDryRun(IReadOnlyList<string> understanding, string summary, bool json)
    {
        if (json)
        {
            Output.Json(new { Understanding = understanding, Summary = summary });
        }
        else
        {
            foreach (var line in understanding.Append(summary))
            {
                Output.Line(line);
            }
        }

        return 0;
    }
}
