using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Combining;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Files.Layouts.Records;

/// <summary>
/// How the rows of one table become records. Its columns are profiled, each mapping binds them to fields, their values
/// tell the type, and the columns that are left are judged. Only then is any row read.
/// </summary>
internal sealed class TablePlan(Table table, TableContext context, LeftOutRows leftOut)
{
    private readonly Conventions _conventions = new(table);
    private readonly List<RecordColumns> _attempts = [];
    private readonly HashSet<string> _remarks = [];
    private readonly List<Func<IEnumerable<RecordDraft>, IEnumerable<RecordDraft>>> _combiners = [];

    public List<RecordDrafter> Drafters { get; } = [];

    public List<ColumnProfile> Profiles => field ??= ColumnProfile.Of(table);

    /// <summary>How far the clock of its issues or claims is ahead of UTC, if their times say.</summary>
    public TimeSpan? UtcOffset { get; private set; }

    public IEnumerable<string> Remarks => Drafters.SelectMany(drafter => drafter.Units?.Remarks ?? []).Concat(_remarks);

    private DateTime Today => table.File.Options.AsOf ?? context.Now.Date;

    /// <summary>The field that a column feeds, or was taken for before the table was refused.</summary>
    public string? FieldOf(ColumnProfile column)
    {
        var sources = Drafters.SelectMany(one => one.Sources).Concat(_attempts.SelectMany(one => one.Sources));
        var mark = _attempts.SelectMany(columns => columns.Marks).FirstOrDefault(mark => mark.Profile == column);
        return sources.FirstOrDefault(source => source.Value.Column == column.Column).Key ?? mark?.Field;
    }

    /// <exception cref="InvalidInputException">The table could be read in several ways, or in none.</exception>
    public void Decide(List<RecordMapping> mappings)
    {
        mappings.ForEach(mapping => AddDrafters(mapping.IsForSeveral ? WithoutConstantsForOthers(mapping) : mapping));
        _conventions.Settle();
        Drafters.ForEach(Settle);
    }

    /// <summary>A row that cannot be read yields a draft that says why.</summary>
    public IEnumerable<RecordDraft> Read()
    {
        foreach (var drafter in Drafters)
        {
            drafter.Unreadable = new UnreadableCells(table);
            drafter.Units?.Remarks.Clear();
        }

        var hasVoidColumn = Drafters.Exists(drafter => drafter.Sources.ContainsKey("void"));
        var drafts = _combiners.Aggregate(table.Rows.SelectMany(DraftsOf), (rows, combine) => combine(rows));
        foreach (var draft in drafts)
        {
            // A cancelled row that is too incomplete to have been stored has nothing to withdraw.
            var mayBeVain = draft.IsVoid && !hasVoidColumn && draft.Text("id") is null;
            if (!mayBeVain || StatedFields.Cancelled(draft.Serialised().Bytes) is not null)
            {
                yield return WithRetirement(draft);
            }
        }

        Drafters.ForEach(drafter => drafter.Unreadable.Conclude(drafter.Sources.GetValueOrDefault("leadTimeDays")));
    }

    private IEnumerable<RecordDraft> DraftsOf(Row row) =>
        row.Problem is { } problem
            ? [new RecordDraft([], row) { Header = table.Header }.Refused(problem)]
            : Drafters.SelectMany(drafter => drafter.DraftsOf(row, leftOut));

    private RecordDraft WithRetirement(RecordDraft draft)
    {
        if (draft.Text("isRetired") is not null && draft.Text("retiredAt") is null)
        {
            draft.Set("retiredAt", RecordDraft.TimeText(Today));
            var vehicles = "vehicles that are marked as sold or retired, with no date,";
            table.File.Warn($"{vehicles} are taken to leave on {Today:yyyy-MM-dd}");
        }

        return draft;
    }

    /// <summary>A location is a depot if other tables know it as one.</summary>
    private IEnumerable<RecordDraft> AtDepots(IEnumerable<RecordDraft> drafts, ColumnProfile locations)
    {
        var areDepots = locations.Samples.Exists(context.IsDepot);
        _remarks.UnionWith(areDepots ? [$"{locations.Name} names depots"] : []);
        foreach (var draft in drafts)
        {
            draft.Set("depot", areDepots ? draft.Text("bin") : null);
            yield return draft;
        }
    }

