using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Layouts.Nevada;

/// <summary>One row of a chart.</summary>
/// <param name="Returns">By column; null for an empty cell.</param>
internal sealed record Shipment(string Label, double? Shipped, double?[] Returns, long Line)
{
    /// <summary>The columns up to the last that is not empty.</summary>
    public int Filled => Array.FindLastIndex(Returns, returns => returns is not null) + 1;
}

/// <summary>Places a chart's rows and columns on one line of time, which is counted in periods.</summary>
internal sealed class ChartTimeline
{
    /// <summary>Fewer zeros than this in a corner of the chart are no pattern.</summary>
    private const int CellsOfPattern = 3;

    /// <summary>After so many returns in one period, a period with none at all has most likely not come yet.</summary>
    private const double ReturnsBeforeSuddenEnd = 5;

    private readonly InputFile _file;
    private readonly List<Shipment> _shipments;
    private readonly PeriodAxis _rows;
    private readonly PeriodAxis _columns;
    private readonly Grain _rowGrain;

    /// <summary>The period of each column, by the calendar or in service.</summary>
    private readonly int[] _columnPeriods;

    /// <param name="corner">The first heading. It may name the period, as in "Week shipped".</param>
    public ChartTimeline(InputFile file, List<Shipment> shipments, PeriodAxis rows, PeriodAxis columns, string corner)
    {
        _file = file;
        _shipments = shipments;
        _rows = rows;
        _columns = columns;

        var isCalendarByLabels = columns.IsOfCalendar;
        var grainOfRows = rows.Grain ?? Period.GrainMentioned(corner);
        Grain = columns.Grain ?? grainOfRows ?? AssumedGrain();
        _rowGrain = rows.IsDated && isCalendarByLabels ? rows.Periods[0].Grain ?? Grain : grainOfRows ?? Grain;
        ShipmentPeriods = rows.Numbers(_rowGrain);
        IsCalendar = isCalendarByLabels || HasNumberedCalendar();
        var grains = $"has shipments by {_rowGrain.Name} but returns by {Grain.Name}";
        file.RefuseIf(IsCalendar && _rowGrain != Grain, $"{grains}; a chart needs the same period for both");

        _columnPeriods = IsCalendar ? CalendarPeriods() : columns.Numbers(Grain);
        var gap = $"has no column for the first {Grain.Name} in service, so the early returns are unknown";
        file.RefuseIf(!IsCalendar && _columnPeriods[0] > 1, gap);

        End = AsOfPosition() ?? (IsCalendar ? EndOfCalendar() : EndOfStaircase());
    }

    public Grain Grain { get; }

    /// <summary>Whether a column is a period of the calendar, and not a period in service.</summary>
    public bool IsCalendar { get; }

    /// <summary>By row.</summary>
    public int[] ShipmentPeriods { get; }

    /// <summary>Where the chart's knowledge ends; null where only each row's own cells tell.</summary>
    public double? End { get; }

    /// <summary>The last day covered, if the chart is dated and tells.</summary>
    public DateTime? LastDay =>
        End is { } end && _rows.IsDated ? _file.Options.AsOf ?? Grain.StartOf((int)end).AddDays(-1) : null;

    /// <summary>A first column "0" is the period of shipment itself, so then the columns follow the calendar.</summary>
    private double AgeShift => _columnPeriods[0] == 0 ? 0.5 : 0;

    /// <summary>
    /// The age of a row's units at the end of a column's period. They were shipped in the middle of theirs.
    /// </summary>
    public double AgeAtEnd(int row, int column) =>
        IsCalendar ? _columnPeriods[column] - ShipmentPeriods[row] + 0.5 : _columnPeriods[column] + AgeShift;

    /// <summary>
    /// The age up to which a row's returns are known. It is negative for a shipment that is still to come.
    /// </summary>
    public double AgeReached(int row)
    {
        var lastColumn = _columnPeriods.Length - 1;
        if (End is not { } end)
        {
            return _shipments[row].Filled == 0 ? 0 : AgeAtEnd(row, _shipments[row].Filled - 1);
        }

        var byCalendar = end - ShipmentPeriods[row] - 0.5;
        if (IsCalendar || byCalendar < 0)
        {
            return Math.Min(byCalendar, AgeAtEnd(row, lastColumn));
        }

        // Charts differ on whether the first period in service is that of the shipment, so its cell decides.
        var column = Math.Min(lastColumn, (int)Math.Ceiling(end) - ShipmentPeriods[row] - 1);
        var hasCome = _shipments[row].Returns[column] is not null || EndsWithCell(column + ShipmentPeriods[row]);
        return hasCome ? AgeAtEnd(row, column) : AgeAtEnd(row, column) - 1;
    }

    /// <summary>Whether any row has a return on this diagonal of a chart by period in service.</summary>
    private bool EndsWithCell(int diagonal) =>
        Cells((row, column) => ShipmentPeriods[row] + column >= diagonal).Any(cell => cell > 0);

    private Grain AssumedGrain()
    {
        _file.Warn(
            "the chart does not say how long its periods are, so they are taken as "
                + "months; head them as in 'Week 1' if not"
        );
        return Grain.Month;
    }

