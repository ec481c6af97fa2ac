using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Polly;
using Polly.Retry;
using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Client;

/// <summary>
/// Makes and undoes imports in a running service. Asking twice is harmless, so passing faults are retried.
/// </summary>
/// <remarks>
/// Parts of an import enter, and the service's receipts leave. It follows no redirect, so the key and the records go
/// only to the address that was given.
/// </remarks>
internal sealed class ServiceClient : IDisposable
{
    // The waits double, to 6 s in all: enough for a passing fault, while a wrong address is soon reported.
    private const int Retries = 4;
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(400);

    private const string Imports = "api/v1/imports";

    private readonly HttpClient _client;
    private readonly ResiliencePipeline _retry;

    public ServiceClient(string url, string? apiKey)
    {
        Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var address);
        InvalidInputException.ThrowUnless(
            address?.Scheme is "http" or "https",
            "--url must be an http or https address"
        );

        _client = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false })
        {
            BaseAddress = address,
            Timeout = ImportRun.RequestTimeout,
        };
        if (!string.IsNullOrEmpty(apiKey))
        {
            _client.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", apiKey);
        }

        var retries = new RetryStrategyOptions
        {
            ShouldHandle = new PredicateBuilder().Handle<HttpRequestException>(MayPass),
            MaxRetryAttempts = Retries,
            BackoffType = DelayBackoffType.Exponential,
            Delay = FirstWait,
        };
        _retry = new ResiliencePipelineBuilder().AddRetry(retries).Build();
    }

    public Task<ImportContext> ContextAsync(CancellationToken cancellation) =>
        AskAsync<ImportContext>(new ServiceRequest(HttpMethod.Get, "/context", "take the records"), cancellation);

    /// <summary>The service keeps each part aside, and stores them all when the last has come.</summary>
    public async Task<List<ImportReceipt>> SendAsync(
        Guid run,
        IEnumerable<ImportPart> parts,
        CancellationToken cancellation
    )
    {
        var sent = 0;
        foreach (var part in parts)
        {
            var body = JsonSerializer.SerializeToUtf8Bytes(ImportPartBody.Of(part), PipelineJson.Options);
            await AskAsync<JsonElement>(
                new ServiceRequest(HttpMethod.Put, $"/runs/{run}/parts/{sent}", "take the records") { Body = body },
                cancellation
            );
            sent++;
        }

        return await AskAsync<List<ImportReceipt>>(
            new ServiceRequest(HttpMethod.Post, $"/runs/{run}?parts={sent}", "store the records"),
            cancellation
        );
    }

    public Task<Page<ImportView>> ImportsAsync(int limit, CancellationToken cancellation)
    {
        var request = new ServiceRequest(HttpMethod.Get, $"?limit={limit}", "list its imports") { Key = "a read key" };
        return AskAsync<Page<ImportView>>(request, cancellation);
    }

    public Task<List<UndoReport>> UndoAsync(IEnumerable<long> imports, CancellationToken cancellation)
    {
        var request = new ServiceRequest(
            HttpMethod.Post,
            $"/undo?{string.Join('&', imports.Select(import => $"import={import}"))}",
            "undo the imports"
        )
        {
            Key = "the ingest key that made them, or a plan key",
            Refusal = $"there is no import {string.Join(" or ", imports)}",
        };
        return AskAsync<List<UndoReport>>(request, cancellation);
    }

    public void Dispose() => _client.Dispose();

    private static bool MayPass(HttpRequestException fault) =>
        fault.StatusCode is null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;

    private async Task<T> AskAsync<T>(ServiceRequest request, CancellationToken cancellation)
    {
        try
        {
            return await _retry.ExecuteAsync(token => AskOnceAsync<T>(request, token), cancellation);
        }
        catch (HttpRequestException missing)
            when (missing.StatusCode == HttpStatusCode.BadRequest && request.Refusal is { } cause)
        {
            throw new InvalidInputException(cause);
        }
        catch (Exception fault) when (fault is HttpRequestException or JsonException)
        {
            throw NotDone(request, fault);
        }
        catch (TaskCanceledException timeout) when (!cancellation.IsCancellationRequested)
        {
            throw NotDone(request, timeout);
        }
    }

    private async ValueTask<T> AskOnceAsync<T>(ServiceRequest request, CancellationToken cancellation)
    {
        using var message = new HttpRequestMessage(request.Method, Imports + request.Path);
        if (request.Body is { } body)
        {
            message.Content = new ByteArrayContent(body);
            message.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        }

        using var response = await _client.SendAsync(message, cancellation);
        response.EnsureSuccessStatusCode();
        return PipelineJson.Read<T>(await response.Content.ReadAsStringAsync(cancellation));
    }

    private IOException NotDone(ServiceRequest request, Exception fault)
    {
        var hint = (fault as HttpRequestException)?.StatusCode switch
        {
            HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden => $"Set RELPIPE_API_KEY to {request.Key}.",
            HttpStatusCode.NotFound => "Check the address, and that the service is not of an older release.",
            _ => "It is safe to run the same command again.",
        };
        return new IOException($"{_client.BaseAddress!.Authority} did not {request.Purpose}: {fault.Message} {hint}");
    }

    /// <summary>A request, and the words for its failure.</summary>
    private sealed record ServiceRequest(HttpMethod Method, string Path, string Purpose)
    {
        public byte[]? Body { get; init; }

        public string Key { get; init; } = "an ingest key";

        /// <summary>What the answer "bad request" means, if it is the user's mistake.</summary>
        public string? Refusal { get; init; }
    }
}
