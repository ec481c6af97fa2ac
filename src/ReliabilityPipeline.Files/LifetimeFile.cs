using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files;

/// <summary>A life, with its row's value in the column to group by; that is empty if there is none.</summary>
public readonly record struct LifetimeRow(Lifetime Life, string Group);

/// <summary>
/// A table of lives: <c>time[,event][,entry][,count]</c>, <c>lower,upper[,entry][,count]</c>, or a warranty summary.
/// </summary>
public static class LifetimeFile
{
    public static LifeData Read(InputFile file, string? modeColumn = null) =>
        new(ReadRows(file, modeColumn, groupColumn: null).Select(row => row.Life));

    /// <summary>The rows with their values in <paramref name="groupColumn"/>.</summary>
    public static List<LifetimeRow> ReadRows(InputFile file, string? modeColumn, string? groupColumn)
    {
        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Lifetimes);
        var table = Table.Open(file, heading => isField(heading) || WarrantyLayouts.Knows(heading));

        var rows = WarrantyLayouts.Read(table) is { } summary
            ? [.. summary.Lives.Select(cell => new LifetimeRow(cell.Life, Group: ""))]
            : new LifetimeTable(table, modeColumn, groupColumn).Read();
        if (rows.Count == 0)
        {
            throw file.Error("has no lifetimes below its header");
        }

        return rows;
    }
}
