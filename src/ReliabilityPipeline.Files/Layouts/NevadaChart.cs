using System.Globalization;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>
/// A row for each month of shipments: the month, the number shipped, then the returns by calendar month or by month in
/// service. Units count as shipped in the middle of their month, and each return is a failure within its month.
/// </summary>
internal static class NevadaChart
{
    public static bool IsShipmentsHeading(string heading) =>
        Names.Fold(heading)
            is "shipped"
                or "shipments"
                or "unitsshipped"
                or "quantityshipped"
                or "sales"
                or "sold"
                or "unitssold"
                or "shipquantity";

    /// <summary>A chart with other columns among its months matches too, so that it is refused as a chart and with the right advice.</summary>
    public static bool Matches(Table table) =>
        Periods(table) is null
            ? table.Header.Any(IsShipmentsHeading)
                && table.Header.Count(heading => DateColumn.ParseUnambiguous(heading) is not null) >= 2
            : table.Header.Count >= 4 && IsShipmentsHeading(table.Header[1]);

    public static WarrantySummary Read(Table table)
    {
        var (isCalendar, periods) = Periods(table)
            ?? throw table.File.Error(
                "a Nevada chart has the month, the number shipped, then one column for each month in a row, headed by the month (2024-03) or the month in service (1, 2, …)"
            );
        var conventions = new Conventions(table);
        var (months, shipments) = (conventions.Date(0), conventions.Number(1));
        var returns = periods.Select((_, i) => conventions.Number(i + 2)).ToList();
        var (seen, lastMonth) = (new HashSet<int>(), 0);
        var lives = conventions
            .ReadAll(row =>
            {
                if (Names.Fold(row[0].Text ?? "") is "total" or "totals" or "sum")
                {
                    return [];
                }

                var month = MonthNumber(
                    months.Read(row) ?? throw new FormatException("the month of shipment is empty")
                );
                if (!seen.Add(month))
                {
                    throw new FormatException("this month of shipment has a row already");
                }

                var cells = returns
                    .Select(
                        (column, i) =>
                            (
                                Returns: column.Read(row),
                                End: isCalendar ? periods[i] - month + 0.5 : periods[i],
                                Heading: table.Header[i + 2]
                            )
                    )
                    .ToList();
                var (found, working, from) = (
                    new List<SummaryLife>(),
                    WarrantyLayouts.Units(
                        shipments.Read(row) ?? throw new FormatException("the number shipped is empty"),
                        "the number shipped"
                    ),
                    0.0
                );

                // By calendar month a blank is no returns; by month in service, blanks at the end are months still to come.
                foreach (
                    var (count, end, heading) in isCalendar
                        ? cells
                        : cells[..(cells.FindLastIndex(cell => cell.Returns is not null) + 1)]
                )
                {
                    var failures = WarrantyLayouts.Units(count, $"the returns under {Names.Quote(heading)}");
                    if (end <= 0 && failures > 0)
                    {
                        throw new FormatException($"the returns under {Names.Quote(heading)} come before the shipment");
                    }

                    if (end <= 0 || (end < 1 && count is null))
                    {
                        continue;
                    }

                    if (from == 0 && end > 1.5)
                    {
                        throw new FormatException(
                            "the chart has no columns for this shipment's first months, so its early returns are unknown"
                        );
                    }

                    found.Add(
                        new SummaryLife(
                            $"nevada-{month}-{end}",
                            new Lifetime(from * Days.PerMonth, end * Days.PerMonth, Count: failures),
                            row.Line
                        )
                    );
                    (working, from) = (working - failures, end);
                }

                lastMonth = Math.Max(lastMonth, month + (int)from);
                return working < 0
                    ? throw new FormatException("more units were returned than shipped")
                    : (List<SummaryLife>)
                        [
                            .. found,
                            new($"nevada-{month}", Lifetime.Survivor(from * Days.PerMonth, count: working), row.Line),
                        ];
            })
            .SelectMany(row => row)
            .ToList();
        return new WarrantySummary(lives, Math.Max(1, lastMonth));
    }

    private static int MonthNumber(DateTime date) => 12 * date.Year + date.Month - 1;

    /// <summary>Null unless the headings after the second are consecutive months, with at most a total at the end.</summary>
    private static (bool IsCalendar, int[] Periods)? Periods(Table table)
    {
        var headings = table
            .Header.Skip(2)
            .TakeWhile(heading => !Names.Fold(heading).StartsWith("total", StringComparison.Ordinal))
            .ToList();
        var isCalendar = headings.TrueForAll(heading => DateColumn.ParseUnambiguous(heading) is not null);
        int[] periods =
        [
            .. headings.Select(heading =>
                isCalendar ? MonthNumber(DateColumn.ParseUnambiguous(heading)!.Value)
                : int.TryParse(
                    Names.Fold(heading).TrimStart("month".ToCharArray()),
                    CultureInfo.InvariantCulture,
                    out var age
                )
                    ? age
                : -9
            ),
        ];
        return
            periods.Length > 0
            && (isCalendar || periods[0] == 1)
            && periods.Select((period, i) => period - i).Distinct().Count() == 1
            ? (isCalendar, periods)
            : null;
    }
}
