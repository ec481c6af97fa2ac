using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>Rows of date sold, date returned and quantity. A row with no return date is a sale; one with a return date is a return from that sale.</summary>
internal static class SalesAndReturns
{
    public static bool Matches(Table table) =>
        table
            .Header.Select(heading => Vocabulary.SalesAndReturns.Find(heading)?.Field)
            .ToHashSet()
            .IsSupersetOf(["sold", "returned", "count"]);

    public static WarrantySummary Read(Table table)
    {
        var binding = new ColumnBinding(
            table,
            Vocabulary.SalesAndReturns,
            table.File.Options.Records is [var mapping] ? mapping : null
        );
        int Column(string field) =>
            binding.Sources.GetValueOrDefault(field) is { Column: >= 0 } source
                ? source.Column
                : throw table.File.Error($"has no '{field}' column; {ColumnBinding.Listing(table)}");
        var conventions = new Conventions(table);
        var (sold, returned, count) = (
            conventions.Date(Column("sold")),
            conventions.Date(Column("returned")),
            conventions.Number(Column("count"))
        );
        var rows = conventions
            .ReadAll(row =>
                (
                    Sold: Days.Of(sold.Read(row)?.Date ?? throw new FormatException("the date sold is empty")),
                    Returned: returned.Read(row) is { } date ? Days.Of(date.Date) : (double?)null,
                    Count: WarrantyLayouts.Units(
                        count.Read(row) ?? throw new FormatException("the quantity is empty"),
                        "the quantity"
                    ),
                    row.Line
                )
            )
            .ToList();
        var asOf = table.File.Options.AsOf is { } given
            ? Days.Of(given.Date)
            : rows.Select(row => row.Returned ?? row.Sold).DefaultIfEmpty().Max();
        if (table.File.Options.AsOf is null)
        {
            table.File.Warn(
                $"units not returned count as working on {Days.Text(asOf)}, the newest date in the table; if it covers more, give --as-of"
            );
        }

        var lives = new List<SummaryLife>();
        foreach (var sale in rows.GroupBy(row => row.Sold))
        {
            if (
                sale.FirstOrDefault(row => row.Returned < row.Sold || (row.Returned ?? row.Sold) > asOf) is
                { Line: > 0 } wrong
            )
            {
                throw table.File.Error(
                    wrong.Line,
                    wrong.Returned < wrong.Sold
                        ? "the return is before the sale"
                        : $"the date is after {Days.Text(asOf)}"
                );
            }

            var working = sale.Sum(row => row.Returned is null ? row.Count : -row.Count);
            if (working < 0)
            {
                throw table.File.Error(
                    sale.Last().Line,
                    $"more units were returned than were sold on {Days.Text(sale.Key)}; a sale is a row with no return date"
                );
            }

            // A return on the day of sale failed within that first day.
            lives.AddRange(
                sale.Where(row => row.Returned is not null)
                    .GroupBy(row => row.Returned!.Value - sale.Key)
                    .Select(age => new SummaryLife(
                        $"sold-{Days.Text(sale.Key)}-{age.Key}",
                        new Lifetime(age.Key, Math.Max(1, age.Key), Count: age.Sum(row => row.Count)),
                        age.First().Line
                    ))
            );
            lives.Add(
                new SummaryLife(
                    $"sold-{Days.Text(sale.Key)}",
                    Lifetime.Survivor(asOf - sale.Key, count: working),
                    sale.First().Line
                )
            );
        }

        return new WarrantySummary(lives, (int)Math.Max(1, asOf));
    }
}
