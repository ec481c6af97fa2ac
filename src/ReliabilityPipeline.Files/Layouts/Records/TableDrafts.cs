using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Combining;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Lifetimes;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Files.Layouts.Records;

/// <summary>
/// Makes records of a table's rows. Where no type is given, the columns tell it, and one row may yield a vehicle and a
/// claim.
/// </summary>
internal sealed class TableDrafts
{
    private readonly Table _table;
    private readonly TableContext _context;
    private readonly Conventions _conventions;
    private readonly LeftOutRows _leftOut = new();
    private readonly ClaimLines _claimLines;
    private readonly StockRows _stockRows;
    private readonly List<RecordColumns> _attempts = [];

    public TableDrafts(Table table, TableContext context)
    {
        _table = table;
        _context = context;
        _conventions = new Conventions(table);
        _claimLines = new ClaimLines(_leftOut);
        _stockRows = new StockRows(context, table.File.Options.AsOf ?? context.Now.Date);
    }

    public List<RecordDrafter> Drafters { get; } = [];

    public List<ColumnProfile> Profiles => field ??= ColumnProfile.Of(_table);

    public IEnumerable<string> Remarks
    {
        get
        {
            var ofDrafters = Drafters.SelectMany(drafter => drafter.Remarks.Concat(drafter.Units?.Remarks ?? []));
            return ofDrafters.Concat(_stockRows.Remarks).Append(_leftOut.Remark).OfType<string>().Distinct();
        }
    }

    /// <summary>By column, the field that it feeds, or was taken for before the table was refused.</summary>
    public Dictionary<int, string> Fields()
    {
        var sources =
            Drafters.Count > 0
                ? Drafters.SelectMany(drafter => drafter.Sources)
                : _attempts.SelectMany(columns => columns.Sources);
        var fields = new Dictionary<int, string>();
        foreach (var (field, source) in sources)
        {
            fields.TryAdd(source.Column, field);
        }

        foreach (var cancellation in Drafters.SelectMany(drafter => drafter.Cancellations))
        {
            fields.TryAdd(cancellation.Column, Vocabulary.Cancelled);
        }

        return fields;
    }

    /// <summary>Decides how the rows are read.</summary>
    /// <exception cref="Statistics.InvalidInputException">
    /// The table could be read in more ways than one, or in none.
    /// </exception>
    public void Understand(IEnumerable<RecordMapping> mappings)
    {
        foreach (var mapping in mappings)
        {
            AddDrafters(mapping);
        }

        _conventions.Settle();
        foreach (var drafter in Drafters)
        {
            drafter.Settle();
            if (drafter is { Type: WarrantyRecord.TypeName, Columns: { } columns, Movements: { } movements })
            {
                _claimLines.Settle(drafter.Rows, columns, movements);
            }
        }
    }

    /// <summary>The JSON of each record; a row that cannot be read yields one that says why.</summary>
    public IEnumerable<RawRecord> Read()
    {
        _leftOut.Clear();
        var drafts = _claimLines.Resolve(_table.Rows.SelectMany(DraftsOf));
        if (Drafters.Find(drafter => drafter.Type == StockRecord.TypeName) is { } stock)
        {
            drafts = _stockRows.Combine(drafts, isDated: stock.Sources.ContainsKey("at"));
        }

        var hasVoidColumn = Drafters.Exists(drafter => drafter.Sources.ContainsKey("void"));
        foreach (var draft in drafts)
        {
            Array.ForEach(Vocabulary.FieldsOfTablesOnly, field => draft.Json.Remove(field));
            var json = JsonSerializer.SerializeToUtf8Bytes(draft.Json);

            // A cancelled row that is too incomplete to have been stored has nothing to withdraw.
            var isOfNothing = draft.IsVoid && draft.Text("id") is null && StatedFields.Cancelled(json) is null;
            if (!isOfNothing || hasVoidColumn)
            {
                yield return new RawRecord(json, draft.Row.Line);
            }
        }

        if (_leftOut.Has(LeftOutRows.WithNoIssue))
        {
            _table.File.Warn("a return undoes only an issue in the same file; export from before the issue to undo it");
        }
    }

    private IEnumerable<RecordDraft> DraftsOf(Row row) =>
        row.Problem is { } problem
            ? [RecordDraft.Unreadable(row, problem)]
            : Drafters.Select(drafter => drafter.DraftOf(row, _leftOut)).OfType<RecordDraft>();

    private void AddDrafters(RecordMapping mapping)
    {
        if (mapping.IsForSeveral)
        {
            mapping = WithoutConstantsForOthers(mapping);
        }

        var givenType = mapping.GivenType;
        if (givenType is null && TypeColumn.Find(_table, mapping) is { } types)
        {
            if (types.OnlyType is null)
            {
                AddDrafterForMixedTypes(mapping);
                return;
            }

            givenType = types.OnlyType;
        }

        var columns = Bound(mapping, givenType);
        _attempts.Add(columns);

        var recordTypes = givenType is null ? new TypeInference(_table, columns).Infer() : [givenType];
        new StatusColumns(_table, columns).Bind(recordTypes[^1], sharesRow: recordTypes.Count > 1);
        if (recordTypes is [LifetimeRecord.TypeName])
        {
            LifeColumns.Complete(_table, columns.Sources, mapping);
        }

        foreach (
            var field in columns
                .Sources.Keys.Where(field => !recordTypes.Exists(type => RecordTypes.HasField(type, field)))
                .ToList()
        )
        {
            columns.Sources.Remove(field);
        }

        var units = new ColumnUnits(_table, _context, columns);
        foreach (var type in recordTypes)
        {
            var sources = SourcesFor(type, columns, sharesRow: recordTypes.Count > 1);
            var isOptional = recordTypes.Count > 1 && type != VehicleRecord.TypeName;
            Drafters.Add(
                new RecordDrafter(_table, _conventions, mapping, type, sources, columns)
                {
                    Units = units,
                    IsOptional = isOptional,
                }
            );
            ColumnBinding.Describe(_table, type, sources.Where(pair => pair.Key != "type"));
        }

        if (recordTypes.Contains(VehicleRecord.TypeName))
        {
            AddReadingAtDelivery(mapping, columns);
        }
    }

