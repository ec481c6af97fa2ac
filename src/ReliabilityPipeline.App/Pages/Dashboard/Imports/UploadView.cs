using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>The upload form, with a preview or an import beneath it.</summary>
public sealed record UploadView
{
    public static string FileHint { get; } =
        $"CSV, Excel, JSON or JSON Lines, up to {Limits.BodyBytes >> 20} MB in all.";

    public static IReadOnlyList<ChoiceOption> DateOrders { get; } =
    [new("", "as the file shows"), new("dmy", "day first"), new("mdy", "month first")];

    public static IReadOnlyList<ChoiceOption> DecimalMarks { get; } =
    [new("", "as the file shows"), new(".", "point"), new(",", "comma")];

    public static IReadOnlyList<ChoiceOption> Encodings { get; } =
    [
        new("", "Unicode, or as before"),
        .. ReadOptions.Encodings.Select(answer => new ChoiceOption(answer.Value, answer.Label)),
    ];

    public static IReadOnlyList<ChoiceOption> Recalls { get; } = [new("", "use them"), new("never", "start afresh")];

    /// <summary>They are shown even for a file that is refused, as their menus may settle that.</summary>
    public IReadOnlyList<TableReadingView> Tables { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Errors { get; init; } = [];

    /// <summary>Those that are answered, and those that must be before there is a preview.</summary>
    public IReadOnlyList<QuestionMenu> Questions { get; init; } = [];

    public LevelsPreviewView? Levels { get; init; }

    public TallyView? Preview { get; init; }

    public TallyView? Imported { get; init; }
}

/// <summary>What becomes, or became, of the rows of each file.</summary>
/// <param name="Numbers">Of the imports, for undoing them.</param>
public sealed record TallyView(
    string Headline,
    TableView Files,
    IReadOnlyList<string> Changes,
    TableView Refused,
    IReadOnlyList<string> Conflicts,
    IReadOnlyList<long> Numbers
)
{
    /// <summary>Enough to see what kind of conflict there is.</summary>
    private const int ConflictsShown = 5;

    internal static TallyView Of(ImportTally tally, bool isStored, bool showsChanges)
    {
        var counts = ImportWords.Counts(
            tally.Imports.Sum(file => file.New),
            tally.Imports.Sum(file => file.Changed),
            tally.Duplicates,
            tally.RejectedCount
        );
        var refused = tally.Refused.Select(one =>
            new[] { one.File, $"{one.Row.Line}", PageWords.WithoutOptions(one.Row.Reason), one.Row.Row }
        );
        var title =
            tally.RejectedCount > tally.Refused.Count
                ? $"The first {tally.Refused.Count} refused rows"
                : "Refused rows";
        return new TallyView(
            $"{counts}.",
            TableView.Of(tally.Table("Rows by file", isNumbered: isStored)),
            showsChanges ? tally.Changes : [],
            TableView.Of(new TextTable(title, ["File", "Line", "Why", "The row"], refused)),
            [.. tally.Conflicts.Except(tally.Rejected).Take(ConflictsShown)],
            [.. tally.Numbers]
        );
    }
}
