using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Api;

/// <summary>What all routes share in reading a request and in answering it.</summary>
internal static class RequestsAndAnswers
{
    public static Results<Ok<T>, ProblemHttpResult> Found<T>(T? value, string otherwise)
        where T : class => value is null ? NotFound(otherwise) : TypedResults.Ok(value);

    public static Results<Accepted, ProblemHttpResult> Started(bool isKnown) =>
        isKnown ? TypedResults.Accepted("/api/v1/status") : NotFound("There is no such component.");

    public static ProblemHttpResult NotFound(string why) =>
        TypedResults.Problem(why, statusCode: StatusCodes.Status404NotFound);

    /// <summary>Routing decodes everything in a name but the slash.</summary>
    public static string Unescaped(string name) => name.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    public static async Task<ReadOnlyMemory<byte>> BodyAsync(HttpRequest request, CancellationToken cancellation)
    {
        var body = new MemoryStream();
        await request.Body.CopyToAsync(body, cancellation);
        InvalidInputException.ThrowUnless(body.Length > 0, "The body is empty.");
        return body.GetBuffer().AsMemory(0, (int)body.Length);
    }
}
