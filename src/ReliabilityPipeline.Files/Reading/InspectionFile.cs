using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Files.Reading;

/// <summary>A table of inspections: <c>unit,time</c>, then a column for each characteristic.</summary>
public static class InspectionFile
{
    /// <param name="characteristics">The columns to take; when empty, every other column that holds numbers.</param>
    public static WearData Read(InputFile file, IReadOnlyList<string>? characteristics = null)
    {
        var table = Table.Open(file, ColumnBinding.Recogniser(file.Options, Vocabulary.Wear));
        var mapping = file.Options.Records switch
        {
            [] => new RecordMapping(),
            [var only] => only,
            _ => throw file.Error("is a table of wear, which takes a mapping with one record"),
        };
        var binding = new ColumnBinding(table, Vocabulary.Wear, mapping);
        table = MappedRows.Of(table, mapping, field => binding.ColumnSource(field)?.Column);

        var unit = Required(table, binding, "unit");
        var time = Required(table, binding, "time");
        int[] taken = [unit.Column, time.Column, .. MappedRows.ColumnsSetAside(table, mapping)];
        var wearColumns = WearColumns(table, characteristics, taken);
        var unused = table.Header.Where((_, column) => !taken.Contains(column) && !wearColumns.Contains(column));
        ColumnBinding.WarnOfUnused(file, characteristics is { Count: > 0 } ? [] : unused);

        var wearSources = wearColumns.Select(column => KeyValuePair.Create("wear", new FieldSource(column)));
        ColumnBinding.Describe(table, "inspection", binding.Sources.Concat(wearSources));

        var paths = Inspections(table, unit, time, wearColumns)
            .GroupBy(inspection => inspection.Unit, inspection => inspection.Reading)
            .OrderBy(readings => readings.Key, StringComparer.Ordinal)
            .Select(readings => new WearPath(readings.Key, [.. readings.OrderBy(reading => reading.Time)]));
        return new WearData([.. wearColumns.Select(column => table.Header[column])], [.. paths]);
    }

    private static FieldSource Required(Table table, ColumnBinding binding, string field) =>
        binding.ColumnSource(field)
        ?? throw table.File.Error(
            $"has no '{field}' column; {ColumnBinding.Listing(table)}. Name it with --map {field}=COLUMN"
        );

    private static List<int> WearColumns(Table table, IReadOnlyList<string>? names, int[] taken)
    {
        var columns = names is { Count: > 0 }
            ? names.Select(name => ColumnBinding.ColumnNamed(table, name)).ToList()
            : Enumerable.Range(0, table.Header.Count).Where(LooksLikeWear).ToList();
        table.File.RefuseIf(columns.Count == 0, "has no column of wear beside unit and time");
        foreach (var (heading, count) in columns.CountBy(column => table.Header[column]))
        {
            table.File.RefuseIf(count > 1, $"has two columns named {Names.Quote(heading)}");
        }

        return columns;

        // A formula without a value may be wear too, and is then refused with its line.
        bool LooksLikeWear(int column) =>
            !taken.Contains(column)
            && table.Header[column] != ""
            && table.Sample.Any(row => row[column].IsBroken || NumberText.CouldBe(row[column].Text ?? ""));
    }

    private static IEnumerable<(string Unit, WearReading Reading)> Inspections(
        Table table,
        FieldSource unit,
        FieldSource time,
        List<int> ofWear
    )
    {
        var conventions = new Conventions(table);
        var times = conventions.Number(time.Column);
        var wear = ofWear.ConvertAll(conventions.Number);
        var seen = new HashSet<(string Unit, double Time)>();
        return conventions.ReadAll(ReadInspection);

        (string, WearReading) ReadInspection(Row row)
        {
            var name = table.Checked(row, unit.Column).Text;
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

            return (name, new WearReading(at, [.. wear.Select(column => column.Read(row) ?? double.NaN)]));
        }
    }
}
