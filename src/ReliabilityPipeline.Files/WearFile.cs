using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Files;

/// <summary>A table of inspections: <c>unit,time</c>, then a column for each characteristic.</summary>
public static class WearFile
{
    /// <summary>Enough rows to see which columns hold numbers, without another pass over a large file.</summary>
    private const int RowsSearchedForNumbers = 1000;

    /// <param name="characteristics">The columns to take; when empty, every other column that holds numbers.</param>
    public static WearData Read(InputFile file, IReadOnlyList<string>? characteristics = null)
    {
        var table = Table.Open(file, ColumnBinding.Recogniser(file.Options, Vocabulary.Wear));
        var mapping = file.Options.Records is [var first, ..] ? first : null;
        var binding = new ColumnBinding(table, Vocabulary.Wear, mapping);

        var unit = Required(table, binding, "unit");
        var time = Required(table, binding, "time");
        var wearColumns = WearColumns(table, characteristics, unit, time);

        var wearSources = wearColumns.Select(column => KeyValuePair.Create("wear", new Source(column)));
        ColumnBinding.Describe(table, "inspection", binding.Sources.Concat(wearSources));

        var paths = Inspections(table, unit, time, wearColumns)
            .GroupBy(inspection => inspection.Unit, inspection => inspection.Reading)
            .OrderBy(readings => readings.Key, StringComparer.Ordinal)
            .Select(readings => new WearPath(readings.Key, [.. readings.OrderBy(reading => reading.Time)]));
        return new WearData([.. wearColumns.Select(column => table.Header[column])], [.. paths]);
    }

    private static Source Required(Table table, ColumnBinding binding, string field) =>
        binding.ColumnSource(field)
        ?? throw table.File.Error(
            $"has no '{field}' column; {ColumnBinding.Listing(table)}. Name it with --map {field}=COLUMN"
        );

    private static List<int> WearColumns(Table table, IReadOnlyList<string>? names, Source unit, Source time)
    {
        var sample = table.Rows.Take(RowsSearchedForNumbers).ToList();
        var columns = names is { Count: > 0 }
            ? names.Select(name => ColumnBinding.ColumnNamed(table, name)).ToList()
            : Enumerable.Range(0, table.Header.Count).Where(LooksLikeWear).ToList();
        if (columns.Count == 0)
        {
            throw table.File.Error("has no column of wear beside unit and time");
        }

        foreach (var (heading, count) in columns.CountBy(column => table.Header[column]))
        {
            if (count > 1)
            {
                throw table.File.Error($"has two columns named {Names.Quote(heading)}");
            }
        }

        return columns;

        bool LooksLikeWear(int column)
        {
            var isFree = column != unit.Column && column != time.Column && table.Header[column] != "";
            return isFree && sample.Exists(row => row[column].Text is [(>= '0' and <= '9') or '.', ..]);
        }
    }

    private static IEnumerable<Inspection> Inspections(Table table, Source unit, Source time, List<int> wearColumns)
    {
        var conventions = new Conventions(table);
        var times = conventions.Number(time.Column);
        var wear = wearColumns.ConvertAll(conventions.Number);
        var seen = new HashSet<(string Unit, double Time)>();
        return conventions.ReadAll(ReadInspection);

        Inspection ReadInspection(Row row)
        {
            var name = row[unit.Column].Text;
            if (string.IsNullOrEmpty(name))
            {
                throw new FormatException($"column {Names.Quote(table.Header[unit.Column])} is empty");
            }

            var scaledTime = times.Read(row) * time.Factor;
            if (scaledTime is not { } at || at < 0)
            {
                throw new FormatException($"column {Names.Quote(table.Header[time.Column])} must be 0 or more");
            }

            if (!seen.Add((name, at)))
            {
                throw new FormatException(
                    $"unit {Names.Quote(name)} has a row for time {at} already; a replaced part needs a name of its own"
                );
            }

            var reading = new WearReading(at, [.. wear.Select(column => column.Read(row) ?? double.NaN)]);
            return new Inspection(name, reading);
        }
    }

    private sealed record Inspection(string Unit, WearReading Reading);
}
