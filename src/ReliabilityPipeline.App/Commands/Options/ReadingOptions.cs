using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Commands.Options;

/// <summary>The options of every command that reads a user's file.</summary>
internal sealed class ReadingOptions(CommandBase command)
{
    private readonly Func<string[]?> _map = command.Option<string[]>(
        "--map",
        "field=column, field=column*factor, field:=constant, ignore=column or column[word]=meaning, "
            + "with FILE: in front for one file only; or the path of a mapping file. Repeat as needed.",
        "mapping"
    );
    private readonly Func<string?> _dateFormat = command.Option<string>(
        "--date-format",
        "dmy, mdy or ymd, where the dates do not settle it.",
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
        "The encoding of a file that is not UTF-8, such as windows-1252.",
        "name"
    );
    private readonly Func<string?> _sheet = command.Option<string>("--sheet", "The sheet of a workbook.", "name");
    private readonly Func<string?> _layout = command.Option<string>(
        "--layout",
        "nevada, nevada-calendar, nevada-age, sales-returns or monthly-issues, where the header does not show it.",
        "layout"
    );
    private readonly Func<DateOnly?> _asOf = command.Option<DateOnly?>(
        "--as-of",
        "The date up to which the records are complete.",
        "date"
    );

    public Func<bool> DryRun { get; } =
        command.Option<bool>("--dry-run", "Show how the file was understood, and stop.");

    public DateTime? AsOf => _asOf()?.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc);

    /// <summary>Reads with <paramref name="read"/>, then passes on the file's warnings.</summary>
    public T Read<T>(string path, string? component, Func<InputFile, T> read, out IReadOnlyList<string> understanding)
    {
        using var file = Open(path, component);
        var result = read(file);
        command.Output.Warnings(file.Warnings);
        understanding = file.Understanding;
        return result;
    }

    /// <summary>Options on the command line override those of a mapping file.</summary>
    public InputFile Open(string path, string? component)
    {
        var mapped = MappedOptions();
        var options = mapped with
        {
            DateFormat = _dateFormat() ?? mapped.DateFormat,
            DecimalMark = _decimal() ?? mapped.DecimalMark,
            Delimiter = _delimiter() ?? mapped.Delimiter,
            Encoding = _encoding() ?? mapped.Encoding,
            Sheet = _sheet() ?? mapped.Sheet,
            Layout = _layout() ?? mapped.Layout,
            AsOf = AsOf ?? mapped.AsOf,
            Component = component ?? mapped.Component,
        };
        return command.Shell.Open(path, options);
    }

    public int ShowDryRun(IReadOnlyList<string> understanding, string summary, bool json)
    {
        if (json)
        {
            command.Output.Json(new { Understanding = understanding, Summary = summary });
        }
        else
        {
            foreach (var line in understanding.Append(summary))
            {
                command.Output.Line(line);
            }
        }

        return ExitCodes.Success;
    }

    /// <summary>What <c>--map</c> says, through assignments or a mapping file.</summary>
    private ReadOptions MappedOptions()
    {
        var entries = _map() ?? [];
        if (entries.Length == 0)
        {
            return new ReadOptions();
        }

        if (entries.All(IsAssignment))
        {
            return new ReadOptions { Records = RecordMapping.ParseByFile(entries) };
        }

        InvalidInputException.ThrowUnless(entries.Length == 1, "give --map either one mapping file, or assignments");
        using var mappingFile = command.Shell.Open(entries[0]);
        return ReadOptions.Read(mappingFile);
    }

    private bool IsAssignment(string entry) =>
        entry.Contains('=', StringComparison.Ordinal) && !File.Exists(command.Shell.Locate(entry));
}
