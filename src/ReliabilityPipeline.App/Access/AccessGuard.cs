using System.Buffers.Text;
using System.Net;
using System.Text;
using ReliabilityPipeline.App.Presentation;

namespace ReliabilityPipeline.App.Access;

/// <summary>Keeps out other machines without a key, and other web pages in the user's browser.</summary>
internal sealed class AccessGuard(RequestDelegate next, AccessOptions access)
{
    private const string MayNotRead = "relpipe.may-not-read";

    private const string ContentPolicy =
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private const string Challenge = "Basic realm=\"relpipe: give an API key as the password\", charset=\"UTF-8\"";

    public Task InvokeAsync(HttpContext context)
    {
        context.Response.OnStarting(() => AddSecurityHeaders(context.Response.Headers));
        return Refusal(context) is { } refusal ? refusal.ExecuteAsync(context) : next(context);
    }

    /// <summary>Whether an answer to a request that was let in may show stored data.</summary>
    public static bool MayRead(HttpContext context) => context.Items[MayNotRead] is not true;

    private static Task AddSecurityHeaders(IHeaderDictionary headers)
    {
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";
        headers.CacheControl = "no-store";
        return Task.CompletedTask;
    }

    /// <summary>Null if the request may go on.</summary>
    private IResult? Refusal(HttpContext context)
    {
        var request = context.Request;
        var isReading = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        if (!isReading && IsFromAnotherPage(request))
        {
            return Forbidden("Requests from other web pages are refused.");
        }

        if (!access.HasKeys())
        {
            return IsLocal(context) ? null : Forbidden("Without API keys this service answers only to localhost.");
        }

        var byDefault = isReading ? Scope.Read : Scope.Admin;
        var needed = context.GetEndpoint()?.Metadata.GetMetadata<RequiredScope>()?.Scope ?? byDefault;
        var held = access.ScopesOf(KeyOf(request));
        context.Items[MayNotRead] = !held.Contains(Scope.Read) && !held.Contains(Scope.Admin);

        var isAllowed = needed == Scope.Anyone || held.Contains(needed) || held.Contains(Scope.Admin);
        if (isAllowed)
        {
            return null;
        }

        if (held.Count > 0)
        {
            return Forbidden($"This needs a key with the {Figures.Name(needed)} scope.");
        }

        context.Response.Headers.WWWAuthenticate = Challenge;
        return Results.Problem(
            "Give an API key as a bearer token, in X-Api-Key, or as the password.",
            statusCode: StatusCodes.Status401Unauthorized
        );
    }

    private static IResult Forbidden(string why) => Results.Problem(why, statusCode: StatusCodes.Status403Forbidden);

    /// <summary>A hostile page can point its own name at 127.0.0.1; the Host header gives that away.</summary>
    private static bool IsLocal(HttpContext context)
    {
        var caller = context.Connection.RemoteIpAddress ?? IPAddress.None;
        return Loopback.IsHost(context.Request.Host.Host) && IPAddress.IsLoopback(caller);
    }

    /// <summary>
    /// A browser says where a request comes from, and a page cannot make it lie. Other clients send neither header.
    /// </summary>
    private static bool IsFromAnotherPage(HttpRequest request)
    {
        if (request.Headers["Sec-Fetch-Site"] is [var site, ..])
        {
            return site is not ("same-origin" or "none");
        }

        if (request.Headers.Origin is not [var origin, ..])
        {
            return false;
        }

        var isOwnPage =
            Uri.TryCreate(origin, UriKind.Absolute, out var page)
            && page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        return !isOwnPage;
    }

    /// <summary>A bearer token, X-Api-Key, or the password of HTTP Basic, which is how a browser asks for it.</summary>
    private static string KeyOf(HttpRequest request)
    {
        if (request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var token])
        {
            if (scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
            {
                return token;
            }

            if (scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) && Base64.IsValid(token))
            {
                var userAndPassword = Encoding.UTF8.GetString(Convert.FromBase64String(token));
                return userAndPassword.Split(':', 2)[^1];
            }
        }

        return request.Headers["X-Api-Key"].ToString();
    }
}
