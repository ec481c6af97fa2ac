using Microsoft.AspNetCore.Authorization;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.App.Access;

/// <summary>A request enters, and goes on with its caller's scopes as roles or leaves as a 401 or 403.</summary>
/// <remarks>
/// A scheme says only who the caller is, and a policy asks only for roles, so a further scheme changes no route. No
/// route is open by omission: one that states no scope, and an address with no route, need read for GET and HEAD, and
/// admin for any other method. Without keys or a provider, no data is served beyond loopback.
/// </remarks>
internal static class AccessControl
{
    private const string KeylessPolicy = "keyless";

    public static void AddAccessControl(this IServiceCollection services, AccessOptions access)
    {
        services.AddSingleton(access);
        services.AddHttpContextAccessor();
        services.AddScoped(provider =>
            provider.GetRequiredService<IHttpContextAccessor>().HttpContext?.User.AsActor() ?? Actor.OfProcess
        );

        AddSchemes(services, access);
        AddPolicies(services, access);
    }

    /// <summary>Call it after routing, since it reads the endpoint's policy.</summary>
    public static void UseAccessControl(this WebApplication app)
    {
        app.Use(BrowserProtection.InvokeAsync);
        app.UseAuthentication();
        app.UseAuthorization();
    }

    public static T Needs<T>(this T route, Scope scope)
        where T : IEndpointConventionBuilder => route.RequireAuthorization(scope.Role());

    /// <summary>Opens a route to everyone to whom the service answers at all.</summary>
    public static T NeedsNoKey<T>(this T route)
        where T : IEndpointConventionBuilder => route.RequireAuthorization(KeylessPolicy);

    private static void AddSchemes(IServiceCollection services, AccessOptions access)
    {
        // AddAuthentication would also start data protection, which writes a key ring that only sessions need.
        services.AddWebEncoders();
        services.AddAuthenticationCore(schemes =>
        {
            schemes.AddScheme<ApiKeyHandler>(ApiKeyHandler.SchemeName, displayName: null);
            schemes.AddScheme<LoopbackHandler>(LoopbackHandler.SchemeName, displayName: null);
            schemes.DefaultScheme = access.AsksWhoCalls() ? ApiKeyHandler.SchemeName : LoopbackHandler.SchemeName;
        });

        if (access.Oidc.IsOn)
        {
            ProviderSchemes.AddTo(services, access);
        }
    }

    private static void AddPolicies(IServiceCollection services, AccessOptions access)
    {
        var unstated = PolicyOf(scope: null);
        var policies = services.AddAuthorizationBuilder().SetFallbackPolicy(unstated).SetDefaultPolicy(unstated);
        foreach (var scope in Enum.GetValues<Scope>())
        {
            policies.AddPolicy(scope.Role(), PolicyOf(scope));
        }

        // Where there are no keys, only a caller on loopback holds a scope.
        policies.AddPolicy(KeylessPolicy, policy =>
            policy.RequireAssertion(context => access.AsksWhoCalls() || context.User.Holds(Scope.Read))
        );
        services.AddSingleton<IAuthorizationMiddlewareResultHandler, MissingScopeAnswer>();
    }

    private static AuthorizationPolicy PolicyOf(Scope? scope) =>
        new AuthorizationPolicyBuilder().AddRequirements(new ScopeRequirement(scope)).Build();
}
