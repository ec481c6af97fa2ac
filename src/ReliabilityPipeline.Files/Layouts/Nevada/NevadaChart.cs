using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Layouts.Warranty;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts.Nevada;

/// <summary>
/// A table enters with a row for each period of shipments: the period, the number shipped, then the returns by period
/// of the calendar or by period in service. A <see cref="WarrantySummary"/> leaves, in which each return is a failure
/// within its period.
/// </summary>
internal sealed class NevadaChart
{
    public const string Layout = "nevada";
    public const string ByCalendar = "nevada-calendar";
    public const string ByAge = "nevada-age";

    private const int PeriodColumn = 0;
    private const int ShippedColumn = 1;
    private const int FirstReturnsColumn = 2;

    /// <summary>The age in periods, by the calendar, at the end of the period after the shipment's.</summary>
    private const double EndOfFollowingPeriod = 1.5;

    private static readonly string[] ShipmentStems = ["ship", "sales", "sold"];

    private readonly Table _table;
    private readonly List<Shipment> _shipments;
    private readonly ChartTimeline _timeline;

    private NevadaChart(Table table, PeriodAxis columns)
    {
        _table = table;
        _shipments = ReadShipments(table, columns.Periods.Count);
        _timeline = new ChartTimeline(table.File, _shipments, RowAxis(), columns, table.Header[PeriodColumn]);
    }

    public static bool IsShipmentsHeading(string heading)
    {
        var folded = Names.Fold(heading);
        var isOfTime = folded.Contains("date", StringComparison.Ordinal) || Period.GrainMentioned(heading) is not null;
        return !isOfTime && ShipmentStems.Any(stem => folded.Contains(stem, StringComparison.Ordinal));
    }

    public static bool Matches(Table table)
    {
        if (table.Header.Count < FirstReturnsColumn + 2)
        {
            return false;
        }

        if (ColumnAxis(table) is { Periods.Count: > 1 })
        {
            return IsShipmentsHeading(table.Header[ShippedColumn]) || StartsRowsWithPeriods(table);
        }

        // A chart with other columns among its periods matches too, so that it is refused with the right advice.
        var dated = table.Header.Count(heading => Period.Parse(heading, DateOrder.DayFirst) is { Date: not null });
        return dated >= 2 && table.Header.Any(IsShipmentsHeading);
    }

    public static WarrantySummary Read(Table table)
    {
        if (ColumnAxis(table) is not { } columns)
        {
            throw table.File.Error(
                "a Nevada chart has the period, the number shipped, then one column for each "
                    + "week, month, quarter or year in a row, "
                    + "headed by its date (2024-03, 2024-Q1) or its number (1, 2, …)"
            );
        }

        var others = table.Header.Skip(FirstReturnsColumn + columns.Periods.Count);
        ColumnBinding.WarnOfUnused(table.File, others.Where(heading => !IsTotal(heading)));

        return new NevadaChart(table, columns).Summary();
    }

    /// <summary>
    /// Null unless the headings after the second are consecutive periods, up to any total or remarks.
    /// </summary>
    private static PeriodAxis? ColumnAxis(Table table)
    {
        var headings = table.Header.Skip(FirstReturnsColumn).TakeWhile(heading => !IsTotal(heading)).ToList();

        // Remarks may follow, but a heading with a digit may be a period that is not understood.
        var last = headings.FindLastIndex(heading =>
            heading.Any(char.IsAsciiDigit) || Period.Parse(heading, DateOrder.DayFirst) is not null
        );
        headings = headings[..(last + 1)];
        return PeriodAxis.Of(headings, table.File.Options.DateFormat) is { } axis && axis.IsUnbroken() ? axis : null;
    }

    private static bool IsTotal(string heading) =>
        TotalsRows.IsLabel(heading) || Names.Fold(heading).StartsWith("total", StringComparison.Ordinal);

    /// <summary>
    /// Bare numbers may as well be part numbers, and day numbers too, unless the heading names a period.
    /// </summary>
    private static bool StartsRowsWithPeriods(Table table)
    {
        var labels = table.Sample.Select(row => row[PeriodColumn].Text ?? "").Where(label => !IsTotal(label)).ToList();
        var heading = table.Header[PeriodColumn];
        var namesPeriod =
            Period.GrainMentioned(heading) is not null
            || heading.Contains("period", StringComparison.OrdinalIgnoreCase);
        var areDates = PeriodAxis.Of(labels) is { IsDated: true } && !labels.Exists(NumberText.CouldBe);
        return areDates || (namesPeriod && PeriodAxis.Of(labels) is not null);
    }

