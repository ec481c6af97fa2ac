using System.Globalization;
using System.Text;
using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary><c>relpipe serve</c> on a loopback port of its own. It can be killed and started again.</summary>
public sealed class WorkerProcess(params string[] settings) : IDisposable
{
    /// <summary>How much of the end of its log goes into the message of a timeout.</summary>
    private const int LogTailCharacters = 4000;

    private readonly Scratch _scratch = new();
    private Child? _child;

    public HttpClient Http { get; init; } =
        new() { BaseAddress = new Uri($"http://127.0.0.1:{Child.FreePort()}"), Timeout = TimeSpan.FromMinutes(5) };

    /// <summary>An installed relpipe, in place of the one that was built with the tests.</summary>
    public string? Executable { get; init; }

    public Child Process => _child ?? throw new InvalidOperationException("The worker has not been started.");

    public string Url => Http.BaseAddress!.GetLeftPart(UriPartial.Authority);

    /// <summary>Of the embedded store.</summary>
    public string DataFolder => _scratch["data"];

    /// <summary>Starts the process without waiting for it. One that is running is killed first.</summary>
    public WorkerProcess Launch()
    {
        _child?.Dispose();
        _child = Relpipe.Start(["serve", "--urls", Url, "--data", DataFolder], settings, executable: Executable);
        return this;
    }

    /// <summary>As <see cref="Launch"/>, and waits until the worker is ready.</summary>
    public async Task<WorkerProcess> StartAsync()
    {
        Launch();
        await ReadyAsync();
        return this;
    }

    public Task ReadyAsync() => Wait.UntilAsync("the worker to be ready", IsReadyAsync);

    public Task NotReadyAsync() => Wait.UntilAsync("the worker not to be ready", async () => !await IsReadyAsync());

    /// <exception cref="InvalidOperationException">It has exited.</exception>
    public async Task<bool> IsReadyAsync()
    {
        if (Process.HasExited)
        {
            throw new InvalidOperationException($"The worker exited: {Process.Errors}");
        }

        var response = await Http.GetAsync("/health/ready");
        return response.IsSuccessStatusCode;
    }

    /// <summary>Waits until the status names a problem with the broker in these words.</summary>
    public Task BrokerProblemAsync(string words) => Wait.UntilAsync($"the problem '{words}'", async () =>
        {
            var status = await GetAsync("status");
            return status.At("broker").At("problem").GetString()?.Contains(words) is true;
        });

    /// <summary>The value of a metric that has one series.</summary>
    public async Task<double> MetricAsync(string name)
    {
        var metrics = await Http.GetStringAsync("/metrics");
        var line = metrics.Split('\n').First(text => text.StartsWith($"{name}{{", StringComparison.Ordinal));
        var valueAndTime = line[(line.LastIndexOf('}') + 1)..].Trim().Split(' ');
        return double.Parse(valueAndTime[0], CultureInfo.InvariantCulture);
    }

    /// <param name="route">Below /api/v1/. The request must succeed.</param>
    public async Task<JsonElement> GetAsync(string route)
    {
        var response = await Http.GetAsync($"/api/v1/{route}");
        return await ReadAsync(response);
    }

    /// <summary>The items of a route that gives a list.</summary>
    public async Task<JsonElement[]> ItemsAsync(string route)
    {
        var page = await GetAsync(route);
        return page.Items("items");
    }

    /// <summary>One figure of the status, such as "records".</summary>
    public async Task<double> CountAsync(string name)
    {
        var status = await GetAsync("status");
        return status.Number(name);
    }

    public async Task<JsonElement> PostAsync(string route, string body = "")
    {
        var content = new StringContent(body, Encoding.UTF8, "application/json");
        var response = await Http.PostAsync($"/api/v1/{route}", content);
        return await ReadAsync(response);
    }

    /// <summary>Sends records, waits for their results, and returns the receipt.</summary>
    public async Task<JsonElement> SendAsync(IEnumerable<string> records)
    {
        var receipt = await PostAsync("records", string.Join('\n', records));
        await IdleAsync();
        return receipt;
    }

    public Task<JsonElement> SendAsync(FieldRecord record) => SendAsync([Messages.Text(record)]);

    /// <summary>
    /// Waits until at least so many records are stored, and every result reflects them. Returns the status.
    /// </summary>
    public async Task<JsonElement> IdleAsync(long records = 0, double seconds = Wait.PatienceSeconds)
    {
        var status = default(JsonElement);
        try
        {
            await Wait.UntilAsync("idle", IsIdleAsync, seconds, everyMilliseconds: 200);
            return status;
        }
        catch (TimeoutException stuck)
        {
            var logTail = string.Concat(Process.Errors.TakeLast(LogTailCharacters));
            throw new TimeoutException($"Not idle with {records} records: {status}\n{logTail}", stuck);
        }

        async Task<bool> IsIdleAsync()
        {
            status = await GetAsync("status");
            return status.At("idle").GetBoolean() && status.At("records").GetInt64() >= records;
        }
    }

    public void Dispose()
    {
        _child?.Dispose();
        Http.Dispose();
        _scratch.Dispose();
    }

    private static async Task<JsonElement> ReadAsync(HttpResponseMessage response)
    {
        var body = await response.Content.ReadAsStringAsync();
        if (!response.IsSuccessStatusCode)
        {
            var message = $"{response.RequestMessage?.RequestUri} gave {response.StatusCode}: {body}";
            throw new HttpRequestException(message, inner: null, response.StatusCode);
        }

        return JsonElement.Parse(body == "" ? "null" : body);
    }
}
