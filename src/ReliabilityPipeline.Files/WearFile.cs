using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Files;

/// <summary>A table of inspections: <c>unit,time</c>, then a column for each characteristic.</summary>
public static class WearFile
{
    /// <param name="characteristics">The columns to take; when empty, every other column that holds numbers.</param>
    public static WearData Read(InputFile file, IReadOnlyList<string>? characteristics = null)
    {
        var table = Table.Open(file, ColumnBinding.Recogniser(file.Options, Vocabulary.Wear));
        var binding = new ColumnBinding(
            table,
            Vocabulary.Wear,
            file.Options.Records is [var mapping, ..] ? mapping : null
        );
        Source Required(string field) =>
            binding.Sources.GetValueOrDefault(field) is { Column: >= 0 } source
                ? source
                : throw file.Error(
                    $"has no '{field}' column; {ColumnBinding.Listing(table)}. Name it with --map {field}=COLUMN"
                );
        var (unit, time) = (Required("unit"), Required("time"));
        var sample = table.Rows.Take(1000).ToList();
        List<int> columns = characteristics is [_, ..]
            ? [.. characteristics.Select(name => ColumnBinding.ColumnNamed(table, name))]
            :
            [
                .. Enumerable
                    .Range(0, table.Header.Count)
                    .Where(column =>
                        column != unit.Column
                        && column != time.Column
                        && table.Header[column] != ""
                        && sample.Exists(row => row[column].Text is [>= '0' and <= '9' or '.', ..])
                    ),
            ];
        if (columns.Count == 0)
        {
            throw file.Error("has no column of wear beside unit and time");
        }

        if (columns.CountBy(column => table.Header[column]).FirstOrDefault(pair => pair.Value > 1).Key is { } twice)
        {
            throw file.Error($"has two columns named {Names.Quote(twice)}");
        }

        ColumnBinding.Describe(
            table,
            "inspection",
            binding.Sources.Concat(columns.Select(column => KeyValuePair.Create("wear", new Source(column))))
        );

        var conventions = new Conventions(table);
        var (times, wear) = (conventions.Number(time.Column), columns.ConvertAll(conventions.Number));
        var seen = new HashSet<(string, double)>();
        var rows = conventions.ReadAll(row =>
        {
            var name = row[unit.Column].IsEmpty
                ? throw new FormatException($"column {Names.Quote(table.Header[unit.Column])} is empty")
                : row[unit.Column].Text!;
            var at = times.Read(row) * time.Factor is >= 0 and var value
                ? value
                : throw new FormatException($"column {Names.Quote(table.Header[time.Column])} must be 0 or more");
            return seen.Add((name, at))
                ? (Unit: name, Reading: new WearReading(at, [.. wear.Select(column => column.Read(row) ?? double.NaN)]))
                : throw new FormatException(
                    $"unit {Names.Quote(name)} has a row for time {at} already; a replaced part needs a name of its own"
                );
        });
        return new WearData(
            [.. columns.Select(column => table.Header[column])],
            [
                .. rows.GroupBy(row => row.Unit)
                    .OrderBy(group => group.Key, StringComparer.Ordinal)
                    .Select(group => new WearPath(
                        group.Key,
                        [.. group.Select(row => row.Reading).OrderBy(reading => reading.Time)]
                    )),
            ]
        );
    }
}
