using System.Text;
using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary><c>relpipe serve</c> on a loopback port and a folder of its own, as its clients see it.</summary>
public abstract class ServedWorker
{
    /// <summary>How much of the end of its log goes into the message of a timeout.</summary>
    private const int LogTailCharacters = 4000;

    public HttpClient Http { get; init; } =
        new() { BaseAddress = new Uri($"http://127.0.0.1:{Child.FreePort()}"), Timeout = TimeSpan.FromMinutes(5) };

    public string Url => Http.BaseAddress!.GetLeftPart(UriPartial.Authority);

    /// <summary>Of the embedded store.</summary>
    public string DataFolder => Scratch["data"];

    /// <summary>What it has logged since it last started.</summary>
    public abstract string Log { get; }

    protected abstract bool HasExited { get; }

    protected Scratch Scratch { get; } = new();

    protected string[] ArgumentsWith(string[] settings)
    {
        const string Postgres = "ConnectionStrings__Postgres=";
        var isShared = settings.Any(setting =>
            setting.StartsWith(Postgres, StringComparison.Ordinal) && setting != Postgres
        );

        return isShared ? ["serve", "--urls", Url] : ["serve", "--urls", Url, "--data", DataFolder];
    }

    public Task ReadyAsync() => Wait.UntilAsync("the worker to be ready", IsReadyAsync);

    public Task NotReadyAsync() => Wait.UntilAsync("the worker not to be ready", async () => !await IsReadyAsync());

    /// <exception cref="InvalidOperationException">It has exited.</exception>
    public async Task<bool> IsReadyAsync()
    {
        if (HasExited)
        {
            throw new InvalidOperationException($"The worker exited: {Log}");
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
            var logTail = string.Concat(Log.TakeLast(LogTailCharacters));
            throw new TimeoutException($"Not idle with {records} records: {status}\n{logTail}", stuck);
        }

        async Task<bool> IsIdleAsync()
        {
            status = await GetAsync("status");
            return status.At("idle").GetBoolean() && status.At("records").GetInt64() >= records;
        }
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
