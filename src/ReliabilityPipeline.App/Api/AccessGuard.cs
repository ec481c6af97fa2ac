using System.Net;
using System.Text;

namespace ReliabilityPipeline.App.Api;

internal sealed record RequiredScope(Scope Scope);

/// <summary>Keeps out other machines without a key, and other web pages in the user's browser.</summary>
internal sealed class AccessGuard(RequestDelegate next, AccessOptions access)
{
    private const string ContentPolicy =
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public Task InvokeAsync(HttpContext context)
    {
        context.Response.OnStarting(() =>
        {
            var headers = context.Response.Headers;
            (
                headers.ContentSecurityPolicy,
                headers.XContentTypeOptions,
                headers["Referrer-Policy"],
                headers.CacheControl
            ) = (ContentPolicy, "nosniff", "same-origin", "no-store");
            return Task.CompletedTask;
        });
        return Refusal(context) is var (status, why)
            ? Results.Problem(why, statusCode: status).ExecuteAsync(context)
            : next(context);
    }

    /// <summary>A browser says where a request comes from, and a page cannot make it lie. Other clients send neither header.</summary>
    private static bool IsFromAnotherPage(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"] is [var site, ..]
            ? site is not ("same-origin" or "none")
            : request.Headers.Origin is [var origin, ..]
                && !(
                    Uri.TryCreate(origin, UriKind.Absolute, out var page)
                    && page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
                );

    /// <summary>A bearer token, X-Api-Key, or the password of HTTP Basic, which is how a browser asks for it.</summary>
    private static string KeyOf(HttpRequest request) =>
        $"{request.Headers.Authorization}".Split(' ', 2) switch
        {
            [var scheme, var token] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) => token,
            [var scheme, var token]
                when scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
                    && System.Buffers.Text.Base64.IsValid(token) => Encoding
                .UTF8.GetString(Convert.FromBase64String(token))
                .Split(':', 2)[^1],
            _ => $"{request.Headers["X-Api-Key"]}",
        };

    private (int Status, string Why)? Refusal(HttpContext context)
    {
        var request = context.Request;
        var isReading = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        if (!isReading && IsFromAnotherPage(request))
        {
            return (403, "Requests from other web pages are refused.");
        }

        if (!access.HasKeys())
        {
            // A hostile page can point its own name at 127.0.0.1; the Host header gives that away.
            var isLocal =
                AccessOptions.IsLoopback(request.Host.Host)
                && IPAddress.IsLoopback(context.Connection.RemoteIpAddress ?? IPAddress.None);
            return isLocal ? null : (403, "Without API keys this service answers only to localhost.");
        }

        var needed = context.GetEndpoint()?.Metadata.GetMetadata<RequiredScope>()?.Scope
            ?? (isReading ? Scope.Read : Scope.Admin);
        var scopes = access.ScopesOf(KeyOf(request));
        if (needed == Scope.Anyone || scopes.Contains(needed) || scopes.Contains(Scope.Admin))
        {
            return null;
        }

        if (scopes.Count > 0)
        {
            return (403, $"This needs a key with the {Figures.Name(needed)} scope.");
        }

        context.Response.Headers.WWWAuthenticate =
            "Basic realm=\"relpipe: give an API key as the password\", charset=\"UTF-8\"";
        return (401, "Give an API key as a bearer token, in X-Api-Key, or as the password.");
    }
}

internal static class ScopeExtensions
{
    /// <summary>Without this, reading needs a read key and anything else an admin key.</summary>
    public static T Needs<T>(this T route, Scope scope)
        where T : IEndpointConventionBuilder => route.WithMetadata(new RequiredScope(scope));
}
