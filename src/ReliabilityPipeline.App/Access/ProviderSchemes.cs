using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.App.Access;

/// <summary>Sets up ASP.NET's handlers for the company's provider: a session for people, and tokens for machines.</summary>
internal static class ProviderSchemes
{
    public const string Session = CookieAuthenticationDefaults.AuthenticationScheme;
    public const string Token = JwtBearerDefaults.AuthenticationScheme;

    private const string SignIn = OpenIdConnectDefaults.AuthenticationScheme;
    private const string ByCredentials = "ByCredentials";
    private const string NoSubject = "The token has no 'sub'.";

    public static void AddTo(IServiceCollection services, AccessOptions access)
    {
        var oidc = access.Oidc;
        var schemes = services.AddAuthentication(ByCredentials);
        schemes.AddPolicyScheme(ByCredentials, displayName: null, choice =>
            choice.ForwardDefaultSelector = context => SchemeFor(context.Request, access)
        );
        KeepKeysInStore(services, oidc);

        if (oidc.TakesTokens)
        {
            schemes.AddJwtBearer(tokens => Configure(tokens, oidc));
        }

        if (oidc.SignsPeopleIn)
        {
            schemes.AddCookie(session => Configure(session, oidc));
            schemes.AddOpenIdConnect(signIn => Configure(signIn, oidc));
        }
    }

    /// <param name="returnTo">A path and query of this service.</param>
    /// <param name="asksAgain">After signing out, the provider must not sign the same person in unasked.</param>
    public static async Task SendToSignInAsync(HttpContext context, string returnTo, bool asksAgain = false)
    {
        // A browser takes two slashes for the start of another site's address.
        var onReturn = new OpenIdConnectChallengeProperties
        {
            RedirectUri = "/" + returnTo.TrimStart('/', '\\'),
            Prompt = asksAgain ? OpenIdConnectPrompt.Login : null,
        };

        try
        {
            await context.ChallengeAsync(SignIn, onReturn);
        }
        catch (Exception fault)
            when (fault is InvalidOperationException or HttpRequestException or OpenIdConnectProtocolException)
        {
            var why = $"The sign-in service cannot be used: {fault.GetBaseException().Message}";
            await Results.Problem(why, statusCode: StatusCodes.Status503ServiceUnavailable).ExecuteAsync(context);
        }
    }

    private static string SchemeFor(HttpRequest request, AccessOptions access)
    {
        var given = ApiKeyHandler.GivenKey(request);
        if (access.ScopesOf(given).Count > 0)
        {
            return ApiKeyHandler.SchemeName;
        }

        var hasToken = request
            .Headers.Authorization.ToString()
            .StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase);
        if (hasToken && access.Oidc.TakesTokens)
        {
            return Token;
        }

        return access.Oidc.SignsPeopleIn ? Session : ApiKeyHandler.SchemeName;
    }

    /// <summary>
    /// The application's name goes into every derived key. With the secret in it, a backup of the store is not enough
    /// to forge a session, and with the roles in it, a change to those ends all sessions.
    /// </summary>
    private static void KeepKeysInStore(IServiceCollection services, OidcOptions oidc)
    {
        string[] facts =
        [
            oidc.Authority,
            oidc.ClientSecret,
            oidc.RolesClaim,
            oidc.IngestRoles,
            oidc.ReadRoles,
            oidc.PlanRoles,
            oidc.AdminRoles,
        ];
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', facts)));

        services.AddDataProtection().SetApplicationName(Convert.ToHexString(digest));
        services
            .AddOptions<KeyManagementOptions>()
            .Configure<Store>((keys, store) => keys.XmlRepository = new SessionKeys(store));
    }

    private static void Configure(JwtBearerOptions tokens, OidcOptions oidc)
    {
        tokens.Authority = oidc.Authority;
        tokens.RequireHttpsMetadata = !oidc.IsProviderLocal;
        tokens.Audience = oidc.Audience;
        tokens.MapInboundClaims = false;
        tokens.Events.OnTokenValidated = validated =>
        {
            validated.Principal = oidc.CallerFrom(validated.Principal!, Token);
            if (validated.Principal is null)
            {
                validated.Fail(NoSubject);
            }

            return Task.CompletedTask;
        };
    }

    private static void Configure(CookieAuthenticationOptions session, OidcOptions oidc)
    {
        session.Cookie.Name = "relpipe";
        session.Cookie.SecurePolicy = SecurePolicyOf(oidc);

        // An open page asks every few seconds, and would keep a role that was withdrawn for ever.
        session.SlidingExpiration = false;
        session.ExpireTimeSpan = TimeSpan.FromHours(oidc.SessionHours);

        // Only a person who opens a page is sent to the provider. Scripts and forms get a plain answer.
        session.Events.OnRedirectToLogin = challenge =>
        {
            var request = challenge.Request;
            if (request.OnlyReads() && request.WantsPage())
            {
                return SendToSignInAsync(challenge.HttpContext, request.Path + request.QueryString);
            }

            challenge.Response.StatusCode = StatusCodes.Status401Unauthorized;
            challenge.Response.Headers.WWWAuthenticate = "Bearer";
            var why = request.WantsPage() ? null : "Sign in, or give a key or a token.";
            return Results
                .Problem(why, statusCode: StatusCodes.Status401Unauthorized)
                .ExecuteAsync(challenge.HttpContext);
        };
    }

    private static void Configure(OpenIdConnectOptions signIn, OidcOptions oidc)
    {
        signIn.Authority = oidc.Authority;
        signIn.RequireHttpsMetadata = !oidc.IsProviderLocal;
        signIn.ClientId = oidc.ClientId;
        signIn.ClientSecret = oidc.ClientSecret;
        signIn.SignInScheme = Session;
        signIn.MapInboundClaims = false;
        Array.ForEach(OidcOptions.Entries(oidc.Scopes), signIn.Scope.Add);

        // The code comes back in a plain link, since a post from another site is refused.
        signIn.ResponseType = OpenIdConnectResponseType.Code;
        signIn.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (var cookie in new[] { signIn.CorrelationCookie, signIn.NonceCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = SecurePolicyOf(oidc);
        }

        signIn.Events.OnRedirectToIdentityProvider = redirect =>
        {
            if (oidc.PublicUrl != "")
            {
                redirect.ProtocolMessage.RedirectUri = oidc.PublicUrl.TrimEnd('/') + signIn.CallbackPath;
            }

            return Task.CompletedTask;
        };

        // The handler has refused a token with no subject by now.
        signIn.Events.OnTicketReceived = ticket =>
        {
            ticket.Principal = oidc.CallerFrom(ticket.Principal!, Session);
            return Task.CompletedTask;
        };

        // The cause is logged. It may quote the address, which is anybody's to write, so the page does not show it.
        signIn.Events.OnRemoteFailure = failure =>
        {
            const string Why =
                "Signing in did not work. Try again, and if it fails again, ask your administrator to look at the log.";

            failure.HandleResponse();
            return Results.Problem(Why, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(failure.HttpContext);
        };
    }

    /// <summary>Behind a proxy that ends TLS, the request itself does not show it.</summary>
    private static CookieSecurePolicy SecurePolicyOf(OidcOptions oidc) =>
        oidc.PublicUrl.StartsWith("https:", StringComparison.OrdinalIgnoreCase)
            ? CookieSecurePolicy.Always
            : CookieSecurePolicy.SameAsRequest;
}
