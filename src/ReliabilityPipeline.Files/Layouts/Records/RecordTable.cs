using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Layouts.Records;

/// <summary>
/// A table with records in its rows enters, with its mappings. A <see cref="RecordSource"/> leaves, and the reading
/// says how each column was understood.
/// </summary>
internal sealed class RecordTable
{
    /// <summary>Enough to recognise a column by.</summary>
    private const int SamplesShown = 3;

    /// <summary>Enough rows to find a value in a column that is mostly empty.</summary>
    private const int RowsSampled = 200;

    private readonly Table _table;
    private readonly List<ShapedTable> _shapes = [];

    private RecordTable(Table table, TableContext context)
    {
        _table = table;

        var mappings = table.File.Options.Records.DefaultIfEmpty(new RecordMapping());
        var byShape = mappings.Select(mapping => mapping.WithOwnNames(Vocabulary.Records)).ToLookup(Reshapes);
        if (byShape.Contains(false))
        {
            var opened = byShape.Contains(true) ? table : NestedLists.OpenedIfNeeded(table);
            _shapes.Add(ShapedTable.Of(opened, [.. byShape[false]], context, joined: []));
        }

        _shapes.AddRange(byShape[true].Select(mapping => Reshaped(mapping, context)));
    }

    /// <param name="reading">Gets the columns, even if the table is refused.</param>
    public static RecordSource Read(Table table, TableContext context, TableReading reading)
    {
        var read = new RecordTable(table, context);
        try
        {
            read._shapes.ForEach(shape => shape.Drafts.Understand(shape.Mappings));
        }
        finally
        {
            reading.Columns = read.Columns();
        }

        return read.Source(reading);
    }

    private static List<string> ChoicesFor(ColumnProfile column, string? field)
    {
        string[] suitable =
            column.HoldsDates
                ? ["at", "inServiceAt", "builtAt", "retiredAt", "observedFrom", "reportedAt", Vocabulary.DueAt]
            : column.HoldsNumbers ? [.. NumberFields, .. TextFields]
            : TextFields;
        return [.. suitable.Prepend(field).OfType<string>().Distinct()];
    }

    private static string[] NumberFields { get; } =
        (
            "counters.km counters.miles counters.hours counters.cycles count cost onHand onOrder leadTimeDays "
            + "reviewDays serviceLevel perVehicle unitCost packSize minOrder replaceAtAge time entry lower upper"
        ).Split(' ');

    private static string[] TextFields { get; } =
        (
            "vehicle component id depot model code status outcome cancelled movement event censored position mode "
            + "partVersion bin counterUnit scale group supplier repair"
        ).Split(' ');

    /// <summary>Such a mapping gets a table of its own, as its rows are not those of the others.</summary>
    private bool Reshapes(RecordMapping mapping) =>
        Expressions(mapping, _table.Header).Any() || mapping.HeadingsNeeded(_table.Header).Any(IsInList);

    private bool IsInList(string heading) =>
        heading.Contains(HeadingWords.ListMark, StringComparison.Ordinal) && !_table.Header.Contains(heading);

    private static IEnumerable<DerivedColumn> Expressions(RecordMapping mapping, IReadOnlyList<string> header) =>
        from pair in mapping.Columns
        where !string.IsNullOrEmpty(pair.Value) && pair.Key != Vocabulary.Cancelled
        let text = ColumnExpression.WithoutFactor(pair.Value, header)
        let expression = ColumnExpression.Parse(text, pair.Key, header)
        where expression is not null
        select new DerivedColumn(pair.Key, text, expression);

    private ShapedTable Reshaped(RecordMapping mapping, TableContext context)
    {
        var table = mapping.HeadingsNeeded(_table.Header).Where(IsInList).Aggregate(_table, NestedLists.OpenedFor);
        var joined = new Dictionary<int, string>();
        foreach (var derived in Expressions(mapping, table.Header).ToList())
        {
            table = derived.Expression.AddTo(table, derived.Heading);
            foreach (var heading in derived.Expression.Headings)
            {
                joined.TryAdd(ColumnBinding.ColumnNamed(table, heading), derived.Field);
            }
        }

        var withoutParts = mapping with
        {
            Ignore = [.. mapping.Ignore, .. joined.Keys.Select(column => table.Header[column])],
        };
        return ShapedTable.Of(table, [withoutParts], context, joined);
    }

