using System.Globalization;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>
/// A row for each month of shipments: the month, the number shipped, then the returns by calendar month or by month in
/// service. Units count as shipped in the middle of their month, and each return is a failure within its month.
/// </summary>
internal sealed class NevadaChart
{
    private const int MonthColumn = 0;
    private const int ShippedColumn = 1;
    private const int FirstReturnsColumn = 2;

    /// <summary>The age in months, by the calendar, at the end of the month after the shipment's.</summary>
    private const double EndOfFollowingMonth = 1.5;

    private static readonly string[] ShipmentsHeadings =
    [
        "shipped",
        "shipments",
        "unitsshipped",
        "quantityshipped",
        "sales",
        "sold",
        "unitssold",
        "shipquantity",
    ];

    private readonly Table _table;
    private readonly Periods _periods;
    private readonly DateColumn _months;
    private readonly NumberColumn _shipped;
    private readonly NumberColumn[] _returns;
    private readonly HashSet<int> _monthsSeen = [];
    private int _lastMonthCovered;

    private NevadaChart(Table table, Periods periods, Conventions conventions)
    {
        _table = table;
        _periods = periods;
        _months = conventions.Date(MonthColumn);
        _shipped = conventions.Number(ShippedColumn);
        _returns = [.. Enumerable.Range(FirstReturnsColumn, periods.Months.Length).Select(conventions.Number)];
    }

    public static bool IsShipmentsHeading(string heading) => ShipmentsHeadings.Contains(Names.Fold(heading));

    public static bool Matches(Table table)
    {
        if (PeriodsOf(table) is not null)
        {
            var hasSeveralPeriods = table.Header.Count >= FirstReturnsColumn + 2;
            return hasSeveralPeriods && IsShipmentsHeading(table.Header[ShippedColumn]);
        }

        // A chart with other columns among its months matches too, so that it is refused with the right advice.
        return table.Header.Any(IsShipmentsHeading) && table.Header.Count(IsMonth) >= 2;
    }

    public static WarrantySummary Read(Table table)
    {
        if (PeriodsOf(table) is not { } periods)
        {
            throw table.File.Error(
                "a Nevada chart has the month, the number shipped, then one column for each month in a row, "
                    + "headed by the month (2024-03) or the month in service (1, 2, …)"
            );
        }

        var conventions = new Conventions(table);
        var chart = new NevadaChart(table, periods, conventions);
        var lives = conventions.ReadAll(chart.ReadShipment).SelectMany(shipment => shipment).ToList();
        return new WarrantySummary(lives, Revision: Math.Max(1, chart._lastMonthCovered));
    }

    /// <summary>The failures of each period, then the units still working.</summary>
    private List<SummaryLife> ReadShipment(Row row)
    {
        var isTotal = Names.Fold(row[MonthColumn].Text ?? "") is "total" or "totals" or "sum";
        if (isTotal)
        {
            return [];
        }

        var month = ShipmentMonth(row);
        var cells = ReturnCells(row, month);
        var shipped = _shipped.Read(row) ?? throw new FormatException("the number shipped is empty");
        var working = WarrantyLayouts.Units(shipped, "the number shipped");

        var lives = new List<SummaryLife>();
        var age = 0.0;
        foreach (var cell in cells)
        {
            var failures = Failures(cell);
            var isBeforeShipment = cell.AgeAtEnd <= 0;
            var isBlankShipmentMonth = cell.AgeAtEnd < 1 && cell.Returns is null;
            if (isBeforeShipment || isBlankShipmentMonth)
            {
                continue;
            }

            if (age == 0 && cell.AgeAtEnd > EndOfFollowingMonth)
            {
                throw new FormatException(
                    "the chart has no columns for this shipment's first months, so its early returns are unknown"
                );
            }

            var failed = new Lifetime(age * Days.PerMonth, cell.AgeAtEnd * Days.PerMonth, Count: failures);
            lives.Add(new SummaryLife($"nevada-{month}-{cell.AgeAtEnd}", failed, row.Line));
            working -= failures;
            age = cell.AgeAtEnd;
        }

        if (working < 0)
        {
            throw new FormatException("more units were returned than shipped");
        }

        _lastMonthCovered = Math.Max(_lastMonthCovered, month + (int)age);
        var survivors = Lifetime.Survivor(age * Days.PerMonth, count: working);
        lives.Add(new SummaryLife($"nevada-{month}", survivors, row.Line));
        return lives;
    }

    private int ShipmentMonth(Row row)
    {
        var date = _months.Read(row) ?? throw new FormatException("the month of shipment is empty");
        var month = MonthNumber(date);
        if (!_monthsSeen.Add(month))
        {
            throw new FormatException("this month of shipment has a row already");
        }

        return month;
    }

    private List<ReturnCell> ReturnCells(Row row, int shipmentMonth)
    {
        var cells = new List<ReturnCell>();
        foreach (var (column, period) in _returns.Zip(_periods.Months))
        {
            var ageAtEnd = _periods.IsCalendar ? period - shipmentMonth + 0.5 : period;
            cells.Add(new ReturnCell(column.Read(row), ageAtEnd, _table.Header[column.Column]));
        }

        // By calendar month a blank is no returns; by month in service, blanks at the end are months still to come.
        if (_periods.IsCalendar)
        {
            return cells;
        }

        var monthsPast = cells.FindLastIndex(cell => cell.Returns is not null) + 1;
        return cells[..monthsPast];
    }

    private static double Failures(ReturnCell cell)
    {
        var what = $"the returns under {Names.Quote(cell.Heading)}";
        var failures = WarrantyLayouts.Units(cell.Returns, what);
        if (cell.AgeAtEnd <= 0 && failures > 0)
        {
            throw new FormatException($"{what} come before the shipment");
        }

        return failures;
    }

    /// <summary>Null unless the headings after the second are consecutive months, up to any total.</summary>
    private static Periods? PeriodsOf(Table table)
    {
        var headings = table.Header.Skip(FirstReturnsColumn).TakeWhile(heading => !IsTotal(heading)).ToList();
        if (headings.Count == 0)
        {
            return null;
        }

        var isCalendar = headings.TrueForAll(IsMonth);
        var found = headings.Select(heading => isCalendar ? CalendarMonth(heading) : MonthInService(heading));
        var first = isCalendar ? CalendarMonth(headings[0])!.Value : 1;
        int[] consecutive = [.. Enumerable.Range(first, headings.Count)];
        return found.SequenceEqual(consecutive.Cast<int?>()) ? new Periods(isCalendar, consecutive) : null;
    }

    private static bool IsTotal(string heading) => Names.Fold(heading).StartsWith("total", StringComparison.Ordinal);

    private static bool IsMonth(string heading) => CalendarMonth(heading) is not null;

    private static int? CalendarMonth(string heading) =>
        DateText.ParseUnambiguous(heading) is { } date ? MonthNumber(date) : null;

    /// <summary>From a heading such as 3, M3 or Month 3.</summary>
    private static int? MonthInService(string heading)
    {
        var digits = Names.Fold(heading).TrimStart("month".ToCharArray());
        return int.TryParse(digits, CultureInfo.InvariantCulture, out var month) ? month : null;
    }

    private static int MonthNumber(DateTime date) => 12 * date.Year + date.Month - 1;

    /// <summary>What the columns of returns stand for: calendar months, or months in service.</summary>
    private sealed record Periods(bool IsCalendar, int[] Months);

    /// <summary>One shipment's returns in one period, at whose end its units have this age in months.</summary>
    private sealed record ReturnCell(double? Returns, double AgeAtEnd, string Heading);
}
