using System.Buffers.Text;
using System.Text;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;

namespace ReliabilityPipeline.App.Access;

/// <summary>The scheme of a service with keys: a caller holds the scopes of the key that they give.</summary>
internal sealed class ApiKeyHandler(
    AccessOptions access,
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "ApiKey";

    private const string Challenge = "Basic realm=\"relpipe: give an API key as the password\", charset=\"UTF-8\"";

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        var key = GivenKey(Request);
        var scopes = access.ScopesOf(key);
        if (scopes.Count == 0)
        {
            return Task.FromResult(AuthenticateResult.NoResult());
        }

        var caller = ScopeRoles.CallerWith(scopes, AccessOptions.ActorOf(key), Scheme.Name);
        return Task.FromResult(AuthenticateResult.Success(new AuthenticationTicket(caller, Scheme.Name)));
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Challenge;
        var problem = Results.Problem(
            "Give an API key as a bearer token, in X-Api-Key, or as the password.",
            statusCode: StatusCodes.Status401Unauthorized
        );
        return problem.ExecuteAsync(Context);
    }

    /// <summary>A bearer token, X-Api-Key, or the password of HTTP Basic, which is how a browser asks for it.</summary>
    public static string GivenKey(HttpRequest request)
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