    /// <summary>A used vehicle's row may give the mileage that it came with.</summary>
    private void AddReadingAtDelivery(RecordMapping mapping, RecordColumns ofVehicles)
    {
        var mileage = ofVehicles.Free.FirstOrDefault(column =>
            column.HoldsNumbers && RecordHeadings.CounterAtStart(column.Words) is not null
        );
        if (mileage is null || !ofVehicles.Has("inServiceAt") || !ofVehicles.Has("vehicle"))
        {
            return;
        }

        var whenGiven = new RecordMapping
        {
            When = new Dictionary<string, string[]>(mapping.When) { [mileage.Heading] = ["*"] },
        };
        var columns = new RecordColumns(_table, Profiles, whenGiven, UsageRecord.TypeName, isWanted: _ => false);
        columns.Sources["vehicle"] = ofVehicles.Sources["vehicle"];
        columns.Sources["at"] = ofVehicles.Sources["inServiceAt"];
        columns.Sources[RecordHeadings.CounterAtStart(mileage.Words)!] = new FieldSource(mileage.Column);

        var units = new ColumnUnits(_table, _context, columns);
        var sources = SourcesFor(UsageRecord.TypeName, columns, sharesRow: false);
        Drafters.Add(
            new RecordDrafter(_table, _conventions, whenGiven, UsageRecord.TypeName, sources, columns) { Units = units }
        );
        ColumnBinding.Describe(_table, UsageRecord.TypeName, columns.Sources);
    }

    private RecordColumns Bound(RecordMapping mapping, string? givenType)
    {
        var columns = new RecordColumns(_table, Profiles, mapping, givenType, field =>
            IsWanted(field, givenType, mapping)
        );
        columns.BindAll();
        return columns;
    }

    /// <summary>
    /// A type or a date that was given for several tables would turn this one into something that it is not.
    /// </summary>
    private RecordMapping WithoutConstantsForOthers(RecordMapping mapping)
    {
        if (!mapping.Set.ContainsKey("type") && !mapping.Set.ContainsKey("at"))
        {
            return mapping;
        }

        var undated = Bound(mapping.WithoutConstant("type").WithoutConstant("at"), givenType: null);
        var needsDate =
            !undated.Has("at") && (undated.Has("onHand") || undated.Has("count") || undated.HasAnyUnder("counters."));
        var fitting = needsDate ? mapping : mapping.WithoutConstant("at");

        var columns = Bound(fitting.WithoutConstant("type"), givenType: null);
        var isRuledOut = mapping.GivenType is { } type && new TypeInference(_table, columns).RulesOut(type);
        return isRuledOut ? fitting.WithoutConstant("type") : fitting;
    }

    private void AddDrafterForMixedTypes(RecordMapping mapping)
    {
        var binding = new ColumnBinding(_table, Vocabulary.Records, mapping);
        if (_table.File.Options.Component is { } component)
        {
            binding.Sources.TryAdd("component", FieldSource.Of(component));
        }

        // An export has both a lifetime's count and an issue's quantity.
        var quantity = ColumnBinding.FindColumn(_table.Header, "quantity");
        if (quantity is { } column && binding.Sources.Values.All(source => source.Column != column))
        {
            binding.Sources["quantity"] = new FieldSource(column);
        }

        Drafters.Add(new RecordDrafter(_table, _conventions, mapping, type: null, binding.Sources, columns: null));
        ColumnBinding.Describe(_table, "record", binding.Sources);
    }

    /// <summary>Whether a column may feed this field without being mapped to it.</summary>
    private bool IsWanted(string field, string? givenType, RecordMapping mapping)
    {
        if (givenType is null)
        {
            return true;
        }

        if (Vocabulary.IsEverydayWord(field) && DescribesMoreThanComponents())
        {
            return false;
        }

        // Constants alone declare something once, such as the component; the columns have no part in it.
        var isDeclaration =
            givenType is ComponentRecord.TypeName or SystemRecord.TypeName
            && mapping.Columns.Count == 0
            && mapping.Set.ContainsKey(givenType);
        return !isDeclaration && RecordTypes.HasField(givenType, field);
    }

    /// <summary>In such a table a column called "Group" is more likely the vehicle's than the component's.</summary>
    private bool DescribesMoreThanComponents()
    {
        var namesVehicles = _table.Header.Any(heading => Vocabulary.Records.Find(heading)?.Field == "vehicle");
        return namesVehicles || _table.File.Options.Records.Count > 1;
    }

    private static Dictionary<string, FieldSource> SourcesFor(string type, RecordColumns columns, bool sharesRow)
    {
        var sources = new Dictionary<string, FieldSource>();
        foreach (var (field, source) in columns.Sources)
        {
            // In a row that is also a claim, the id is the claim's.
            var isTheClaims = sharesRow && type == VehicleRecord.TypeName && field is "id" or "revision" or "void";
            if (RecordTypes.HasField(type, field) && !isTheClaims)
            {
                sources[field] = source;
            }
        }

        sources["type"] = FieldSource.Of(type);
        return sources;
    }
}
