using System.Net;
using MiniExcelLibs;
using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.PipelineTests.Fleets;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>Placing a plan and following the store's aim, by command, by route and on PostgreSQL.</summary>
public class OrderTests(TestServers servers)
{
    private static readonly string[] June = SteadyStore.Until("2025-06-30", filters: 10, pumps: 2);

    [Fact]
    public async Task An_edited_plan_is_placed_once_and_kept_with_a_sheet_for_each_supplier()
    {
        using var scratch = new Scratch();
        await File.WriteAllLinesAsync(scratch["june.jsonl"], June, Stop);
        Task<JsonElement> RunAsync(params string[] command) =>
            CommandInProcess.JsonAsync([.. command, "--data", scratch["data"]], QuickFits);
        await RunAsync("import", scratch["june.jsonl"]);

        var placed = await RunAsync("plan", "--set", "pump=30", "--place", "--output", scratch["orders.xlsx"]);
        var again = await RunAsync("plan", "--place");
        var open = await RunAsync("orders");
        var kept = await RunAsync("orders", "--plan", placed.Text("id"));

        var filters = placed.Items("items")[0].Number("orderQuantity");
        Assert.Empty(again.Items("items"));
        Assert.Equal([filters, 30], open.Items("items").Select(order => order.Number("quantity")));
        Assert.All(open.Items("items"), order => Assert.Equal("2025-07-30T00:00:00Z", order.Text("dueAt")));
        Assert.Single(open.Items("plans"));
        Assert.Equal(10 * filters + 900 * 30, kept.At("planned").Number("cost"));
        Assert.Equal(["Acme", "Borg"], MiniExcel.GetSheetNames(scratch["orders.xlsx"]));
    }

    [Fact]
    public async Task On_PostgreSQL_two_planners_who_place_at_once_order_once_and_send_one_event_a_line()
    {
        await using var pipeline = await InProcessAsync(SqlDialect.Postgres(await servers.NewDatabaseAsync()), []);
        var reader = new PlanReader(pipeline.Get<Store>());
        await pipeline.StartAsync(Stop);
        await pipeline.SubmitAsync(June);
        await pipeline.WaitUntilIdleAsync(Stop);
        var offer = await reader.PlanAsync(PlanRequest.Of(new PlanAim(), edits: null), Stop);
        var rival = await reader.PlanAsync(PlanRequest.Of(new PlanAim(), ["pump=99"]), Stop);
        var desk = pipeline.Get<OrderDesk>();

        await Task.WhenAll(desk.PlaceAsync(offer, Stop), desk.PlaceAsync(offer, Stop));
        await Assert.ThrowsAsync<InvalidInputException>(() => desk.PlaceAsync(rival, Stop));
        await pipeline.WaitUntilIdleAsync(Stop);

        var events = await pipeline.Get<ResultReader>().EventsAsync(offset: 0, limit: 100, Stop);
        Assert.Equal(2, events.Items.Count(sent => sent.RoutingKey == Topology.OrderPlaced));
        Assert.Equal(
            offer.Plan.Items.Select(item => (double)item.OrderQuantity),
            (await reader.OpenOrdersAsync(Stop)).Items.Select(order => order.Quantity)
        );
        Assert.NotNull(await new AimAdvisor(pipeline.Get<Store>()).StatusAsync(Stop));
    }

    [Fact]
    public async Task A_plan_that_has_changed_since_it_was_seen_is_neither_placed_nor_downloaded()
    {
        await using var worker = await EmbeddedAsync();
        await worker.SendAsync(June);
        var seen = (await worker.GetAsync("plan")).Text("id");
        await worker.SendAsync(Make.Stock("pump", "2025-07-01", onHand: 7) with { Id = "recount" });

        using var placing = await worker.Http.PostAsync($"/api/v1/plan/place?id={seen}", content: null, Stop);
        using var download = await worker.Http.GetAsync($"/api/v1/plan/export?id={seen}", Stop);

        Assert.Equal([HttpStatusCode.BadRequest, HttpStatusCode.BadRequest], [placing.StatusCode, download.StatusCode]);
        Assert.Empty(await worker.ItemsAsync("orders"));
    }

    [Fact]
    public async Task Every_level_and_event_follows_the_stores_aim_until_it_is_dropped()
    {
        await using var worker = await EmbeddedAsync();
        async Task<double[]> OrdersAsync() =>
            [.. (await worker.ItemsAsync("stock-levels")).Select(level => level.Number("orderQuantity"))];
        static double OrderOf(JsonElement plan, string part) =>
            plan.Items("items").Where(item => item.Text("component") == part).Sum(item => item.Number("orderQuantity"));

        await worker.SendAsync(["""{"type":"aim","id":"a","at":"2025-01-01","fillRate":0.85}""", .. June]);
        var aimed = await OrdersAsync();
        var asked = await worker.GetAsync("plan?fillRate=0.85");
        var inForce = await worker.GetAsync("plan");
        var events = await worker.ItemsAsync("events");
        await worker.SendAsync(["""{"type":"aim","id":"b","at":"2025-01-02"}"""]);

        Assert.Equal([OrderOf(asked, "filter"), OrderOf(asked, "pump")], aimed);
        Assert.Equal([OrderOf(inForce, "filter"), OrderOf(inForce, "pump")], aimed);
        Assert.Equal(0.85, inForce.At("aim").Number("fillRate"));
        Assert.Equal(2, events.Count(sent => sent.Text("routingKey") == Topology.StockUpdated));
        Assert.True((await OrdersAsync())[1] > aimed[1]);
    }

    [Fact]
    public async Task The_back_test_runs_the_present_minimum_and_maximum_beside_the_plans()
    {
        using var scratch = new Scratch();
        const string Limits =
            """{"type":"component-update","id":"u","component":"filter","at":"2025-01-01","set":{"currentMin":100,"currentMax":100,"packSize":null}}""";
        await File.WriteAllLinesAsync(scratch["june.jsonl"], [.. June, Limits], Stop);

        var money = (await CommandInProcess.JsonAsync(["backtest", scratch["june.jsonl"], "--money"], QuickFits)).At(
            "money"
        );

        // With 100 on hand and on order, 30 days of 5 a week are always on order.
        var (ours, theirs) = (money.Items("policies")[0], money.Items("policies")[1]);
        Assert.Equal("current", theirs.Text("policy"));
        Assert.Equal(10 * (100 - 5 * 31 / 7.0), theirs.Number("stockValue"), tolerance: 5);
        Assert.Equal(1, theirs.Number("fillRate"));
        Assert.InRange(ours.Number("fillRate"), 0.95, 1);
        Assert.InRange(ours.Number("stockValue"), 1, theirs.Number("stockValue") / 2);
    }
}
