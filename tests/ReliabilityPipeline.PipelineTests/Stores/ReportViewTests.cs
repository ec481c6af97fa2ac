using System.Globalization;
using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.PipelineTests.Fleets;
using ReliabilityPipeline.Records.Json;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>The views, read with plain SQL, say what the API and the records do.</summary>
public sealed class ReportViewTests(TestServers servers)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_views_hold_the_newest_results_of_declared_parts_under_their_documented_columns(
        bool onPostgres
    )
    {
        var database = onPostgres ? await servers.NewDatabaseAsync() : "";
        await using var worker = await EmbeddedAsync($"ConnectionStrings__Postgres={database}");
        var fleet = PricedFleet.Lines.Select(line => RecordQueries.Parse(Encoding.UTF8.GetBytes(line))).ToList();
        FieldRecord[] supply =
        [
            Make.Stock("pump", "2024-01-01", onHand: 1) with
            {
                Id = "count",
                Depot = "north",
            },
            Make.Stock("pump", "2024-01-01", onHand: 9) with
            {
                Id = "other",
                Depot = "south",
            },
            Make.Stock("belt", "2024-01-01", onHand: -1) with
            {
                Id = "owed",
                Depot = "north",
            },
            Make.Ordered("pump", "2024-01-01T01:00:00Z", 2.5, dueAt: "2024-02-01") with
            {
                Id = "o",
                Depot = "north",
                UnitCost = 99.5,
            },
        ];
        await worker.SendAsync(fleet.Where(record => record is not StockRecord).Select(InTwoDepots).Select(Text));
        await worker.SendAsync(supply.Select(Text));
        var seal = fleet.OfType<ComponentRecord>().Single(part => part.Component == "seal");
        await worker.SendAsync(new Retraction(seal.Type) { Id = seal.Id, Revision = 2 });
        using var store = Open(worker, database);

        var levels = await worker.ItemsAsync("stock-levels");
        var depots = levels.SelectMany(level => level.Items("depots")).ToArray();
        var months = (await worker.GetAsync("components/pump/forecast")).At("outlook").Items("months");
        Assert.Equal((2, 4), (levels.Length, depots.Length));
        await AssertSameAsync(store, "report_stock_levels ORDER BY component", levels, unknownToApi: ["computed_at"]);
        await AssertSameAsync(store, "report_depot_levels ORDER BY component, depot", depots, ["component", "as_of"]);
        await AssertSameAsync(
            store,
            "report_models ORDER BY component",
            await worker.ItemsAsync("components"),
            ["model_version", "computed_at"]
        );
        await AssertSameAsync(store, "report_orders", await worker.ItemsAsync("orders"), ["from_depot", "ordered_at"]);
        await AssertSameAsync(
            store,
            "report_forecasts WHERE component = 'pump' ORDER BY month",
            months,
            ["component", "as_of", "until", "expected", "forecast_version"]
        );

        await worker.PostAsync($"alerts/{(await worker.ItemsAsync("alerts"))[0].Text("id")}/acknowledge");
        var alerts = (await worker.ItemsAsync("alerts")).OrderBy(alert => alert.Text("id"), StringComparer.Ordinal);
        await AssertSameAsync(store, "report_alerts ORDER BY id", [.. alerts], unknownToApi: []);

        var lastMonth = (await RowsAsync(store, "report_forecasts WHERE component = 'pump' ORDER BY month"))[^1];
        Assert.Equal(months[^1].Number("mean"), (double)lastMonth["expected"]!, 1e-9);
        Assert.Equal(
            months[^1].Number("day"),
            (TimeOf(lastMonth["until"]) - TimeOf(lastMonth["as_of"])).TotalDays,
            1e-4
        );

        static FieldRecord InTwoDepots(FieldRecord record) =>
            record is VehicleRecord vehicle
                ? vehicle with
                {
                    Depot = vehicle.Vehicle[^1] % 2 == 0 ? "north" : "south",
                }
                : record;
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Claims_in_force_are_listed_however_they_were_spelt(bool onPostgres)
    {
        const string Claims = """
            {"type":"warranty","id":"1","vehicle":"V1","component":"pump","at":"2024-03-01T10:00:00","counters":{"km":5},"cost":12.5}
            {"Type":"Warranty","ID":2,"VEHICLE":" V1 ","Component":" pump ","At":"2024-03-01 12:00+02:00","Counters":{"KM":5},"Cost":12.5}
            {"type":"warranty","id":"3","vehicle":"V1","component":"pump","at":"2024-03-01T05:00:00-05","counters":{"km":5},"cost":1.25e1,"note":"\u0000 \ud800 \udc00"}
            {"type":"warranty","id":"4","vehicle":"V1","component":"pump","at":"2024-03-01T11:30:00+0130","counters":{"km":5},"cost":12.5,"mode":null,"partsCost":1e-400}
            {"type":"warranty","id":"5","vehicle":"V2","component":4711,"at":"2024-03-01","reported_at":"2024-03-08","outcome":"No Fault Found"}
            {"type":"warranty","id":"5","revision":2,"vehicle":"V2","component":4711,"at":"2024-03-02","reported_at":"2024-03-09","outcome":"No Fault Found","counters":null,"Part-Version":"\ud83d\ude00"}
            {"type":"warranty","id":"6","vehicle":"V1","component":"pump","at":"2024-03-01"}
            {"type":"warranty","id":"6","revision":2,"void":true}
            """;
        var database = onPostgres ? await servers.NewDatabaseAsync() : "";
        await using var worker = await EmbeddedAsync($"ConnectionStrings__Postgres={database}", "Pipeline__Roles=api");
        using var scratch = new Scratch();
        var undone = scratch.Write("claim.jsonl", Text(Make.Claim("V3", "pump", "2024-01-01") with { Id = "7" }));
        await worker.PostAsync("records", Claims);
        await CommandInProcess.JsonAsync(["import", undone, "--url", worker.Url]);
        await worker.PostAsync("imports/1/undo");
        using var store = Open(worker, onPostgres ? $"{database};Timezone=Asia/Tokyo" : "");

        var rows = await RowsAsync(store, "report_claims ORDER BY id");

        Assert.Equal(["1", "2", "3", "4", "5"], rows.Select(row => row["id"]));
        Assert.All(rows[..4], row =>
        {
            Assert.Equal(
                ["V1", "pump", "failure", 5.0, 12.5],
                ValuesOf(row, "vehicle", "component", "outcome", "km", "cost")
            );
            Assert.Equal(Dates.Utc("2024-03-01T10:00:00Z"), TimeOf(row["repaired_at"]));
        });
        Assert.Equal(
            ["4711", "no-fault-found", "😀", null],
            ValuesOf(rows[4], "component", "outcome", "part_version", "km")
        );
        Assert.Equal(TimeSpan.FromDays(7), TimeOf(rows[4]["reported_at"]) - TimeOf(rows[4]["repaired_at"]));
    }

    [Fact]
    public async Task An_upgraded_store_has_the_views_and_a_grant_on_one_outlasts_its_renewal_and_opens_no_table()
    {
        var database = await servers.NewDatabaseAsync();
        var role = $"reader_{Guid.NewGuid():N}";
        string[] settings = [$"ConnectionStrings__Postgres={database}"];
        await new StoreFixture("format-2").RestoreAsync(database);
        await CommandInProcess.JsonAsync(["migrate"], settings);
        await Sql.ScalarAsync(database, $"CREATE ROLE {role}; GRANT SELECT ON report_claims TO {role}");

        await Sql.ScalarAsync(database, "DELETE FROM settings WHERE key = 'report-views'");
        await CommandInProcess.JsonAsync(["migrate"], settings);

        Assert.NotEqual(
            0L,
            await Sql.ScalarAsync(database, $"SET ROLE {role}; SELECT count(component) FROM report_claims")
        );
        await Assert.ThrowsAsync<Npgsql.PostgresException>(() =>
            Sql.ScalarAsync(database, $"SET ROLE {role}; SELECT * FROM settings")
        );
        await Sql.ScalarAsync(database, $"DROP OWNED BY {role}; DROP ROLE {role}");
    }

    private static Store Open(ServedWorker worker, string database) =>
        new(database == "" ? SqlDialect.Sqlite(worker.DataFolder) : SqlDialect.Postgres(database), TimeProvider.System);

    private static object?[] ValuesOf(Dictionary<string, object?> row, params string[] columns) =>
        Array.ConvertAll(columns, column => row[column]);

    private static DateTime TimeOf(object? value) =>
        value as DateTime? ?? DateTime.ParseExact((string)value!, "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private static async Task AssertSameAsync(Store store, string from, JsonElement[] items, string[] unknownToApi)
    {
        var rows = await RowsAsync(store, from);
        Assert.NotEmpty(items);
        Assert.Equal(items.Length, rows.Count);

        foreach (var (row, item) in rows.Zip(items))
        {
            var fields = item.EnumerateObject()
                .ToDictionary(field => JsonNamingPolicy.SnakeCaseLower.ConvertName(field.Name), field => field.Value);
            Assert.All(row.Keys.Except(unknownToApi), column => AssertSame(fields[column], row[column]));
        }
    }

    private static void AssertSame(JsonElement expected, object? actual)
    {
        if (expected.ValueKind == JsonValueKind.Number)
        {
            Assert.Equal(
                expected.GetDouble(),
                Convert.ToDouble(actual ?? double.NaN, CultureInfo.InvariantCulture),
                1e-9
            );
        }
        else if (JsonValues.AsTime(expected) is { } time)
        {
            Assert.Equal(time, TimeOf(actual), TimeSpan.FromSeconds(1));
        }
        else
        {
            Assert.Equal(JsonValues.AsText(expected), actual);
        }
    }

    /// <summary>Also asserts that the manual lists the view's columns.</summary>
    private static async Task<List<Dictionary<string, object?>>> RowsAsync(Store store, string from)
    {
        await using var db = store.Open();
        await db.Database.OpenConnectionAsync(Stop);
        await using var select = db.Database.GetDbConnection().CreateCommand();
        select.CommandText = $"SELECT * FROM {from}";
        await using var reader = await select.ExecuteReaderAsync(Stop);

        var columns = Enumerable.Range(0, reader.FieldCount).Select(reader.GetName).ToList();
        var documented = Repository
            .ReadText("docs/reference/tables.md")
            .Split('\n')
            .Single(line => line.StartsWith($"| `{from.Split(' ')[0]}`", StringComparison.Ordinal));
        Assert.Equal(columns, documented.Split('|')[3].Split('`').Where((_, place) => place % 2 == 1));

        var rows = new List<Dictionary<string, object?>>();
        while (await reader.ReadAsync(Stop))
        {
            rows.Add(
                columns.ToDictionary(column => column, column => reader[column] is DBNull ? null : reader[column])
            );
        }

        return rows;
    }
}
