using System.Text.Json;
using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.Files;

namespace ReliabilityPipeline.App.Pages.Dashboard;

/// <summary>The upload form, with at most one of a preview, an import and an error beneath it.</summary>
public sealed record UploadView
{
    public static string FileHint { get; } =
        $"CSV, Excel, JSON or JSON Lines, up to {Limits.BodyBytes >> 20} MB. "
        + "Include the vehicles that have had no claim.";

    public static IReadOnlyList<ChoiceOption> DateOrders { get; } =
    [new("", "as the file shows"), new("dmy", "day first"), new("mdy", "month first")];

    public static IReadOnlyList<ChoiceOption> DecimalMarks { get; } =
    [new("", "as the file shows"), new(".", "point"), new(",", "comma")];

    public PreviewView? Preview { get; init; }

    public ImportedView? Imported { get; init; }

    public string? Error { get; init; }
}

/// <summary>How a file would be read, before anything is stored.</summary>
public sealed record PreviewView(
    string Headline,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<string> Understanding,
    TableView Sample
)
{
    internal static PreviewView Of(FilePreview preview)
    {
        var sample = new TextTable("The first records", ["Type", "Content"], preview.Sample.Select(SampleRow));
        return new PreviewView(
            $"{preview.File} holds {preview.Summary}.",
            [.. preview.Warnings, .. preview.Problems],
            preview.Understanding,
            TableView.Of(sample)
        );
    }

    private static string[] SampleRow(JsonElement record)
    {
        var content = record
            .EnumerateObject()
            .Where(field => field.Name is not ("type" or "id" or "revision"))
            .Select(field => $"{field.Name}: {Readable(field.Value)}");
        return [record.GetProperty("type").ToString(), string.Join(", ", content)];
    }

    /// <summary>Midnight is shown as a plain date.</summary>
    private static string Readable(JsonElement value)
    {
        var text = value.ToString();
        var isString = value.ValueKind == JsonValueKind.String;
        return isString ? text.Replace("T00:00:00Z", "", StringComparison.Ordinal) : text;
    }
}

/// <summary>What became of a file's records.</summary>
public sealed record ImportedView(string Headline, IReadOnlyList<string> FirstRejects)
{
    /// <summary>Enough to see what went wrong. The page of data problems has more.</summary>
    private const int RejectsShown = 5;

    internal static ImportedView Of(ImportTally tally) => new(tally.ToString(), [.. tally.Rejected.Take(RejectsShown)]);
}