    private void Settle(RecordDrafter drafter)
    {
        drafter.Settle();
        if (drafter.Columns is not { } columns)
        {
            return;
        }

        context.DepotsInTables.UnionWith(columns.ColumnOf("depot")?.Samples.Select(NameKeys.TwinKey) ?? []);
        if (drafter.Movements is { } movements)
        {
            UtcOffset ??= columns.ColumnOf("at") is { } at ? _conventions.Date(at.Column).UtcOffset : null;
            var habit = $"issues are negative in {columns.ColumnOf("count")?.Name}";
            _remarks.UnionWith(movements.AreIssuesNegative ? [habit] : []);
        }

        if (columns.ColumnOf("bin") is { } locations && !columns.Has("depot"))
        {
            _combiners.Add(drafts => AtDepots(drafts, locations));
        }

        var alike = Drafters.FindAll(other => other.Type == drafter.Type);
        var isAlone = Drafters.Except(alike).All(other => other is { Type: UsageRecord.TypeName, IsOptional: false });
        switch (drafter.Type)
        {
            case WarrantyRecord.TypeName when drafter == alike[0]:
                var lines = new ClaimLines(leftOut);
                alike.ForEach(other => lines.Settle(other.Rows, other.Columns!));
                _combiners.Add(lines.Resolve);
                break;
            case StockRecord.TypeName:
                _combiners.Add(new StockRows(context, columns, Today, _remarks).Combine);
                break;
            case ComponentRecord.TypeName:
            case VehicleRecord.TypeName when isAlone:
                var rows = new DeclarationRows(table.File, context.Declared, drafter.Type, isIncidental: !isAlone);
                _combiners.Add(rows.Combine);
                break;
        }
    }

    private void AddDrafters(RecordMapping mapping)
    {
        var typeColumn = mapping.GivenType is null ? TypeColumn.Find(table, mapping) : null;
        if (typeColumn is { OnlyType: null })
        {
            AddDrafterForMixedTypes(mapping);
            return;
        }

        var givenType = mapping.GivenType ?? typeColumn?.OnlyType;
        var columns = Bound(mapping, givenType);
        _attempts.Add(columns);
        var types = givenType is null ? new TypeInference(table, columns).Infer() : [givenType];
        KeepFieldsOf(types, columns);
        if (types[^1] == WarrantyRecord.TypeName)
        {
            ClaimEvents.Bind(columns, sharesRow: types.Count > 1);
        }

        new MarkFinder(columns).Bind(types[^1]);
        types.ForEach(type => SideColumns.Bind(columns, type));
        if (types[^1] == WarrantyRecord.TypeName)
        {
            ClaimNotes.Bind(columns);
        }

        var lives = types is [LifetimeRecord.TypeName] ? new LifeDrafts(columns, _conventions) : null;
        types.ForEach(type => AddDrafter(type, columns, sharesRow: types.Count > 1, lives));
        if (types.Contains(VehicleRecord.TypeName))
        {
            AddReadingAtDelivery(mapping, columns);
        }
    }

    private void KeepFieldsOf(List<string> types, RecordColumns columns)
    {
        if (types[^1] is "order" or "receipt")
        {
            columns.Move("workOrder", to: "orderNumber");
        }

        if (types[^1] == "order" && !columns.Has("at"))
        {
            columns.Sources["at"] = FieldSource.Of(RecordDraft.TimeText(Today));
        }

        if (types[^1] == "transfer")
        {
            columns.Move("depot", to: "from");
            columns.Move("dueAt", to: "arrivesAt");
        }

        if (types[^1] == CampaignRecord.TypeName)
        {
            columns.Move("vehicle", to: "vehicles");
        }

        // The minimum of one depot or bin is not the part's.
        var isByPlace = types.Count > 1 && (columns.Has("depot") || columns.Has("bin"));
        var foreign = columns.Sources.Keys.Where(field =>
            !types.Exists(type => Fields.IsOfType(field, type)) || (isByPlace && field is "currentMin" or "currentMax")
        );
        foreign.ToList().ForEach(field => columns.Sources.Remove(field));
    }

    private void AddDrafter(string type, RecordColumns columns, bool sharesRow = false, LifeDrafts? lives = null)
    {
        // In a row that is also a claim or a count, the id is theirs.
        var declares = type is VehicleRecord.TypeName or ComponentRecord.TypeName;
        var isOfOthers = (string field) => sharesRow && declares && field is "id" or "revision" or "void";
        var sources = columns
            .Sources.Where(one => Fields.IsOfType(one.Key, type) && !isOfOthers(one.Key))
            .ToDictionary();
        ColumnBinding.Describe(table, type, sources.Where(pair => pair.Key != "type"));

        sources = sources.Where(pair => lives is null || !Fields.IsIn(pair.Key, "of lives")).ToDictionary();
        sources["type"] = FieldSource.Of(type);
        var units = new FieldUnits(context, columns);
        Drafters.Add(
            new RecordDrafter(table, _conventions, columns.Mapping, sources, columns, units)
            {
                IsOptional = sharesRow && !declares && columns.Has("vehicle"),
                Shape = lives is null ? null : (draft, tally) => lives.Of(draft, units, tally),
            }
        );
    }

