using System.Text.Json;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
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

/// <summary>What the upload form says, apart from its files.</summary>
internal sealed class UploadForm(IFormCollection form)
{
    public bool WantsImport => form.Text("action") == "import";

    public string? Component => form.Text("component");

    public string? Scale => form.Text("scale");

    public Recall Recall => form.Text("recall") == "never" ? Recall.Never : Recall.BeneathGiven;

    public IReadOnlyList<MenuChoice> Choices =>
        field ??= [.. form[MenuChoice.Name].Where(value => !string.IsNullOrEmpty(value)).Select(ChoiceOf)];

    public ReadOptions ReadOptions() =>
        new()
        {
            Component = Component,
            DateFormat = form.Text("dates"),
            DecimalMark = form.Text("decimal"),
            Sheet = form.Text("sheet"),
            Records = Mappings(),
        };

    /// <summary>
    /// The rows that declare or change the component or, if none is named, declare all undeclared parts.
    /// </summary>
    public List<ParsedRecord> Declarations(FileSet files)
    {
        var terms = new ComponentTerms
        {
            Scale = Scale,
            PerVehicle = form.Whole("perVehicle", "Parts per vehicle"),
            LeadTimeDays = form.Number("leadTime", "The lead time"),
        };
        if (terms == new ComponentTerms())
        {
            return [];
        }

        InvalidInputException.ThrowUnless(
            Component is not null || Scale is not null,
            "Parts per vehicle and the lead time go with a component or a scale."
        );
        return files.Declare(terms);
    }

    private static MenuChoice ChoiceOf(string? value)
    {
        try
        {
            if (PipelineJson.Read<MenuChoice>(value!) is { Table: not null, Field: not null } choice)
            {
                return choice;
            }
        }
        catch (JsonException)
        {
            // Refused below, as any other value that no menu offers.
        }

        throw new InvalidInputException("A choice of column cannot be read. Choose the files again.");
    }

    /// <summary>The typed assignments are for every file, and a table's menus add to them.</summary>
    private List<RecordMapping> Mappings()
    {
        const StringSplitOptions SkipBlanks = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var typed = form.Text("map")?.Split('\n', SkipBlanks) ?? [];

        List<RecordMapping> mappings = typed.Length == 0 ? [] : [RecordMapping.Parse(typed)];
        foreach (var table in Choices.GroupBy(choice => choice.Table))
        {
            var assignments = typed.Concat(table.Select(choice => choice.Assignment()));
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