    private static List<Shipment> ReadShipments(Table table, int periods)
    {
        var conventions = new Conventions(table);
        var shipped = conventions.Number(ShippedColumn);
        var returns = Enumerable.Range(FirstReturnsColumn, periods).Select(conventions.Number).ToList();
        var shipments = conventions.ReadAll(ReadShipment).OfType<Shipment>().ToList();
        return shipments.Count > 0 ? shipments : throw table.File.Error("has no shipments below its header");

        // Null for a total, or for a period that has only been given its label so far.
        Shipment? ReadShipment(Row row)
        {
            var label = table.Checked(row, PeriodColumn).Text ?? "";
            var shipment = IsTotal(label)
                ? null
                : new Shipment(label, shipped.Read(row), [.. returns.Select(column => column.Read(row))], row.Line);
            return shipment is { Shipped: null, Filled: 0 } ? null : shipment;
        }
    }

    private PeriodAxis RowAxis()
    {
        var labels = _shipments.ConvertAll(shipment => shipment.Label);
        var axisOfFirst = (int count) => PeriodAxis.Of(labels[..count], _table.File.Options.DateFormat);
        if (axisOfFirst(labels.Count) is { } axis)
        {
            return axis;
        }

        // The first label that makes no axis with those before it. Halving keeps a long table quick.
        var brokenLast = Comparer<int>.Create((count, _) => axisOfFirst(count) is null ? 1 : -1);
        var odd = _shipments[~Enumerable.Range(1, labels.Count).ToList().BinarySearch(0, brokenLast)];
        var cause = $"{Names.Quote(odd.Label)} is not a period of shipment like 2024-03 or 2024-Q1";
        throw _table.File.Error(odd.Line, cause);
    }

    private WarrantySummary Summary()
    {
        var lives = new List<SummaryLife>();
        var periodsSeen = new HashSet<int>();
        var lastPeriodCovered = 1;
        foreach (var (row, shipment) in _shipments.Index())
        {
            var period = _timeline.ShipmentPeriods[row];
            if (!periodsSeen.Add(period))
            {
                throw _table.File.Error(shipment.Line, $"this {_timeline.Grain.Name} of shipment has a row already");
            }

            lives.AddRange(_table.File.OnLine(shipment.Line, () => LivesOf(row)));
            lastPeriodCovered = Math.Max(lastPeriodCovered, period + (int)_timeline.AgeReached(row));
        }

        var columns = $"{_timeline.Grain.Name} {(_timeline.IsCalendar ? "of the calendar" : "in service")}";
        var lastDay = _timeline.IsCalendar ? _timeline.LastDay : null;
        return new WarrantySummary(lives, lastPeriodCovered, $"a Nevada chart by {columns}", lastDay);
    }

    /// <summary>The failures of each period, then the units still working.</summary>
    private List<SummaryLife> LivesOf(int row)
    {
        var shipment = _shipments[row];
        var written = shipment.Shipped ?? throw new FormatException("the number shipped is empty");
        var shipped = WarrantySummary.Units(written, "the number shipped");
        var days = _timeline.Grain.LengthInDays;
        var kind = _timeline.Grain == Grain.Month ? Layout : $"{Layout}-{_timeline.Grain.Name}";
        var key = $"{kind}-{_timeline.ShipmentPeriods[row]}";
        var reached = _timeline.AgeReached(row);

        var lives = new List<SummaryLife>();
        var age = 0.0;
        for (var column = 0; column < shipment.Returns.Length; column++)
        {
            var ageAtEnd = _timeline.AgeAtEnd(row, column);
            var endOfWatch = Math.Min(ageAtEnd, reached);
            var failures = Failures(shipment, column, ageAtEnd, hasCome: endOfWatch > age);
            var isBlankPeriodOfShipment = ageAtEnd < 1 && shipment.Returns[column] is null;
            if (endOfWatch <= age || isBlankPeriodOfShipment)
            {
                continue;
            }

            if (age == 0 && ageAtEnd > EndOfFollowingPeriod)
            {
                throw new FormatException(
                    "the chart has no columns for this shipment's first "
                        + $"{_timeline.Grain.Name}s, so its early returns are unknown"
                );
            }

            var failed = new Lifetime(age * days, endOfWatch * days, Count: failures);
            lives.Add(new SummaryLife($"{key}-{ageAtEnd}", failed, shipment.Line));
            age = endOfWatch;
        }

        var working = shipped - lives.Sum(cell => cell.Life.Count);
        if (working < 0)
        {
            throw new FormatException("more units were returned than shipped");
        }

        if (reached < 0)
        {
            _table.File.Warn("shipments after the end of the chart are not counted");
            return lives;
        }

        var survivors = Lifetime.Survivor(age * days, count: working);
        return [.. lives, new SummaryLife(key, survivors, shipment.Line, InService: shipped)];
    }

    private double Failures(Shipment shipment, int column, double ageAtEnd, bool hasCome)
    {
        var what = $"the returns under {Names.Quote(_table.Header[FirstReturnsColumn + column])}";
        var failures = WarrantySummary.Units(shipment.Returns[column], what);
        var time = ageAtEnd <= 0 ? "before the shipment" : "after --as-of";
        return failures == 0 || hasCome ? failures : throw new FormatException($"{what} come {time}");
    }
}
