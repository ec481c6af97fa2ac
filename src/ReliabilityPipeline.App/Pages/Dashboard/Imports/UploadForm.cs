using System.Text.Json;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>A choice from a menu of the preview, which is sent as the JSON value of its option.</summary>
/// <param name="Heading">Null for the menu that says what the table's rows are.</param>
/// <param name="Field">A field, <see cref="Ignore"/>, or in that menu a type of record.</param>
internal sealed record MenuChoice(string Table, string? Heading, string Field)
{
    /// <summary>The name that all the menus have in the form.</summary>
    public const string Name = "choice";

    public const string Ignore = "ignore";

    public string Value() => PipelineJson.Write(this);

    public string Assignment() => Heading is null ? $"type:={Field}" : $"{Field}={Heading}";
}

/// <summary>An answer in the preview. It carries its question, so that it can be shown and changed later.</summary>
internal sealed record GivenAnswer(string Table, string Question, Answer Answer)
{
    /// <summary>The name that all the questions' menus have in the form.</summary>
    public const string Name = "answer";
}

/// <summary>What the upload form says, apart from its files.</summary>
internal sealed class UploadForm(IFormCollection form)
{
    public bool WantsImport => form.Text("action") == "import";

    public string? Component => form.Text("component");

    public string? Scale => form.Text("scale");

    public Recall Recall => form.Text("recall") == "never" ? Recall.Never : Recall.BeneathGiven;

    public IReadOnlyList<MenuChoice> Choices =>
        field ??= [.. form[MenuChoice.Name].Where(value => !string.IsNullOrEmpty(value)).Select(ChoiceOf)];

    public IReadOnlyList<GivenAnswer> Answers =>
        field ??= [.. form[GivenAnswer.Name].Where(value => !string.IsNullOrEmpty(value)).Select(AnswerOf)];

    /// <summary>The date up to which the records are complete.</summary>
    public DateTime? AsOf =>
        form.Text("asOf") is not { } text ? null
        : DateOnly.TryParseExact(text, "yyyy-MM-dd", out var date)
            ? date.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc)
        : throw new InvalidInputException("“Complete up to” must be a date such as 2026-06-30.");

    /// <summary>An answer about the file prevails over a field of the form.</summary>
    public ReadOptions ReadOptions(string file)
    {
        return new()
        {
            Component = Component,
            AsOf = AsOf,
            DateFormat = Answered("--date-format") ?? form.Text("dates"),
            DecimalMark = Answered("--decimal") ?? form.Text("decimal"),
            Encoding = Answered("--encoding") ?? form.Text("encoding"),
            Sheet = Answered("--sheet") ?? form.Text("sheet"),
            Layout = Answered("--layout"),
            Records = Mappings(),
        };

        string? Answered(string option) =>
            Answers
                .LastOrDefault(given => given.Answer.Option == option && given.Table.Split(", sheet ")[0] == file)
                ?.Answer.Value;
    }

    /// <summary>The rows that the fields stand for. A new part needs no scale, as its readings may come later.</summary>
    public List<ParsedRecord> Options(FileSet files, DateTime now)
    {
        var terms = new ComponentTerms
        {
            Scale = Scale,
            PerVehicle = form.Whole("perVehicle", "Parts per vehicle"),
            LeadTimeDays = form.Number("leadTime", "The lead time"),
        };
        var rows =
            terms != new ComponentTerms() || files.Parts.Undeclared.Count > 0
                ? files.Parts.Declare(terms, declaresUnscaled: true)
                : [];
        return AsOf is { } date ? [.. rows, CompleteRecords.CompleteUntil(date, now)] : rows;
    }

    private static MenuChoice ChoiceOf(string? value) =>
        Read<MenuChoice>(value, choice => choice is { Table: not null, Field: not null });

    private static GivenAnswer AnswerOf(string? value) =>
        Read<GivenAnswer>(value, given =>
            given
                is {
                    Table: not null,
                    Question: not null,
                    Answer: { Label: not null, Option: not null, Value: not null }
                }
        );

    private static T Read<T>(string? value, Predicate<T> isComplete)
    {
        try
        {
            if (PipelineJson.Read<T>(value!) is var choice && isComplete(choice))
            {
                return choice;
            }
        }
        catch (JsonException)
        {
            // Refused below, as any other value that no menu offers.
        }

        throw new InvalidInputException("A choice from a menu cannot be read. Choose the files again.");
    }

    /// <summary>The typed assignments are for every file, and a table's menus add to them.</summary>
    private List<RecordMapping> Mappings()
    {
        const StringSplitOptions SkipBlanks = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var typed = form.Text("map")?.Split('\n', SkipBlanks) ?? [];

        List<RecordMapping> mappings = typed.Length == 0 ? [] : [RecordMapping.Parse(typed)];
        var answered = Answers
            .Where(given => given.Answer.Option == Answer.MapOption)
            .Select(given => (given.Table, given.Answer.Value));
        foreach (
            var table in answered
                .Concat(Choices.Select(choice => (choice.Table, Value: choice.Assignment())))
                .GroupBy(one => one.Table, one => one.Value)
        )
        {
            var assignments = typed.Concat(table);
            mappings.Add(RecordMapping.Parse(assignments) with { File = table.Key });
        }

        return mappings;
    }

    /// <summary>Says which field was chosen for two columns of one table; null if none was.</summary>
    public string? Clash()
    {
        var ofColumns = Choices.Where(choice => choice is { Heading: not null, Field: not MenuChoice.Ignore });
        var twice = ofColumns.GroupBy(choice => (choice.Table, choice.Field)).FirstOrDefault(same => same.Count() > 1);
        return twice is null
            ? null
            : $"{twice.Key.Table}: only one of {string.Join(" and ", twice.Select(choice => $"'{choice.Heading}'"))} "
                + $"can be read as “{FieldLabels.Of(twice.Key.Field)}”.";
    }
}