    private IEnumerable<double?> Cells(Func<int, int, bool> isWanted) =>
        _shipments.SelectMany((shipment, row) => shipment.Returns.Where((_, column) => isWanted(row, column)));

    /// <summary>
    /// By the calendar, later shipments have nothing in the first columns; in service, nothing in the last.
    /// </summary>
    private bool HasNumberedCalendar()
    {
        if (_file.Options.Layout is NevadaChart.ByCalendar or NevadaChart.ByAge)
        {
            return _file.Options.Layout == NevadaChart.ByCalendar;
        }

        var first = ShipmentPeriods.Min();
        var width = _columns.Periods.Count;
        var early = Cells((row, column) => column < ShipmentPeriods[row] - first).ToList();
        var late = Cells((row, column) => column >= width - (ShipmentPeriods[row] - first));
        if (_rowGrain != Grain || early.Exists(cell => cell > 0))
        {
            return false;
        }

        var startsLate = _shipments
            .Where((_, row) => ShipmentPeriods[row] > first)
            .Any(shipment => shipment.Filled > 0);
        if (startsLate && early.TrueForAll(cell => cell is null))
        {
            return true;
        }

        if (early.Count >= CellsOfPattern && late.Any(cell => cell > 0))
        {
            throw _file.Ask(
                $"the numbered columns may be {Grain.Name}s of the calendar or {Grain.Name}s in service",
                new Answer("of the calendar", "--layout", NevadaChart.ByCalendar),
                new Answer("in service", "--layout", NevadaChart.ByAge)
            );
        }

        return false;
    }

    private int[] CalendarPeriods()
    {
        var numbers = _columns.Numbers(Grain);
        var firstShipment = ShipmentPeriods.Min();
        if (_columns.IsDated == _rows.IsDated && !_columns.HasMonthNames && !_rows.HasMonthNames)
        {
            return numbers;
        }

        // The two sides are labelled in different ways, so the returns start with the first shipment or soon after.
        var first = firstShipment;
        if (Grain == Grain.Month && _columns.IsOfCalendar && _rows.IsOfCalendar)
        {
            var shift = (_columns.IsDated ? 1 : 0) - (_rows.IsDated ? 1 : 0);
            first = PeriodAxis.NextMonthNamed(numbers[0] + shift, firstShipment);
        }

        return [.. Enumerable.Range(first, numbers.Length)];
    }

    private double? AsOfPosition()
    {
        if (_file.Options.AsOf is not { } asOf)
        {
            return null;
        }

        var isAbsurd = !DateText.HasNeighbours(asOf);
        _file.RefuseIf(isAbsurd, $"--as-of must be the last day that the chart covers, but is {asOf:yyyy-MM-dd}");

        if (_rows.IsDated && _rowGrain == Grain)
        {
            return Grain.PositionAfter(asOf);
        }

        _file.Warn("the chart's own cells say how far it reaches, as its periods cannot be held against --as-of");
        return null;
    }

    /// <summary>Columns at the end that are empty, or that fall to nothing at once, are still to come.</summary>
    private double EndOfCalendar()
    {
        var filled = _shipments.Max(shipment => shipment.Filled);
        var totals = Enumerable.Range(0, filled).Select(at => Cells((_, column) => column == at).Sum() ?? 0).ToList();
        var lastWithReturns = totals.FindLastIndex(total => total > 0);
        var endsSuddenly = lastWithReturns >= 0 && totals[lastWithReturns] >= ReturnsBeforeSuddenEnd;
        var past = endsSuddenly ? lastWithReturns + 1 : filled;
        if (past == 0)
        {
            return _columnPeriods[^1] + 1;
        }

        if (past < _columnPeriods.Length)
        {
            var finding = $"the {_columnPeriods.Length - past} last {Grain.Name}s have no returns";
            _file.Warn($"{finding}, and are taken as still to come; if they are past, give --as-of");
        }

        return _columnPeriods[past - 1] + 1;
    }

    /// <summary>
    /// By period in service, the present is a diagonal. A chart that writes both zeros and empty cells shows it row by
    /// row, but one that writes only either needs the last diagonal with a return.
    /// </summary>
    private double? EndOfStaircase()
    {
        var all = Cells((_, _) => true).ToList();
        var hasBoth = all.Contains(0) && all.Contains(null);
        var lasts = _shipments.Select(shipment => Array.FindLastIndex(shipment.Returns, cell => cell > 0)).Index();
        var ends = lasts
            .Where(last => last.Item >= 0)
            .Select(last => ShipmentPeriods[last.Index] + last.Item + 1)
            .ToList();
        if (hasBoth || _rowGrain != Grain || ends.Count == 0)
        {
            return null;
        }

        var end = ends.Max();
        var zerosBeyond = Cells((row, column) => ShipmentPeriods[row] + column >= end).Count(cell => cell == 0);
        if (zerosBeyond >= CellsOfPattern)
        {
            var reading = $"the zeros at the ends of the rows are taken as {Grain.Name}s still to come";
            _file.Warn($"{reading}; if they are past, give --as-of");
        }

        return zerosBeyond is 0 or >= CellsOfPattern ? end : null;
    }
}
