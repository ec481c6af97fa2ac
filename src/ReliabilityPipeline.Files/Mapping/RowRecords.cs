using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Makes records of a table's rows. Where no type is given, the columns tell it, and one row may yield a vehicle and a claim.</summary>
internal sealed class RowRecords
{
    private static readonly Dictionary<string, string[]> FieldsByType = new Dictionary<string, string>
    {
        [ComponentRecord.TypeName] =
            "component scale perVehicle models faultCodes coverage unitCost labourCost preventiveCost leadTimeDays reviewDays serviceLevel prior maxLife gamma thresholds contract",
        [VehicleRecord.TypeName] = "vehicle inServiceAt builtAt observedFrom retiredAt model depot attributes",
        [UsageRecord.TypeName] = "vehicle at counters",
        [DiagnosticRecord.TypeName] = "vehicle at component code status position counters measurements",
        [WarrantyRecord.TypeName] =
            "vehicle at component outcome reportedAt position counters mode cost event censored count",
        [LifetimeRecord.TypeName] = "component time event censored lower upper entry count mode",
        [StockRecord.TypeName] = "component at onHand depot orders",
        [BaselineRecord.TypeName] = "component from until",
        [SystemRecord.TypeName] = "system diagram missionDays",
    }.ToDictionary(pair => pair.Key, pair => pair.Value.Split(' '));

    private readonly Table _table;
    private readonly List<(RecordTemplate Template, bool IsOptionalClaim, string[] NeverEmpty)> _templates = [];
    private readonly HashSet<int> _used = [];

    public RowRecords(Table table)
    {
        _table = table;
        var conventions = new Conventions(table);
        foreach (var mapping in table.File.Options.Records.Cast<RecordMapping?>().DefaultIfEmpty())
        {
            // Constants alone declare something once, such as the component; the columns have no part in it.
            var declared = mapping?.Set.TryGetValue("type", out var type) is true
                ? type.ToString().ToLowerInvariant()
                : null;
            var isDeclaration =
                declared is ComponentRecord.TypeName or SystemRecord.TypeName
                && mapping!.Columns.Count == 0
                && mapping.Set.ContainsKey(declared);
            var binding = new ColumnBinding(table, Vocabulary.Records, mapping, field =>
                !isDeclaration && (declared is null || field == "status" || Belongs(field, declared))
            );
            if (table.File.Options.Component is { } component)
            {
                binding.Sources.TryAdd("component", Constant(component));
            }

            var types =
                declared is not null ? [declared]
                : HasTypeColumn(binding) ? [null]
                : InferTypes(binding).ToArray<string?>();
            foreach (var each in types)
            {
                Add(binding, mapping, conventions, each, sharesRow: types.Length > 1);
            }
        }

        var ignored = table.Header.Where((heading, column) => !_used.Contains(column) && heading != "").ToList();
        if (ignored.Count > 0)
        {
            table.File.Warn($"not used: column {string.Join(", ", ignored.Take(30).Select(Names.Quote))}");
        }

        conventions.Settle();
    }

    /// <summary>The JSON of each record; a row that cannot be read yields one that says why.</summary>
    public IEnumerable<(JsonObject Record, long Line)> Read() =>
        _table.Rows.SelectMany(row =>
            _templates
                .Where(entry => entry.Template.AppliesTo(row) || row.Problem is not null)
                .Take(row.Problem is null ? _templates.Count : 1)
                .SelectMany(entry =>
                {
                    try
                    {
                        return row.Problem is null
                            ? Finish(entry.Template.Fill(row), entry.IsOptionalClaim, entry.NeverEmpty)
                            : throw new FormatException(row.Problem);
                    }
                    catch (FormatException bad)
                    {
                        return
                        [
                            new JsonObject
                            {
                                [RecordParser.UnreadableField] = bad.Message,
                                ["row"] = new JsonArray([.. row.Cells.Select(cell => JsonValue.Create(cell.Text))]),
                            },
                        ];
                    }
                })
                .Select(record => (record, row.Line))
        );

    private static bool Belongs(string field, string type) =>
        field is "type" or "id" or "revision" or "void"
        || !FieldsByType.TryGetValue(type, out var fields)
        || fields.Contains(field.Split('.')[0]);

    private static Source Constant(string text) => new(-1, Constant: JsonSerializer.SerializeToElement(text));

    private static List<JsonObject> Finish(JsonObject record, bool isOptionalClaim, string[] neverEmpty)
    {
        if (neverEmpty.FirstOrDefault(field => !record.ContainsKey(field)) is { } empty)
        {
            throw new FormatException($"'{empty}' is empty");
        }

        var type = record["type"]?.ToString();
        if (type == WarrantyRecord.TypeName && record["event"]?.ToString() is "false" or "0")
        {
            // A survivor's row still tells the vehicle's mileage, if it says when that was read.
            if (record["at"] is not null && record["counters"] is not null)
            {
                return
                [
                    new JsonObject
                    {
                        ["type"] = UsageRecord.TypeName,
                        ["vehicle"] = record["vehicle"]?.DeepClone(),
                        ["at"] = record["at"]!.DeepClone(),
                        ["counters"] = record["counters"]!.DeepClone(),
                    },
                ];
            }

            return record["counters"] is null
                ? []
                : throw new FormatException(
                    "the survivor has a mileage but no date for it; give the date of the export, as in --map at:=2025-12-31, in a mapping for survivors"
                );
        }

        if (isOptionalClaim && record["at"] is null && record["counters"] is null && record["event"] is null)
        {
            return [];
        }

        if (type != WarrantyRecord.TypeName || record["count"] is not { } count)
        {
            return [record];
        }

        // A claim for several parts is several failures.
        if (!int.TryParse(count.ToString(), out var parts) || parts is < 1 or > 1000)
        {
            throw new FormatException($"the quantity {count} must be a whole number between 1 and 1000");
        }

        return
        [
            .. Enumerable
                .Range(1, parts)
                .Select(part =>
                {
                    var copy = record.DeepClone().AsObject();
                    if (part > 1 && copy["id"] is { } id)
                    {
                        copy["id"] = $"{id}#{part}";
                    }
                    return copy;
                }),
        ];
    }

