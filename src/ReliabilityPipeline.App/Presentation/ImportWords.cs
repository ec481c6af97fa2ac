using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>What the terminal and the pages say of an import.</summary>
internal static class ImportWords
{
    public static string Time(DateTime time) => time.ToString("yyyy-MM-dd HH:mm");

    public static string State(ImportView import) =>
        import.State switch
        {
            ImportState.Unfinished => "not finished",
            ImportState.Undoing => "partly undone",
            ImportState.Undone => $"undone {Figures.Date(import.UndoneAt)}",
            _ => "in force",
        };

    public static string Counts(long added, long changed, long unchanged, long rejected)
    {
        var counts =
            $"{Figures.Number(added)} new, {Figures.Number(changed)} changed, {Figures.Number(unchanged)} unchanged";
        return rejected > 0 ? $"{counts}, {Figures.Number(rejected)} rejected" : counts;
    }

    public static string Undone(UndoReport report) =>
        $"Import {report.Import} ({report.File}) is undone: "
        + $"{Figures.Counted(report.RecordsChanged, "record")} withdrawn or put back as before.";
}