    /// <summary>A used vehicle's row may give the mileage that it came with.</summary>
    private void AddReadingAtDelivery(RecordMapping mapping, RecordColumns ofVehicles)
    {
        var mileage = ofVehicles.Free.FirstOrDefault(column =>
            column.HoldsNumbers && Vocabulary.CounterAtStart(column.Words) is not null
        );
        if (mileage is null || !ofVehicles.Has("inServiceAt") || !ofVehicles.Has("vehicle"))
        {
            return;
        }

        var whenGiven = new RecordMapping
        {
            When = new Dictionary<string, string[]>(mapping.When) { [mileage.Heading] = [MappedRows.AnyOther] },
        };
        var columns = new RecordColumns(table, Profiles, whenGiven, UsageRecord.TypeName, isWanted: _ => false);
        columns.Sources["vehicle"] = ofVehicles.Sources["vehicle"];
        columns.Sources["at"] = ofVehicles.Sources["inServiceAt"];
        columns.Sources[Vocabulary.CounterAtStart(mileage.Words)!] = new FieldSource(mileage.Column);
        AddDrafter(UsageRecord.TypeName, columns);
    }

    private RecordColumns Bound(RecordMapping mapping, string? givenType)
    {
        var isWanted = (string field) => IsWanted(field, givenType, mapping);
        var columns = new RecordColumns(table, Profiles, mapping, givenType, isWanted);
        foreach (var field in givenType is null ? [] : Fields.OfExports)
        {
            columns.Bind(field, columns.Free.FirstOrDefault(column => column.Words.Joined == Names.Fold(field)));
        }

        columns.BindAll();
        return columns;
    }

    /// <summary>A type or a date that was given for several tables may be meant for another.</summary>
    private RecordMapping WithoutConstantsForOthers(RecordMapping mapping)
    {
        if (!mapping.Set.ContainsKey("type") && !mapping.Set.ContainsKey("at"))
        {
            return mapping;
        }

        var undated = Bound(mapping.WithoutConstant("type").WithoutConstant("at"), givenType: null);
        var needsDate = !undated.Has("at") && (undated.HasAny("onHand", "count") || undated.HasAnyUnder("counters."));
        var fitting = needsDate ? mapping : mapping.WithoutConstant("at");
        var columns = Bound(fitting.WithoutConstant("type"), givenType: null);
        var isRuledOut = mapping.GivenType is { } type && new TypeInference(table, columns).RulesOut(type);
        return isRuledOut ? fitting.WithoutConstant("type") : fitting;
    }

    private void AddDrafterForMixedTypes(RecordMapping mapping)
    {
        var own = Fields.OfExports.Where(table.Header.Contains).ToList();
        var sources = new ColumnBinding(table, Vocabulary.Records, mapping.Ignoring(own)).Sources;
        own.ForEach(field => sources[field] = new FieldSource(ColumnBinding.ColumnNamed(table, field)));
        if (table.File.Options.Component is { } component)
        {
            sources.TryAdd("component", FieldSource.Of(component));
        }

        // Any other heading of a quantity gives a count, which is that of lifetimes and claims.
        if (sources.TryGetValue("count", out var count) && count.Column >= 0 && table.Header[count.Column] != "count")
        {
            sources.TryAdd("quantity", count);
        }

        Drafters.Add(new RecordDrafter(table, _conventions, mapping, sources));
        _combiners.Add(new ClaimLines(leftOut).Resolve);
        ColumnBinding.Describe(table, "record", sources);
    }

    /// <summary>Whether a column may feed this field without being mapped to it.</summary>
    private bool IsWanted(string field, string? givenType, RecordMapping mapping)
    {
        // Beside vehicles, a column called "Group" is more likely theirs than the component's.
        var namesVehicles = table.Header.Any(heading => Vocabulary.Records.FindUsual(heading)?.Field == "vehicle");
        var isOfOthers = Fields.IsIn(field, "everyday") && (namesVehicles || table.File.Options.Records.Count > 1);

        // Constants alone declare something once, such as the component; the columns have no part in it.
        var isDeclaration =
            givenType is ComponentRecord.TypeName or SystemRecord.TypeName
            && mapping.Columns.Count == 0
            && mapping.Set.ContainsKey(givenType);
        var isMoved = Fields.IsOfStores(givenType)
            ? field is "workOrder" or "depot" or "dueAt" or "inServiceAt"
            : (givenType, field) is (CampaignRecord.TypeName, "vehicle");
        return givenType is null || (!isOfOthers && !isDeclaration && (isMoved || Fields.IsOfType(field, givenType)));
    }
}
