using System.Text.Json;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>A throwaway Alertmanager that notifies nobody.</summary>
public sealed class LocalAlertmanager() : LocalServer("alertmanager")
{
    private static readonly HttpClient Http = new();

    public string AlertsUrl => $"http://127.0.0.1:{Port}/api/v2/alerts";

    /// <summary>The alerts that it takes to be firing.</summary>
    public async Task<JsonElement[]> FiringAsync()
    {
        var alerts = JsonElement.Parse(await Http.GetStringAsync(AlertsUrl));
        return [.. alerts.EnumerateArray()];
    }

    protected override async Task<bool> AnswersAsync()
    {
        await FiringAsync();
        return true;
    }
}
