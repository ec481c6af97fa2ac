using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using OpenIddict.Server.AspNetCore;

namespace ReliabilityPipeline.PipelineTests.People;

/// <summary>A real OpenID Connect provider on loopback, made with OpenIddict. It asks for a name and no password.</summary>
internal sealed class LocalProvider : IAsyncDisposable
{
    public const string Audience = "relpipe-api";

    private const string ClientId = "relpipe";
    private const string Secret = "the-secret-of-every-client";

    /// <summary>Of people and of machines. Anybody else is known, and has only another application's role.</summary>
    private static readonly Dictionary<string, string> Roles = new()
    {
        ["rita"] = "relpipe.read",
        ["paul"] = "relpipe.plan",
        ["ada"] = "relpipe.admin",
        ["erp"] = "relpipe.ingest",
    };

    private readonly WebApplication _app;

    private LocalProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(Url);
        builder.Services.AddRouting().AddAuthenticationCore().AddWebEncoders();
        builder.Services.AddOpenIddict().AddServer(Configure);

        _app = builder.Build();
        _app.UseAuthentication();
        _app.MapGet("/authorize", Authorize);
        _app.MapPost("/token", IssueAsync);
    }

    /// <summary>To a browser, this is another site than the worker's 127.0.0.1.</summary>
    public string Url { get; } = $"http://localhost:{Child.FreePort()}";

    public string[] Settings =>
        [
            $"Access__Oidc__Authority={Url}",
            $"Access__Oidc__ClientId={ClientId}",
            $"Access__Oidc__ClientSecret={Secret}",
            $"Access__Oidc__Audience={Audience}",
        ];

    public static async Task<LocalProvider> StartAsync()
    {
        var provider = new LocalProvider();
        await provider._app.StartAsync(Stop);
        return provider;
    }

    /// <summary>As a machine gets one, with its client credentials.</summary>
    public async Task<string> TokenAsync(string client, string audience = Audience, int minutes = 10)
    {
        using var http = new HttpClient();
        using var form = new FormUrlEncodedContent([
            new("grant_type", "client_credentials"),
            new("client_id", client),
            new("client_secret", Secret),
            new("for", audience),
            new("minutes", $"{minutes}"),
        ]);
        var answer = await http.PostAsync($"{Url}/token", form, Stop);

        return JsonElement.Parse(await answer.Content.ReadAsStringAsync(Stop)).Text("access_token");
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private static void Configure(OpenIddictServerBuilder server)
    {
        server.SetAuthorizationEndpointUris("authorize").SetTokenEndpointUris("token").RegisterScopes("profile");
        server.AllowAuthorizationCodeFlow().RequireProofKeyForCodeExchange().AllowClientCredentialsFlow();
        server.AddEphemeralEncryptionKey().AddEphemeralSigningKey().DisableAccessTokenEncryption();
        server
            .UseAspNetCore()
            .EnableAuthorizationEndpointPassthrough()
            .EnableTokenEndpointPassthrough()
            .DisableTransportSecurityRequirement();

        // With no database of clients, checking them is left to these two.
        server.EnableDegradedMode();
        server.AddEventHandler<OpenIddictServerEvents.ValidateAuthorizationRequestContext>(handler =>
            handler.UseInlineHandler(request => RejectUnless(request.ClientId == ClientId, request))
        );
        server.AddEventHandler<OpenIddictServerEvents.ValidateTokenRequestContext>(handler =>
            handler.UseInlineHandler(request => RejectUnless(request.Request.ClientSecret == Secret, request))
        );
    }

    private static ValueTask RejectUnless(bool isValid, OpenIddictServerEvents.BaseValidatingContext request)
    {
        if (!isValid)
        {
            request.Reject(OpenIddictConstants.Errors.InvalidClient);
        }

        return ValueTask.CompletedTask;
    }

    private static IResult Authorize(HttpRequest request)
    {
        if (request.Query["user"] is [{ } user])
        {
            return Issue(IdentityOf(user).SetScopes("openid", "profile"));
        }

        var asked = request.Query.Select(field =>
            $"""<input type="hidden" name="{field.Key}" value="{WebUtility.HtmlEncode(field.Value)}">"""
        );
        var form =
            $"""<link rel="icon" href="data:,"><form>{string.Concat(asked)}<label>User <input name="user"></label><button>Go on</button></form>""";
        return Results.Content(form, "text/html");
    }

    private static async Task<IResult> IssueAsync(HttpRequest request)
    {
        var asked = request.HttpContext.GetOpenIddictServerRequest()!;
        if (asked.IsAuthorizationCodeGrantType())
        {
            var ofCode = await request.HttpContext.AuthenticateAsync(
                OpenIddictServerAspNetCoreDefaults.AuthenticationScheme
            );
            return Issue((ClaimsIdentity)ofCode.Principal!.Identity!);
        }

        var lifetime = TimeSpan.FromMinutes((long)asked["minutes"]);
        return Issue(IdentityOf(asked.ClientId!).SetResources((string)asked["for"]!).SetAccessTokenLifetime(lifetime));
    }

    private static ClaimsIdentity IdentityOf(string name)
    {
        Claim[] claims =
        [
            new("sub", $"id-of-{name}"),
            new("preferred_username", name),
            new("roles", "admin"),
            new("roles", Roles.GetValueOrDefault(name, "staff")),
        ];

        return new ClaimsIdentity(claims, "test").SetDestinations(_ =>
            [OpenIddictConstants.Destinations.AccessToken, OpenIddictConstants.Destinations.IdentityToken]
        );
    }

    private static IResult Issue(ClaimsIdentity identity) =>
        Results.SignIn(
            new ClaimsPrincipal(identity),
            properties: null,
            OpenIddictServerAspNetCoreDefaults.AuthenticationScheme
        );
}
