using System.Text;
using System.Text.Json;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>The built executable, run as a user runs it.</summary>
public static class Relpipe
{
    /// <param name="settings">Each as NAME=value. The caller's own settings are not inherited.</param>
    public static Child Start(
        IEnumerable<string> arguments,
        IEnumerable<string>? settings = null,
        string? folder = null,
        string input = "",
        string? executable = null
    ) =>
        new(
            [
                .. executable is null
                    ? new[] { "dotnet", Path.Combine(AppContext.BaseDirectory, "relpipe.dll") }
                    : [executable],
                .. arguments,
            ],
            [
                .. Environment
                    .GetEnvironmentVariables()
                    .Keys.Cast<string>()
                    .Where(name =>
                        new[]
                        {
                            "ConnectionStrings__",
                            "Pipeline__",
                            "Access__",
                            "RELPIPE_",
                            "OTEL_",
                            "ASPNETCORE_",
                        }.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
                    )
                    .Select(name => (name, (string?)null)),
                .. (settings ?? [])
                    .Select(setting => setting.Split('=', 2))
                    .Select(pair => (pair[0], (string?)pair[1])),
            ],
            folder,
            input
        );

    public static Task<Child> RunAsync(string[] arguments, IEnumerable<string>? settings = null, string input = "") =>
        Start(arguments, settings, Repository.Root, input).ExitAsync();

    /// <summary>Runs a command that must succeed, with --json.</summary>
    public static async Task<JsonElement> JsonAsync(string[] arguments, IEnumerable<string>? settings = null)
    {
        using var run = await RunAsync([.. arguments, "--json"], settings);
        return run.ExitCode == 0
            ? JsonElement.Parse(run.Output)
            : throw new InvalidOperationException(
                $"relpipe {string.Join(' ', arguments)} gave {run.ExitCode}: {run.Errors}"
            );
    }
}

/// <summary><c>relpipe serve</c> on a loopback port of its own. It can be killed and started again.</summary>
public sealed class WorkerProcess(params string[] settings) : IDisposable
{
    private readonly Scratch _scratch = new();
    private Child? _child;

    public HttpClient Http { get; init; } =
        new() { BaseAddress = new Uri($"http://127.0.0.1:{Child.FreePort()}"), Timeout = TimeSpan.FromMinutes(5) };

    public Child Process => _child ?? throw new InvalidOperationException("The worker has not been started.");

    public string Url => Http.BaseAddress!.GetLeftPart(UriPartial.Authority);

    /// <summary>Of the embedded store.</summary>
    public string DataFolder => _scratch["data"];

    public WorkerProcess Launch()
    {
        _child?.Dispose();
        _child = Relpipe.Start(["serve", "--urls", Url, "--data", DataFolder], settings);
        return this;
    }

    public async Task<WorkerProcess> StartAsync()
    {
        await Launch().ReadyAsync();
        return this;
    }

    public Task ReadyAsync() =>
        Wait.UntilAsync("the worker to be ready", async () =>
            Process.HasExited
                ? throw new InvalidOperationException($"The worker exited: {Process.Errors}")
                : (await Http.GetAsync("/health/ready")).IsSuccessStatusCode
        );

    public async Task<JsonElement> GetAsync(string route) => await ReadAsync(await Http.GetAsync($"/api/v1/{route}"));

    public async Task<JsonElement[]> ItemsAsync(string route) =>
        [.. (await GetAsync(route)).GetProperty("items").EnumerateArray()];

    public async Task<JsonElement> PostAsync(string route, string body = "") =>
        await ReadAsync(
            await Http.PostAsync($"/api/v1/{route}", new StringContent(body, Encoding.UTF8, "application/json"))
        );

    /// <summary>Sends records and waits for their results.</summary>
    public async Task<JsonElement> SendAsync(IEnumerable<string> records)
    {
        var receipt = await PostAsync("records", string.Join('\n', records));
        await IdleAsync();
        return receipt;
    }

    /// <summary>Waits until at least so many records are stored, and every result reflects them.</summary>
    public async Task<JsonElement> IdleAsync(long records = 0, double seconds = 240)
    {
        var status = default(JsonElement);
        try
        {
            await Wait.UntilAsync(
                "idle",
                async () =>
                    (status = await GetAsync("status")).GetProperty("idle").GetBoolean()
                    && status.GetProperty("records").GetInt64() >= records,
                seconds,
                200
            );
            return status;
        }
        catch (TimeoutException stuck)
        {
            throw new TimeoutException(
                $"Not idle with {records} records: {status}\n{string.Concat(Process.Errors.TakeLast(4000))}",
                stuck
            );
        }
    }

    public void Dispose()
    {
        _child?.Dispose();
        Http.Dispose();
        _scratch.Dispose();
    }

    private static async Task<JsonElement> ReadAsync(HttpResponseMessage response) =>
        await response.Content.ReadAsStringAsync() is var body && response.IsSuccessStatusCode
            ? JsonElement.Parse(body == "" ? "null" : body)
            : throw new HttpRequestException(
                $"{response.RequestMessage?.RequestUri} gave {response.StatusCode}: {body}",
                null,
                response.StatusCode
            );
}
