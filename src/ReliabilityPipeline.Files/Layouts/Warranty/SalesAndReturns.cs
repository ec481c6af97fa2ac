using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts.Warranty;

/// <summary>
/// Rows of date sold, date returned and quantity enter, and a <see cref="WarrantySummary"/> leaves. A row with no
/// return date is a sale; one with a return date is a return from that sale.
/// </summary>
internal static class SalesAndReturns
{
    public static bool Matches(Table table)
    {
        var fields = table.Header.Select(heading => Vocabulary.SalesAndReturns.FindUsual(heading)?.Field).ToHashSet();
        return fields.IsSupersetOf(["sold", "returned", "count"]);
    }

    public static WarrantySummary Read(Table table)
    {
        var rows = ReadRows(table);
        var asOf = LastDayCovered(table.File, rows);

        var lives = new List<SummaryLife>();
        foreach (var sale in rows.GroupBy(row => row.Sold))
        {
            if (sale.FirstOrDefault(row => row.Day < row.Sold || row.Day > asOf) is { } odd)
            {
                var cause =
                    odd.Day < odd.Sold ? "the return is before the sale" : $"the date is after {Days.Text(asOf)}";
                throw table.File.Error(odd.Line, cause);
            }

            lives.AddRange(Failures(sale));
            lives.Add(Survivors(table.File, sale, asOf));
        }

        var revision = (int)Math.Max(1, asOf);
        return new WarrantySummary(lives, revision, "a table of sales and returns", Days.ToTime(asOf));
    }

    private static List<SaleOrReturn> ReadRows(Table table)
    {
        var mapping = table.File.Options.Records is [var only] ? only : new RecordMapping();
        var binding = new ColumnBinding(table, Vocabulary.SalesAndReturns, mapping);
        var conventions = new Conventions(table);
        var soldColumn = conventions.Date(ColumnOf("sold"));
        var returnedColumn = conventions.Date(ColumnOf("returned"));
        var countColumn = conventions.Number(ColumnOf("count"));
        return [.. conventions.ReadAll(ReadRow)];

        int ColumnOf(string field) =>
            binding.ColumnSource(field)?.Column
            ?? throw table.File.Error($"has no '{field}' column; {ColumnBinding.Listing(table)}");

        SaleOrReturn ReadRow(Row row)
        {
            var sold = soldColumn.Read(row) ?? throw new FormatException("the date sold is empty");
            double? returnDay = returnedColumn.Read(row) is { } returned ? Days.Of(returned.Date) : null;
            var count = countColumn.Read(row) ?? throw new FormatException("the quantity is empty");
            var units = WarrantySummary.Units(count, "the quantity");
            return new SaleOrReturn(Days.Of(sold.Date), returnDay, units, row.Line);
        }
    }

    private static double LastDayCovered(InputFile file, List<SaleOrReturn> rows)
    {
        if (file.Options.AsOf is { } given)
        {
            return Days.Of(given.Date);
        }

        var newest = rows.Select(row => row.Day).DefaultIfEmpty().Max();
        file.Warn(
            $"units not returned count as working on {Days.Text(newest)}, the newest date in the table; "
                + "if it covers more, give --as-of"
        );
        return newest;
    }

    private static IEnumerable<SummaryLife> Failures(IGrouping<double, SaleOrReturn> sale)
    {
        var returns = sale.Where(row => row.IsReturn);
        foreach (var sameAge in returns.GroupBy(row => row.Day - row.Sold))
        {
            var age = sameAge.Key;

            // A return on the day of sale failed within that first day.
            var failed = new Lifetime(age, Math.Max(1, age), Count: sameAge.Sum(row => row.Count));
            yield return new SummaryLife($"sold-{Days.Text(sale.Key)}-{age}", failed, sameAge.First().Line);
        }
    }

    private static SummaryLife Survivors(InputFile file, IGrouping<double, SaleOrReturn> sale, double asOf)
    {
        var soldOn = Days.Text(sale.Key);
        var working = sale.Sum(row => row.IsReturn ? -row.Count : row.Count);
        if (working < 0)
        {
            var excess = $"more units were returned than were sold on {soldOn}";
            throw file.Error(sale.Last().Line, $"{excess}; a sale is a row with no return date");
        }

        var survivors = Lifetime.Survivor(asOf - sale.Key, count: working);
        var sold = sale.Where(row => !row.IsReturn).Sum(row => row.Count);
        return new SummaryLife($"sold-{soldOn}", survivors, sale.First().Line, InService: sold);
    }

    /// <summary>A sale or a return, with its dates as day numbers.</summary>
    private sealed record SaleOrReturn(double Sold, double? Returned, double Count, long Line)
    {
        public bool IsReturn => Returned is not null;

        /// <summary>When it happened.</summary>
        public double Day => Returned ?? Sold;
    }
}
