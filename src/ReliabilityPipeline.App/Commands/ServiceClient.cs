using System.Net;
using System.Net.Http.Headers;
using Polly;
using Polly.Retry;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Commands;

/// <summary>Sends records to a running service. Sending twice is harmless, so passing faults are retried.</summary>
internal sealed class ServiceClient(string url, string? apiKey) : IDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { AllowAutoRedirect = false })
    {
        BaseAddress =
            Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var address)
            && address.Scheme is "http" or "https"
                ? address
                : throw new InvalidInputException("--url must be an http or https address"),
        DefaultRequestHeaders =
        {
            Authorization = string.IsNullOrEmpty(apiKey) ? null : new AuthenticationHeaderValue("Bearer", apiKey),
        },
    };

    private readonly ResiliencePipeline _retry = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                ShouldHandle = new PredicateBuilder().Handle<HttpRequestException>(fault =>
                    fault.StatusCode is null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError
                ),
                MaxRetryAttempts = 4,
                BackoffType = DelayBackoffType.Exponential,
                Delay = TimeSpan.FromMilliseconds(400),
            }
        )
        .Build();

    public async Task<Receipt> SendAsync(List<ParsedRecord> records, CancellationToken cancellation)
    {
        // What is not even JSON goes alone, to be kept as a reject without breaking the array.
        var byForm = records.ToLookup(record => record.Record is not null || MessageParser.IsObject(record.Bytes.Span));
        foreach (var broken in byForm[false])
        {
            await PostAsync(broken.Bytes.ToArray(), cancellation);
        }

        var sent = byForm[true].ToList();
        using var body = new MemoryStream();
        foreach (var record in sent)
        {
            body.WriteByte((byte)(body.Length == 0 ? '[' : ','));
            body.Write(record.Bytes.Span);
        }

        var receipt =
            sent.Count == 0 ? new Receipt(0, 0, [], []) : await PostAsync([.. body.ToArray(), (byte)']'], cancellation);
        RecordProblem InFile(RecordProblem problem) =>
            problem with
            {
                Line = sent[problem.Index].Line,
                Reason = sent[problem.Index].Error ?? problem.Reason,
            };
        return receipt with
        {
            Rejected =
            [
                .. receipt
                    .Rejected.Select(InFile)
                    .Concat(
                        byForm[false].Select(broken => new RecordProblem(0, broken.Line, null, null, broken.Error!))
                    )
                    .OrderBy(problem => problem.Line),
            ],
            Conflicts = [.. receipt.Conflicts.Select(InFile)],
        };
    }

    public void Dispose() => _client.Dispose();

    private async Task<Receipt> PostAsync(byte[] body, CancellationToken cancellation)
    {
        try
        {
            return await _retry.ExecuteAsync(
                async token =>
                {
                    using var response = await _client.PostAsync(
                        "api/v1/records",
                        new ByteArrayContent(body)
                        {
                            Headers = { ContentType = new MediaTypeHeaderValue("application/json") },
                        },
                        token
                    );
                    return PipelineJson.Read<Receipt>(
                        await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync(token)
                    );
                },
                cancellation
            );
        }
        catch (Exception fault)
            when (fault is HttpRequestException or System.Text.Json.JsonException
                || (fault is TaskCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            var hint = (fault as HttpRequestException)?.StatusCode
                is HttpStatusCode.Unauthorized
                    or HttpStatusCode.Forbidden
                ? " Set RELPIPE_API_KEY to an ingest key."
                : " It is safe to import the same files again.";
            throw new IOException($"{_client.BaseAddress!.Authority} did not take the records: {fault.Message}{hint}");
        }
    }
}
