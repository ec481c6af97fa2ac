using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Presentation;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>The stock levels that an upload would move most.</summary>
/// <param name="Table">Null if none would move, or none was estimated.</param>
public sealed record LevelsPreviewView(string Remark, TableView? Table)
{
    /// <summary>Enough to notice a file that was misread.</summary>
    private const int LevelsShown = 10;

    internal static LevelsPreviewView Of(List<LevelMove>? moves, int leftOut)
    {
        if (moves is null)
        {
            return new("There are too many records to estimate the new stock levels here.", Table: null);
        }

        var rest = leftOut == 0 ? "" : $" There was no time for {Figures.Counted(leftOut, "part")} with fewer changes.";
        var remark =
            moves.Count == 0
                ? "No stock level would move."
                : $"{Figures.Counted(moves.Count, "stock level")} would move, by a quick estimate.";
        var rows = moves.Take(LevelsShown).Select(move => new[] { move.Component, Shown(move.Now), Shown(move.After) });
        return new(
            remark + rest,
            TableView.Of(new TextTable("The levels that would move most", ["Part", "Now", "After, about"], rows))
        );

        static string Shown(int? level) => level is null ? "none" : Figures.Number(level.Value);
    }
}
