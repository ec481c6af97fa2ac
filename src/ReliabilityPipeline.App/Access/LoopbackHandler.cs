using System.Net;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.App.Access;

/// <summary>The scheme of a service without keys: a caller on this machine is an admin, and any other nobody.</summary>
internal sealed class LoopbackHandler(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "Loopback";

    private static readonly string[] ProxyHeaders = ["Forwarded", "X-Forwarded-", "X-Real-IP", "Via"];

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // A hostile page can point its own name at 127.0.0.1; the Host header gives that away.
        var address = Context.Connection.RemoteIpAddress ?? IPAddress.None;
        var isLocal = Loopback.IsHost(Request.Host.Host) && IPAddress.IsLoopback(address);
        if (!isLocal || CameThroughProxy())
        {
            return Task.FromResult(AuthenticateResult.NoResult());
        }

        var caller = ScopeRoles.CallerWith([Scope.Admin], new Actor("localhost", "localhost"), Scheme.Name);
        return Task.FromResult(AuthenticateResult.Success(new AuthenticationTicket(caller, Scheme.Name)));
    }

    /// <summary>No credentials would help, so none are asked for.</summary>
    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        var problem = Results.Problem(
            "Without API keys this service answers only to localhost, and not through a proxy.",
            statusCode: StatusCodes.Status403Forbidden
        );
        return problem.ExecuteAsync(Context);
    }

    /// <summary>A proxy on this machine speaks for callers from anywhere. A plain nginx shows only by its HTTP/1.0.</summary>
    private bool CameThroughProxy() =>
        HttpProtocol.IsHttp10(Request.Protocol)
        || Request.Headers.Keys.Any(name =>
            ProxyHeaders.Any(start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase))
        );
}
