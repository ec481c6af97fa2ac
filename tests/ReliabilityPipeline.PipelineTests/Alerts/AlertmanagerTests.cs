using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.PipelineTests.Alerts;

/// <summary>Alerts in a real Alertmanager, which keeps them in memory and goes by its own clock.</summary>
public sealed class AlertmanagerTests : IAsyncLifetime
{
    private readonly LocalAlertmanager _alertmanager = new();
    private readonly Scratch _scratch = new();
    private readonly ShiftedClock _clock = new();

    public async ValueTask InitializeAsync() => await _alertmanager.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await _alertmanager.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task An_open_alert_comes_back_after_alertmanager_restarts_and_ends_soon_if_we_stop()
    {
        await using var pipeline = await StartWithShortageAsync();
        var before = await UntilFiringAsync();

        _alertmanager.Kill();
        await _alertmanager.StartAsync();
        _clock.Shift += TimeSpan.FromMinutes(1);
        var after = await UntilFiringAsync();

        Assert.Equal(before.At("labels").GetRawText(), after.At("labels").GetRawText());
        Assert.Equal("relpipe_stock_out_risk", after.At("labels").Text("alertname"));
        Assert.True(after.At("endsAt").GetDateTimeOffset() < DateTimeOffset.UtcNow.AddMinutes(10));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3600)]
    [InlineData(-3600)]
    public async Task An_alert_fires_and_then_ends_when_it_clears_whatever_our_clock_says(int secondsAhead)
    {
        _clock.Shift = TimeSpan.FromSeconds(secondsAhead);
        await using var pipeline = await StartWithShortageAsync();
        await UntilFiringAsync();

        await pipeline.SubmitAsync(Make.Stock("pump", "2024-01-01", onHand: 500) with { Id = "count", Revision = 2 });
        await pipeline.WaitUntilIdleAsync(Stop);
        await Wait.UntilAsync("the clearing to be sent", async () => await UnsentAsync(pipeline) == 0);

        Assert.Empty(await _alertmanager.FiringAsync());
    }

    private static async Task<int> UnsentAsync(LocalPipeline pipeline)
    {
        var status = await pipeline.Get<ResultReader>().StatusAsync(Stop);
        return status.UnsentEvents;
    }

    private async Task<JsonElement> UntilFiringAsync()
    {
        await Wait.UntilAsync("an alert", async () => await _alertmanager.FiringAsync() is not []);
        return Assert.Single(await _alertmanager.FiringAsync());
    }

    /// <summary>No pump is on the shelf, which raises one alert.</summary>
    private async Task<LocalPipeline> StartWithShortageAsync()
    {
        string[] settings =
        [
            $"Pipeline__Webhooks__0__Url={_alertmanager.AlertsUrl}",
            "Pipeline__Webhooks__0__Format=alertmanager",
            "Pipeline__Drift__BaselineFailures=1000",
            "Pipeline__Schedule=none",
        ];
        var pipeline = await InProcessAsync(SqlDialect.Sqlite(_scratch.Folder), settings, services =>
            services.AddSingleton<TimeProvider>(_clock)
        );
        await pipeline.StartAsync(Stop);

        var emptyShelf = Make.Stock("pump", "2024-01-01", onHand: 0) with { Id = "count" };
        await pipeline.SubmitAsync([.. Pumps, Text(emptyShelf)]);
        return pipeline;
    }
}
