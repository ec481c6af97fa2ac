namespace ReliabilityPipeline.App.Access;

/// <summary>
/// Keeps other web pages from acting through the user's browser, which would lend them its password or its place on
/// this machine. It therefore holds whoever the caller is.
/// </summary>
internal static class BrowserProtection
{
    private const string ContentPolicy =
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public static Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.OnStarting(() => AddSecurityHeaders(context.Response.Headers));
        if (context.Request.OnlyReads() || !IsFromAnotherPage(context.Request))
        {
            return next(context);
        }

        var problem = Results.Problem(
            "Requests from other web pages are refused.",
            statusCode: StatusCodes.Status403Forbidden
        );
        return problem.ExecuteAsync(context);
    }

    public static bool OnlyReads(this HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>Some HTTP libraries say that they accept HTML, so under /api it must also be a browser's navigation.</summary>
    public static bool WantsPage(this HttpRequest request) =>
        request.Headers.Accept.ToString().Contains("text/html", StringComparison.OrdinalIgnoreCase)
        && (!request.Path.StartsWithSegments("/api") || request.Headers.UpgradeInsecureRequests.Count > 0);

    private static Task AddSecurityHeaders(IHeaderDictionary headers)
    {
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";
        headers.CacheControl = "no-store";
        return Task.CompletedTask;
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
}