    private List<ColumnReading> Columns()
    {
        var columns = new OrderedDictionary<string, ColumnReading>();
        foreach (var shape in _shapes)
        {
            var fields = shape.Drafts.Fields();
            var firstRows = shape.Table with { Rows = shape.Table.Rows.Take(RowsSampled) };
            foreach (var column in ColumnProfile.Of(firstRows).Where(column => column.Heading != ""))
            {
                var field = fields.GetValueOrDefault(column.Column) ?? shape.Joined.GetValueOrDefault(column.Column);
                if (columns.GetValueOrDefault(column.Heading)?.Field is null)
                {
                    columns[column.Heading] = new ColumnReading(
                        column.Heading,
                        [.. column.Samples.Take(SamplesShown)],
                        field,
                        ChoicesFor(column, field)
                    );
                }
            }
        }

        return [.. columns.Values];
    }

    private RecordSource Source(TableReading reading)
    {
        var drafters = _shapes.SelectMany(shape => shape.Drafts.Drafters).ToList();
        var types = drafters.Select(drafter => drafter.Type).Distinct().ToList();
        reading.Types = types.Contains(null) ? [] : [.. types.OfType<string>()];

        var unused = reading
            .Columns.Where(column => column.Field is null && !PicksRows(column.Heading))
            .Select(column => column.Heading)
            .ToList();
        string[] notUsed = unused.Count == 0 ? [] : [$"not used: {ColumnBinding.Listing(unused)}"];
        if (unused.Count > 0)
        {
            _table.File.Warn($"{TableReading.UnusedColumnsWarning} {ColumnBinding.Listing(unused)}");
        }

        IEnumerable<RawRecord> records = _shapes.SelectMany(shape => shape.Drafts.Read());
        return new RecordSource(_table.File, reading, records)
        {
            HasBareOdometer = drafters.Exists(drafter => drafter.Units is { HasBareOdometer: true }),
            HasOdometerWithUnit = drafters.Exists(drafter => drafter.Units is { HasOdometerWithUnit: true }),
            Remarks = () => _shapes.SelectMany(shape => shape.Drafts.Remarks).Concat(notUsed),
        };
    }

    /// <summary>
    /// Such a column feeds no field, but is used: it gives the type, meets a condition or holds a list.
    /// </summary>
    private bool PicksRows(string heading) =>
        _shapes.Exists(shape =>
            shape
                .Drafts.Drafters.SelectMany(drafter => drafter.ConditionColumns)
                .Any(column => shape.Table.Header[column] == heading)
            || shape.Table.Header.Any(other =>
                other.StartsWith(heading + HeadingWords.ListMark, StringComparison.Ordinal)
            )
        );

    private sealed record DerivedColumn(string Field, string Heading, ColumnExpression Expression);

    /// <summary>The table in the shape that some of its mappings read.</summary>
    /// <param name="Joined">By column, the field that it feeds through an expression.</param>
    private sealed record ShapedTable(
        Table Table,
        List<RecordMapping> Mappings,
        TableDrafts Drafts,
        Dictionary<int, string> Joined
    )
    {
        public static ShapedTable Of(
            Table table,
            List<RecordMapping> mappings,
            TableContext context,
            Dictionary<int, string> joined
        )
        {
            // A row's own id would be shared by the records of all its entries.
            var isOpened = table.Header.Any(heading => ColumnExpression.DepthOf(heading) > 0);
            var rowIds = table.Header.Where(heading => isOpened && Names.Fold(heading) == "id").ToList();
            var plain = CellForms.Plain(table);
            return new ShapedTable(
                plain,
                mappings.ConvertAll(mapping => mapping with { Ignore = [.. mapping.Ignore, .. rowIds] }),
                new TableDrafts(plain, context),
                joined
            );
        }
    }
}
