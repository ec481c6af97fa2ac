using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>
/// Makes records of a table's rows. Where no type is given, the columns tell it, and one row may yield a vehicle and a
/// claim.
/// </summary>
internal sealed class RowRecords
{
    /// <summary>Each part becomes a record, and no vehicle carries more of one component.</summary>
    private const int MaxPartsPerClaim = 1000;

    private readonly Table _table;
    private readonly Conventions _conventions;
    private readonly List<Recipe> _recipes = [];
    private readonly HashSet<int> _usedColumns = [];

    public RowRecords(Table table)
    {
        _table = table;
        _conventions = new Conventions(table);
        foreach (var mapping in table.File.Options.Records.DefaultIfEmpty())
        {
            AddRecipes(mapping?.WithOwnNames(Vocabulary.Records) ?? new RecordMapping());
        }

        WarnOfUnusedColumns();
        _conventions.Settle();
    }

    /// <summary>The JSON of each record; a row that cannot be read yields one that says why.</summary>
    public IEnumerable<RawRecord> Read()
    {
        foreach (var row in _table.Rows)
        {
            foreach (var record in RecordsOf(row))
            {
                yield return new RawRecord(JsonSerializer.SerializeToUtf8Bytes(record), row.Line);
            }
        }
    }

    private void AddRecipes(RecordMapping mapping)
    {
        var givenType = mapping.Set.TryGetValue("type", out var constant)
            ? constant.ToString().ToLowerInvariant()
            : null;
        var binding = new ColumnBinding(_table, Vocabulary.Records, mapping, field =>
            IsWanted(field, givenType, mapping)
        );
        if (_table.File.Options.Component is { } component)
        {
            binding.Sources.TryAdd("component", Source.Of(component));
        }

        if (givenType is not null || RecordTypes.AreInColumn(_table, binding))
        {
            if (givenType is null)
            {
                BindQuantityBesideCount(binding);
            }

            AddRecipe(binding, mapping, givenType, sharesRow: false);
            return;
        }

        var types = RecordTypes.Infer(_table, binding);
        foreach (var type in types)
        {
            AddRecipe(binding, mapping, type, sharesRow: types.Count > 1);
        }
    }

    /// <summary>An export of mixed records has both a lifetime's <c>count</c> and an issue's <c>quantity</c>.</summary>
    private void BindQuantityBesideCount(ColumnBinding binding)
    {
        var column = _table.Header.ToList().FindIndex(heading => Names.Fold(heading) == "quantity");
        if (column >= 0 && binding.Sources.Values.All(source => source.Column != column))
        {
            binding.Sources["quantity"] = new Source(column);
        }
    }

