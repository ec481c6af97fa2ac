using System.Text.Json;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>The views that other tools read, which docs/reference/tables.md describes.</summary>
/// <remarks>
/// They are made after the migrations, and again whenever either changes. Users' grants and views rest on them, so a
/// column may only be added at the end: PostgreSQL then replaces a view in place.
/// </remarks>
internal sealed class ReportViews(JsonSql json)
{
    public OrderedDictionary<string, string> QueriesByName =>
        new()
        {
            ["report_stock_levels"] = StockLevels,
            ["report_depot_levels"] = DepotLevels,
            ["report_orders"] = Orders,
            ["report_forecasts"] = Forecasts,
            ["report_models"] = Models,
            ["report_alerts"] = Alerts,
            ["report_claims"] = Claims,
        };

    private string StockLevels =>
        $"""
            SELECT r.subject AS component,
                {Columns(json.Time, "r.j", "asOf")},
                {Columns(json.Whole, "r.j", "stockLevel", "forecastLevel")},
                {Columns(json.Number, "r.j", "serviceLevel", "horizonDays", "expectedDemand")},
                {Supply("r.j")},
                {Columns(json.Text, "r.j", "reason", "supersededBy")},
                r.version AS forecast_version, r.model_version, {json.TimeOfColumn("r.computed_at")} AS computed_at
            FROM {Newest("forecast", "summary")} r
            """;

    private string DepotLevels =>
        $"""
            SELECT r.subject AS component,
                {Columns(json.Text, "d.value", "depot")},
                {Columns(json.Time, "r.j", "asOf")},
                {Columns(json.Whole, "d.value", "stockLevel")},
                {Columns(json.Number, "d.value", "expectedDemand")},
                {Supply("d.value")}
            FROM {Newest("forecast", "summary")} r CROSS JOIN {json.Entries("r.j", "depots")} d
            """;

    /// <summary>As in the list of orders, one that names no supplier is with the part's own.</summary>
    private string Orders =>
        $"""
            SELECT {Columns(json.Text, "o.value", "id", "component", "number", "state", "depot")},
                {json.Text("o.value", "from")} AS from_depot,
                coalesce(
                    {json.Text("o.value", "supplier")},
                    CASE WHEN {json.Text("o.value", "from")} IS NULL THEN {json.Text("r.j", "terms.supplier")} END
                ) AS supplier,
                {Columns(json.Number, "o.value", "quantity", "ordered", "received", "unitCost")},
                {Columns(json.Text, "o.value", "currency", "plan")},
                {json.Time("o.value", "at")} AS ordered_at,
                {Columns(json.Time, "o.value", "dueAt")}
            FROM {Newest("position", "workings")} r CROSS JOIN {json.Entries("r.j", "openOrders")} o
            """;

    /// <summary>A document is large, so its date is taken from the summary and not looked for again in each month.</summary>
    private string Forecasts =>
        $"""
            SELECT r.subject AS component,
                {Columns(json.Time, json.Parsed("r.summary"), "asOf")},
                {Columns(json.Whole, "m.value", "month")},
                {json.DaysAfter(json.Time(json.Parsed("r.summary"), "asOf"), json.Number("m.value", "day"))} AS until,
                {json.Number("m.value", "mean")} AS expected,
                {Columns(json.Whole, "m.value", "lower", "median", "upper", "stockLevel")},
                r.version AS forecast_version
            FROM {Newest("forecast", "document")} r CROSS JOIN {json.Entries("r.j", "outlook.months")} m
            """;

    private string Models =>
        $"""
            SELECT r.subject AS component,
                {Columns(json.Time, "r.j", "asOf")},
                {json.Text("r.j", "selected")} AS family,
                {Columns(json.Text, "r.j", "scale", "parameters")},
                {Columns(json.Number, "r.j", "units", "failures")},
                r.version AS model_version, {json.TimeOfColumn("r.computed_at")} AS computed_at
            FROM {Newest("model", "summary")} r
            """;

    private string Alerts =>
        $"""
            SELECT lower(CAST(id AS text)) AS id, component, kind,
                CASE
                    WHEN cleared_at IS NOT NULL THEN 'cleared'
                    WHEN acknowledged_at IS NOT NULL THEN 'acknowledged' ELSE 'open'
                END AS state,
                lower(severity) AS severity, message, stake, acknowledged_by,
                {Times("as_of", "raised_at", "updated_at", "acknowledged_at", "cleared_at")}
            FROM alerts
            """;

    /// <summary>A body is kept as it was sent, so this has to take the same spellings as the parser does.</summary>
    private string Claims =>
        $"""
            SELECT c.id, c.revision, c.vehicle,
                {Columns(NameInClaim, "c.j", "component")},
                {json.Time("c.j", "at")} AS repaired_at,
                {json.Time("c.j", "reportedat")} AS reported_at,
                CASE {json.FoldedText(json.Text("c.j", "outcome"))}
                    WHEN 'preventive' THEN 'preventive' WHEN 'nofaultfound' THEN 'no-fault-found' ELSE 'failure'
                END AS outcome,
                {Columns(NameInClaim, "c.j", "position", "mode", "partVersion", "campaign")},
                {Columns(NumberInClaim, "c.j", "cost", "partsCost", "labourCost")},
                {Columns(json.Number, "c.counters", "km", "miles", "hours")}
            FROM (
                SELECT f.*, {json.Folded(json.Part("f.j", "counters"))} AS counters
                FROM (
                    SELECT id, revision, vehicle, {json.Folded(json.ParsedMessage("body"))} AS j
                    FROM records
                    WHERE type = 'warranty' AND superseded_in IS NULL AND NOT is_retraction
                    {json.Once}
                ) f
                {json.Once}
            ) c
            """;

    /// <summary>Each field as a column of the same name, in snake case.</summary>
    private static string Columns(Func<string, string, string> read, string source, params string[] fields) =>
        string.Join(
            ", ",
            fields.Select(field => $"{read(source, field)} AS \"{JsonNamingPolicy.SnakeCaseLower.ConvertName(field)}\"")
        );

    private static string IsNewest(string result) =>
        $"{result}.version = (SELECT max(version) FROM results WHERE kind = {result}.kind AND subject = {result}.subject)";

    private string Times(params string[] columns) =>
        string.Join(", ", columns.Select(column => $"{json.TimeOfColumn(column)} AS {column}"));

    private string NameInClaim(string claim, string field) =>
        $"nullif(trim({json.Text(claim, field.ToLowerInvariant())}), '')";

    private string NumberInClaim(string claim, string field) => json.Number(claim, field.ToLowerInvariant());

    private string Supply(string level) =>
        $"""
            {Columns(json.Whole, level, "awaitingSpare", "onHand", "onOrder", "orderQuantity")},
            {Columns(json.Number, level, "stockOutProbability")},
            {Columns(json.Time, level, "stockOutAt")}
            """;

    /// <summary>Of each declared component, the newest result of a kind, with one of its columns parsed as <c>j</c>.</summary>
    private string Newest(string kind, string column) =>
        $"""
            (
                SELECT n.subject, n.version, n.model_version, n.computed_at, n.summary, {json.Parsed(
                $"n.{column}"
            )} AS j
                FROM results n JOIN results model ON model.kind = 'model' AND model.subject = n.subject
                WHERE n.kind = '{kind}' AND {IsNewest("n")} AND {IsNewest("model")}
                    AND {json.Text(json.Parsed("model.summary"), "scale")} IS NOT NULL
                {json.Once}
            )
            """;
}
