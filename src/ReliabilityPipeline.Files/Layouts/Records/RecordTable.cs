using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Layouts.Records;

/// <summary>
/// A table of records enters, with its mappings. A <see cref="RecordSource"/> leaves, and the reading says
/// how each column was understood.
/// </summary>
internal sealed class RecordTable(Table table, TableContext context)
{
    /// <summary>Enough to recognise a column by.</summary>
    private const int SamplesShown = 3;

    private readonly LeftOutRows _leftOut = new();
    private readonly List<TablePlan> _plans = [];

    /// <summary>Columns that an expression, a condition or a layout uses, and that feed no field themselves.</summary>
    private readonly Dictionary<string, string?> _usedOtherwise = [];

    /// <param name="reading">Gets the columns, even if the table is refused.</param>
    /// <param name="ofLayout">The headings of the columns that the caller reads itself.</param>
    public RecordSource Read(IEnumerable<RecordMapping> given, TableReading reading, params string[] ofLayout)
    {
        var named = given.DefaultIfEmpty(new RecordMapping()).Select(one => one.WithOwnNames(Vocabulary.Records));
        var mappings = named.Select(mapping => mapping.Ignoring(ofLayout));
        var byShape = mappings.ToLookup(Reshapes);
        try
        {
            if (byShape.Contains(false))
            {
                AddPlan(byShape.Contains(true) ? table : NestedLists.OpenedIfNeeded(table), [.. byShape[false]]);
            }

            byShape[true].ToList().ForEach(AddReshaped);
        }
        finally
        {
            var columns = _plans.SelectMany(plan => plan.Profiles, (plan, one) => ReadingOf(one, plan.FieldOf(one)));
            var shown = columns.Where(column => column.Heading != "" && !ofLayout.Contains(column.Heading));
            reading.Columns =
            [
                .. shown.GroupBy(one => one.Heading, (_, same) => same.MinBy(one => one.Field is null)!),
            ];
        }

        return Source(reading);
    }

    private ColumnReading ReadingOf(ColumnProfile column, string? field)
    {
        field ??= _usedOtherwise.GetValueOrDefault(column.Heading);
        string[] kinds =
            column.HoldsDates ? ["dates"]
            : column.HoldsNumbers ? ["numbers", "text"]
            : ["text"];
        var offered = kinds.SelectMany(kind => Lexicon.Words("fields", $"offered for {kind}")).Prepend(field);
        string[] choices = [.. offered.OfType<string>().Distinct()];
        return new ColumnReading(column.Heading, [.. column.Samples.Take(SamplesShown)], field, choices);
    }

    /// <summary>Such a mapping gets a table of its own, as its rows are not those of the others.</summary>
    private bool Reshapes(RecordMapping mapping) =>
        Expressions(mapping, table.Header).Any() || mapping.HeadingsNeeded(table.Header).Any(IsInList);

    private bool IsInList(string heading) =>
        heading.Contains(HeadingWords.ListMark, StringComparison.Ordinal) && !table.Header.Contains(heading);

    private static IEnumerable<(string Field, string Heading, ColumnExpression Expression)> Expressions(
        RecordMapping mapping,
        IReadOnlyList<string> header
    ) =>
        from pair in mapping.Columns
        where !string.IsNullOrEmpty(pair.Value) && pair.Key != "cancelled"
        let text = ColumnExpression.WithoutFactor(pair.Value, header)
        let expression = ColumnExpression.Parse(text, pair.Key, header)
        where expression is not null
        select (pair.Key, text, expression);

    private void AddReshaped(RecordMapping mapping)
    {
        var shaped = mapping.HeadingsNeeded(table.Header).Where(IsInList).Aggregate(table, NestedLists.OpenedFor);
        foreach (var (field, heading, expression) in Expressions(mapping, shaped.Header).ToList())
        {
            shaped = expression.AddTo(shaped, heading);
            var parts = expression.Headings.Select(part => shaped.HeadingNamed(part)).ToList();
            parts.ForEach(part => _usedOtherwise[part] = field);
            mapping = mapping.Ignoring(parts);
        }

        AddPlan(shaped, [mapping]);
    }

    private void AddPlan(Table shaped, List<RecordMapping> mappings)
    {
        var lists = shaped.Header.Where(heading => ColumnExpression.DepthOf(heading) > 0).ToList();
        var conditions = mappings.SelectMany(mapping => mapping.When.Keys).Select(shaped.HeadingNamed);
        foreach (var heading in lists.Select(list => list.Split(HeadingWords.ListMark)[0]).Concat(conditions))
        {
            _usedOtherwise.TryAdd(heading, null);
        }

        // A row's own id would be shared by the records of all its entries.
        var rowIds = shaped.Header.Where(heading => lists.Count > 0 && Names.Fold(heading) == "id").ToList();
        _plans.Add(new TablePlan(mappings.Aggregate(shaped, MappedRows.WithWords), context, _leftOut));
        _plans[^1].Decide(mappings.ConvertAll(mapping => mapping.Ignoring(rowIds)));
    }

    private RecordSource Source(TableReading reading)
    {
        var drafters = _plans.SelectMany(plan => plan.Drafters).ToList();
        var types = drafters.Select(drafter => drafter.Type).Distinct().ToList();
        reading.Types = types.Contains(null) ? [] : [.. types.OfType<string>()];

        var unused = reading.Columns.Where(column => column.Field is null).Select(column => column.Heading);
        var listing = ColumnBinding.WarnOfUnused(table.File, unused.Except(_usedOtherwise.Keys));
        var notUsed = listing == "" ? null : $"not used: {listing}";
        var remarks = _plans.SelectMany(plan => plan.Remarks).Distinct();

        return new RecordSource(table.File, reading, _plans.SelectMany(plan => plan.Read()))
        {
            HasBareOdometer = drafters.Exists(drafter => drafter.Units is { HasBareOdometer: true }),
            HasOdometerWithUnit = drafters.Exists(drafter => drafter.Units is { HasOdometerWithUnit: true }),
            MayHoldReturns = drafters.Exists(drafter =>
                drafter.Type == WarrantyRecord.TypeName && drafter.Movements!.MayReturn
            ),
            UtcOffset = _plans.Max(plan => plan.UtcOffset),
            LeftOut = _leftOut,
            Remarks = () => remarks.Append(_leftOut.Remark).Append(notUsed).OfType<string>(),
        };
    }
}
