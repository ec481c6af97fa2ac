using System.Net;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.PipelineTests.Fleets;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Scheduling;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>The purchase plan from a store, by route and by command.</summary>
public class PlanTests(TestServers servers)
{
    [Fact]
    public async Task The_route_and_the_command_plan_alike_and_follow_the_records()
    {
        await using var worker = await EmbeddedAsync();
        using var scratch = new Scratch();
        await worker.SendAsync(PricedFleet.Lines);
        await worker.IdleAsync();
        string[] command = ["plan", "--data", worker.DataFolder, "--budget", "450"];

        var atLevels = await worker.GetAsync("plan");
        var byRoute = await worker.GetAsync("plan?budget=450");

        // In a process of its own, so that two processes have the embedded store open.
        var byCommand = await Relpipe.JsonAsync([.. command, "--output", scratch["orders.csv"]]);

        var levels = await worker.ItemsAsync("stock-levels");
        var pumpLevel = levels.Single(level => level.Text("component") == "pump").Number("stockLevel");
        Assert.Equal(4 * Math.Ceiling(pumpLevel / 4), atLevels.Items("items")[1].Number("orderQuantity"));
        Assert.True(JsonElement.DeepEquals(byRoute, byCommand));
        Assert.InRange(byRoute.At("planned").Number("cost"), 1, 450);
        Assert.Equal("seal", Assert.Single(byRoute.Items("unpriced")).Text("component"));
        Assert.StartsWith(
            $"'{PricedFleet.Supplier},belt,",
            File.ReadAllLines(scratch["orders.csv"])[1],
            StringComparison.Ordinal
        );

        await worker.SendAsync(["""{"type":"component","id":"belt","revision":2,"void":true}"""]);
        await worker.SendAsync(Make.Stock("pump", "2024-01-01", onHand: 5000) with { Id = "count", Revision = 2 });
        await worker.IdleAsync();

        var later = await worker.GetAsync("plan");
        Assert.Empty(later.Items("items"));
        Assert.Equal("pump", Assert.Single(later.Items("excess")).Text("component"));
    }

    [Fact]
    public async Task On_PostgreSQL_a_plan_says_that_it_may_change_until_the_forecasts_have_caught_up()
    {
        await using var pipeline = await InProcessAsync(SqlDialect.Postgres(await servers.NewDatabaseAsync()), []);
        var reader = new PlanReader(pipeline.Get<Store>());
        await pipeline.StartAsync(Stop);
        await pipeline.SubmitAsync(PricedFleet.Lines);
        await pipeline.WaitUntilIdleAsync(Stop);

        var settled = (await reader.PlanAsync(PlanRequest.Of(new PlanAim(), edits: null), Stop)).Plan;
        await pipeline.Host.StopAsync(Stop);
        await pipeline.Get<Recomputation>().ForecastAsync("pump", Stop);
        var updating = (await reader.PlanAsync(PlanRequest.Of(new PlanAim(), edits: null), Stop)).Plan;

        Assert.Equal(["belt", "pump"], settled.Items.Select(item => item.Component));
        Assert.Contains(
            "not caught up",
            Assert.Single(updating.Warnings.Except(settled.Warnings)),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task An_empty_store_has_an_empty_plan_and_a_bad_request_is_told_why()
    {
        await using var worker = await EmbeddedAsync();

        Assert.Empty((await worker.GetAsync("plan?budget=10")).Items("items"));
        Assert.NotEmpty(await worker.Http.GetByteArrayAsync("/api/v1/plan/export?format=xlsx", Stop));
        await RefusedAsync("plan?budget=-1", "0 or more");
        await RefusedAsync("plan?availability=98", "such as 0.98");
        await RefusedAsync("plan/export?format=pdf", "csv or xlsx");
        await RefusedAsync("plan/export?list=wishes", "choose from orders");

        async Task RefusedAsync(string route, string cause)
        {
            using var answer = await worker.Http.GetAsync($"/api/v1/{route}", Stop);
            Assert.Equal(HttpStatusCode.BadRequest, answer.StatusCode);
            Assert.Contains(cause, await answer.Content.ReadAsStringAsync(Stop), StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_released_store_is_forecast_again_before_it_is_planned()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["data"]);
        File.Copy(Repository.PathOf("tests/Fixtures/format-1/relpipe.db"), Path.Combine(scratch["data"], "relpipe.db"));

        var plan = await CommandInProcess.JsonAsync(["plan", "--data", scratch["data"]], QuickFits);

        Assert.Equal(JsonValueKind.String, plan.At("asOf").ValueKind);
        Assert.DoesNotContain("forecast again", plan.At("warnings").GetRawText(), StringComparison.Ordinal);
    }
}