    /// <summary>A column called "type" may just as well be the type of vehicle.</summary>
    private bool HasTypeColumn(ColumnBinding binding) =>
        binding.Sources.TryGetValue("type", out var source)
        && _table
            .Rows.Take(100)
            .Any(row => FieldsByType.ContainsKey(row[source.Column].Text?.ToLowerInvariant() ?? ""));

    private List<string> InferTypes(ColumnBinding binding)
    {
        bool Any(string prefix) =>
            binding.Sources.Keys.Any(field => field.StartsWith(prefix, StringComparison.Ordinal));
        var declaresVehicle = binding.Has("vehicle") && (binding.Has("inServiceAt") || binding.Has("builtAt"));
        var happening =
            !binding.Has("vehicle") || !binding.Has("at") ? null
            : (binding.Has("code") && !binding.Has("outcome")) || Any("measurements.") ? DiagnosticRecord.TypeName
            : ClaimOrReading(binding, Any("counters."));
        List<string> types = [.. new[] { declaresVehicle ? VehicleRecord.TypeName : null, happening }.OfType<string>()];
        return types.Count > 0 ? types
            : binding.Has("time") || binding.Has("lower")
                ?
                [
                    binding.Has("component")
                        ? LifetimeRecord.TypeName
                        : throw _table.File.Error("holds lifetimes but names no component; give --component NAME"),
                ]
            : binding.Has("onHand") ? [StockRecord.TypeName]
            : binding.Has("component")
            && (binding.Has("scale") || binding.Has("leadTimeDays") || binding.Has("perVehicle"))
                ? [ComponentRecord.TypeName]
            : throw _table.File.Error(
                $"the kind of record cannot be told from the header; {ColumnBinding.Listing(_table)}. Name the fields with --map field=column and the type with --map type:=TYPE"
            );
    }

    /// <summary>Taking readings for claims would invent failures, so a vehicle, a date and a mileage alone are not guessed at.</summary>
    private string ClaimOrReading(ColumnBinding binding, bool hasCounters)
    {
        var dateHeading = binding.Sources["at"] is { Column: >= 0 } at ? Names.Fold(_table.Header[at.Column]) : "";
        var isClaim =
            !hasCounters
            || binding.Sources.GetValueOrDefault("component") is { Column: >= 0 }
            || dateHeading is "repairdate" or "claimdate" or "failuredate"
            || new[] { "outcome", "reportedAt", "cost", "mode", "event", Vocabulary.Censored, "status" }.Any(
                binding.Has
            );
        if (isClaim)
        {
            return binding.Has("component")
                ? WarrantyRecord.TypeName
                : throw _table.File.Error("holds claims but names no component; give --component NAME");
        }

        return dateHeading == "readingdate" || !binding.Has("component")
            ? UsageRecord.TypeName
            : throw _table.File.Error(
                "rows of a vehicle, a date and a mileage may be claims or readings; give --map type:=warranty or --map type:=usage, or head the date 'Repair date' or 'Reading date'"
            );
    }

    private void Add(
        ColumnBinding binding,
        RecordMapping? mapping,
        Conventions conventions,
        string? type,
        bool sharesRow
    )
    {
        var sources = new Dictionary<string, Source>(binding.Sources);
        if (
            type is LifetimeRecord.TypeName or WarrantyRecord.TypeName
            && !sources.ContainsKey("event")
            && !sources.ContainsKey(Vocabulary.Censored)
            && sources.TryGetValue("status", out var status)
            && (type == LifetimeRecord.TypeName || sharesRow)
        )
        {
            sources["event"] = status;
        }

        if (type is not null)
        {
            // In a row that is also a claim, the id is the claim's.
            sources = sources
                .Where(pair =>
                    Belongs(pair.Key, type)
                    && !(sharesRow && type == VehicleRecord.TypeName && pair.Key is "id" or "revision" or "void")
                )
                .ToDictionary();
            sources["type"] = Constant(type);
        }

        var template = new RecordTemplate(_table, conventions, sources, mapping);
        string[] neverEmpty =
            type == LifetimeRecord.TypeName
            && sources.ContainsKey("time")
            && !sources.ContainsKey("lower")
            && (sources.ContainsKey("event") || sources.ContainsKey(Vocabulary.Censored))
                ? ["event"]
                : [];
        _templates.Add((template, sharesRow && type != VehicleRecord.TypeName, neverEmpty));
        _used.UnionWith(sources.Values.Select(source => source.Column).Concat(template.ConditionColumns));
        ColumnBinding.Describe(_table, type ?? "record", sources.Where(pair => type is null || pair.Key != "type"));
    }
}