    /// <summary>Whether a column may feed this field just by its heading.</summary>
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
        return !isDeclaration && (field == "status" || RecordTypes.HasField(givenType, field));
    }

    /// <summary>In such a table a column called "Group" is more likely the vehicle's than the component's.</summary>
    private bool DescribesMoreThanComponents()
    {
        var namesVehicles = _table.Header.Any(heading => Vocabulary.Records.Find(heading)?.Field == "vehicle");
        return namesVehicles || _table.File.Options.Records.Count > 1;
    }

    /// <param name="type">Null when each row names its own.</param>
    private void AddRecipe(ColumnBinding binding, RecordMapping mapping, string? type, bool sharesRow)
    {
        var sources = type is null ? binding.Sources : SourcesFor(type, binding, sharesRow);
        var template = new RecordTemplate(_table, _conventions, sources, mapping);

        var isOptionalClaim = sharesRow && type != VehicleRecord.TypeName;
        var hasExactTimes = sources.ContainsKey("time") && !sources.ContainsKey("lower");
        var needsEvent = type == LifetimeRecord.TypeName && hasExactTimes && HasEvent(sources);
        var needsQuantity = type == IssueRecord.TypeName && sources.ContainsKey("count");
        _recipes.Add(new Recipe(template, isOptionalClaim, needsEvent, needsQuantity));

        _usedColumns.UnionWith(sources.Values.Select(source => source.Column));
        _usedColumns.UnionWith(template.ConditionColumns);
        ColumnBinding.Describe(_table, type ?? "record", sources.Where(pair => type is null || pair.Key != "type"));
    }

    private static Dictionary<string, Source> SourcesFor(string type, ColumnBinding binding, bool sharesRow)
    {
        var available = new Dictionary<string, Source>(binding.Sources);
        var statusMeansEvent = type == LifetimeRecord.TypeName || (type == WarrantyRecord.TypeName && sharesRow);
        if (statusMeansEvent && !HasEvent(available) && available.TryGetValue("status", out var status))
        {
            available["event"] = status;
        }

        var sources = new Dictionary<string, Source>();
        foreach (var (field, source) in available)
        {
            // In a row that is also a claim, the id is the claim's.
            var isTheClaims = sharesRow && type == VehicleRecord.TypeName && field is "id" or "revision" or "void";
            if (RecordTypes.HasField(type, field) && !isTheClaims)
            {
                sources[field] = source;
            }
        }

        sources["type"] = Source.Of(type);
        return sources;
    }

    private static bool HasEvent(Dictionary<string, Source> sources) =>
        sources.ContainsKey("event") || sources.ContainsKey(Vocabulary.Censored);

    private void WarnOfUnusedColumns()
    {
        var unused = _table.Header.Where((heading, column) => !_usedColumns.Contains(column) && heading != "").ToList();
        if (unused.Count > 0)
        {
            _table.File.Warn($"not used: column {ColumnBinding.Listing(unused)}");
        }
    }

    private IEnumerable<JsonObject> RecordsOf(Row row)
    {
        if (row.Problem is not null)
        {
            return [Unreadable(row, row.Problem)];
        }

        return _recipes.Where(recipe => recipe.Template.AppliesTo(row)).SelectMany(recipe => Follow(recipe, row));
    }

    private static List<JsonObject> Follow(Recipe recipe, Row row)
    {
        try
        {
            return Finish(recipe.Template.Fill(row), recipe);
        }
        catch (FormatException bad)
        {
            return [Unreadable(row, bad.Message)];
        }
    }

    private static JsonObject Unreadable(Row row, string cause) =>
        new()
        {
            [RecordParser.UnreadableField] = cause,
            ["row"] = new JsonArray([.. row.Cells.Select(cell => JsonValue.Create(cell.Text))]),
        };

    /// <summary>The records that a filled template stands for: mostly itself, but also none, another or many.</summary>
    private static List<JsonObject> Finish(JsonObject record, Recipe recipe)
    {
        if (recipe.NeedsEvent && !record.ContainsKey("event"))
        {
            throw new FormatException("'event' is empty");
        }

        if (string.Equals(record["type"]?.ToString(), IssueRecord.TypeName, StringComparison.OrdinalIgnoreCase))
        {
            return [WithQuantity(record, recipe)];
        }

        var isClaim = record["type"]?.ToString() == WarrantyRecord.TypeName;
        if (isClaim && record["event"]?.ToString() is "false" or "0")
        {
            return ReadingOfSurvivor(record);
        }

        if (recipe.IsOptionalClaim && SaysNothingHappened(record))
        {
            return [];
        }

        return isClaim && record["count"] is { } count ? OneClaimPerPart(record, count) : [record];
    }

    /// <summary>The column that counts lifetimes and claims is an issue's quantity.</summary>
    private static JsonObject WithQuantity(JsonObject issue, Recipe recipe)
    {
        if (issue.TryGetPropertyValue("count", out var count))
        {
            issue.Remove("count");
            issue.TryAdd("quantity", count);
        }
        else if (recipe.NeedsQuantity)
        {
            throw new FormatException("the quantity is empty");
        }

        return issue;
    }

    private static bool SaysNothingHappened(JsonObject record) =>
        record["at"] is null && record["counters"] is null && record["event"] is null;

    /// <summary>A survivor's row still tells the vehicle's mileage, if it says when that was read.</summary>
    private static List<JsonObject> ReadingOfSurvivor(JsonObject survivor)
    {
        if (survivor["counters"] is not { } counters)
        {
            return [];
        }

        if (survivor["at"] is not { } at)
        {
            throw new FormatException(
                "the survivor has a mileage but no date for it; "
                    + "give the date of the export, as in --map at:=2025-12-31, in a mapping for survivors"
            );
        }

        var reading = new JsonObject
        {
            ["type"] = UsageRecord.TypeName,
            ["vehicle"] = survivor["vehicle"]?.DeepClone(),
            ["at"] = at.DeepClone(),
            ["counters"] = counters.DeepClone(),
        };
        return [reading];
    }

    /// <summary>A claim for several parts is several failures.</summary>
    private static List<JsonObject> OneClaimPerPart(JsonObject claim, JsonNode count)
    {
        if (!int.TryParse(count.ToString(), out var parts) || parts is < 1 or > MaxPartsPerClaim)
        {
            throw new FormatException($"the quantity {count} must be a whole number between 1 and {MaxPartsPerClaim}");
        }

        var claims = new List<JsonObject>(parts);
        for (var part = 1; part <= parts; part++)
        {
            var copy = claim.DeepClone().AsObject();
            if (part > 1 && copy["id"] is { } id)
            {
                copy["id"] = $"{id}#{part}";
            }

            claims.Add(copy);
        }

        return claims;
    }

    /// <summary>One way of making a record from a row.</summary>
    /// <param name="IsOptionalClaim">The row also declares a vehicle, which may have had no claim.</param>
    /// <param name="NeedsEvent">An empty event is refused, as it would otherwise read as a failure.</param>
    /// <param name="NeedsQuantity">An empty quantity is refused, as it would otherwise read as one spare.</param>
    private sealed record Recipe(RecordTemplate Template, bool IsOptionalClaim, bool NeedsEvent, bool NeedsQuantity);
}
