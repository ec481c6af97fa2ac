using System.Net;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;

namespace ReliabilityPipeline.App.Access;

/// <summary>The scheme of a service without keys: a caller on this machine is an admin, and any other nobody.</summary>
internal sealed class LoopbackHandler(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "Loopback";

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // A hostile page can point its own name at 127.0.0.1; the Host header gives that away.
        var address = Context.Connection.RemoteIpAddress ?? IPAddress.None;
        var isLocal = Loopback.IsHost(Request.Host.Host) && IPAddress.IsLoopback(address);
        if (!isLocal)
        {
            return Task.FromResult(AuthenticateResult.NoResult());
        }

        var caller = ScopeRoles.CallerWith([Scope.Admin], Scheme.Name);
        return Task.FromResult(AuthenticateResult.Success(new AuthenticationTicket(caller, Scheme.Name)));
    }

    /// <summary>No credentials would help, so none are asked for.</summary>
    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        var problem = Results.Problem(
            "Without API keys this service answers only to localhost.",
            statusCode: StatusCodes.Status403Forbidden
        );
        return problem.ExecuteAsync(Context);
    }
}
