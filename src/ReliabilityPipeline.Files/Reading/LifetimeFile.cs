using System.Runtime.InteropServices;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts.Lifetimes;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Reading;

/// <summary>The lives in a file.</summary>
/// <param name="DeadOnArrival">The units that failed at age 0, which are not among the rows.</param>
/// <param name="Statement">How the file was read, in a line.</param>
public sealed record LifetimeReading(List<LifeWithGroup> Rows, double DeadOnArrival, string Statement);

/// <summary>
/// A table of lives: <c>time[,event][,entry][,count]</c>, <c>lower,upper[,entry][,count]</c>, or a warranty summary.
/// </summary>
public static class LifetimeFile
{
    public static LifeData Read(InputFile file, string? modeColumn = null) =>
        new(ReadRows(file, new LifetimeChoices(modeColumn)).Rows.Select(row => row.Life));

    public static LifetimeReading ReadRows(InputFile file, LifetimeChoices choices)
    {
        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Lifetimes);
        var table = Table.Open(file, heading => isField(heading) || WarrantyLayouts.Knows(heading));

        var summary = WarrantyLayouts.Read(table);
        var needsColumns = (choices.Group ?? choices.Mode) is not null || choices.Covariates.Length > 0;
        var lack = "is a warranty summary, which has no columns for groups, causes or covariates";
        file.RefuseIf(summary is not null && needsColumns, lack);

        var rows = summary?.Lives.Select(cell => new LifeWithGroup(cell.Life, "") { Line = cell.Line }).ToList() ?? [];
        var sources = summary is null ? AddFromRows(table, choices, rows) : $"{summary.Description}, with ages in days";
        var deadOnArrival = SetAsideDeadOnArrival(file, rows);
        file.RefuseIf(rows.Count == 0, "has no lifetimes below its header");

        double failed = 0;
        double survived = 0;
        foreach (ref readonly var row in CollectionsMarshal.AsSpan(rows))
        {
            failed += row.Life.IsSurvivor ? 0 : row.Life.Count;
            survived += row.Life.IsSurvivor ? row.Life.Count : 0;
        }

        var statement = $"{file.Name}: {failed:0.##} failed and {survived:0.##} survived; {sources}";
        return new LifetimeReading(rows, deadOnArrival, statement);
    }

    /// <returns>Where the lives came from, in words.</returns>
    private static string AddFromRows(Table table, LifetimeChoices choices, List<LifeWithGroup> rows)
    {
        var mappings = table.File.Options.Records.DefaultIfEmpty(new RecordMapping());
        var readings = mappings.Select(mapping => new LifetimeTable(table, mapping, choices)).ToList();
        readings.ForEach(reading => reading.AddTo(rows));

        var unused = table.Header.Where((_, column) => !readings.Exists(reading => reading.Uses(column)));
        var caution = readings.Exists(reading => reading.TellsSurvivors) ? "" : "; every row is read as a failure";
        ColumnBinding.WarnOfUnused(table.File, unused, caution);

        return string.Join(", ", readings.SelectMany(reading => reading.Feeds()).Distinct());
    }

    /// <summary>No life model has room for a failure at age 0, and such units have causes of their own.</summary>
    private static double SetAsideDeadOnArrival(InputFile file, List<LifeWithGroup> rows)
    {
        var dead = rows.FindAll(row => row.Life.Upper == 0);
        var deadUnits = dead.Sum(row => row.Life.Count);
        if (deadUnits > 0)
        {
            var units = rows.Sum(row => row.Life.Count);
            var share = $"{deadUnits} of {units} units ({deadUnits / units:0.#%})";
            var statement = $"{share} failed at age 0, first on line {dead[0].Line}";
            file.RefuseIf(dead.Count == rows.Count, $"{statement}, which leaves no life to fit");

            file.Warn($"{statement}. They are dead on arrival, and the results describe the others");
        }

        if (dead.Count > 0)
        {
            rows.RemoveAll(row => row.Life.Upper == 0);
        }

        return deadUnits;
    }
}
