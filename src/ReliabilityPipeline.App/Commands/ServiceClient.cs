using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Polly;
using Polly.Retry;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Commands;

/// <summary>Sends records to a running service. Sending twice is harmless, so passing faults are retried.</summary>
internal sealed class ServiceClient : IDisposable
{
    // The waits double, to 6 s in all: enough for a passing fault, while a wrong address is soon reported.
    private const int Retries = 4;
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(400);

    private readonly HttpClient _client;
    private readonly ResiliencePipeline _retry;

    public ServiceClient(string url, string? apiKey)
    {
        Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var address);
        InvalidInputException.ThrowUnless(
            address?.Scheme is "http" or "https",
            "--url must be an http or https address"
        );

        _client = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false }) { BaseAddress = address };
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

    /// <summary>The receipt's problems have the lines of the records' file, and not those of the request.</summary>
    public async Task<Receipt> SendAsync(List<ParsedRecord> records, CancellationToken cancellation)
    {
        var byIsObject = records.ToLookup(IsJsonObject);
        var objects = byIsObject[true].ToList();

        // What is not even JSON goes alone, to be kept as a reject without breaking the array.
        var notJson = new List<RecordProblem>();
        foreach (var broken in byIsObject[false])
        {
            await PostAsync(broken.Bytes.ToArray(), cancellation);
            notJson.Add(new RecordProblem(0, broken.Line, null, null, broken.Error!));
        }

        var receipt =
            objects.Count == 0 ? new Receipt(0, 0, [], []) : await PostAsync(JsonArrayOf(objects), cancellation);
        var rejected = receipt.Rejected.Select(InFile).Concat(notJson);
        return receipt with
        {
            Rejected = [.. rejected.OrderBy(problem => problem.Line)],
            Conflicts = [.. receipt.Conflicts.Select(InFile)],
        };

        RecordProblem InFile(RecordProblem problem)
        {
            var record = objects[problem.Index];
            return problem with { Line = record.Line, Reason = record.Error ?? problem.Reason };
        }
    }

    public void Dispose() => _client.Dispose();

    private static bool MayPass(HttpRequestException fault) =>
        fault.StatusCode is null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;

    private static bool IsJsonObject(ParsedRecord record) =>
        record.Record is not null || MessageParser.IsObject(record.Bytes.Span);

    private static byte[] JsonArrayOf(List<ParsedRecord> records)
    {
        using var array = new MemoryStream();
        array.Write("["u8);
        foreach (var (index, record) in records.Index())
        {
            if (index > 0)
            {
                array.Write(","u8);
            }

            array.Write(record.Bytes.Span);
        }

        array.Write("]"u8);
        return array.ToArray();
    }

    private async Task<Receipt> PostAsync(byte[] body, CancellationToken cancellation)
    {
        try
        {
            return await _retry.ExecuteAsync(token => PostOnceAsync(body, token), cancellation);
        }
        catch (Exception fault) when (fault is HttpRequestException or JsonException)
        {
            throw NotTaken(fault);
        }
        catch (TaskCanceledException timeout) when (!cancellation.IsCancellationRequested)
        {
            throw NotTaken(timeout);
        }
    }

    private async ValueTask<Receipt> PostOnceAsync(byte[] body, CancellationToken cancellation)
    {
        var content = new ByteArrayContent(body);
        content.Headers.ContentType = new MediaTypeHeaderValue("application/json");

        using var response = await _client.PostAsync("api/v1/records", content, cancellation);
        response.EnsureSuccessStatusCode();
        return PipelineJson.Read<Receipt>(await response.Content.ReadAsStringAsync(cancellation));
    }

    private IOException NotTaken(Exception fault)
    {
        var status = (fault as HttpRequestException)?.StatusCode;
        var needsKey = status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
        var hint = needsKey ? "Set RELPIPE_API_KEY to an ingest key." : "It is safe to import the same files again.";
        return new IOException($"{_client.BaseAddress!.Authority} did not take the records: {fault.Message} {hint}");
    }
}
