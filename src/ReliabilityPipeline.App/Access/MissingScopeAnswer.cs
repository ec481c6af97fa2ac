using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;

namespace ReliabilityPipeline.App.Access;

/// <summary>Tells a known caller which scope they lack. An unknown one is left to their scheme's challenge.</summary>
internal sealed class MissingScopeAnswer(AccessOptions access) : IAuthorizationMiddlewareResultHandler
{
    private readonly AuthorizationMiddlewareResultHandler _usual = new();

    public Task HandleAsync(
        RequestDelegate next,
        HttpContext context,
        AuthorizationPolicy policy,
        PolicyAuthorizationResult authorizeResult
    )
    {
        var unmet = authorizeResult
            .AuthorizationFailure?.FailedRequirements.OfType<ScopeRequirement>()
            .FirstOrDefault();
        if (!authorizeResult.Forbidden || unmet is null)
        {
            return _usual.HandleAsync(next, context, policy, authorizeResult);
        }

        var scope = unmet.NeededFor(context.Request);
        var why =
            context.User.Identity?.AuthenticationType == ApiKeyHandler.SchemeName
                ? $"This needs a key with the {scope.Role()} scope."
                : $"This needs the role {string.Join(" or ", access.Oidc.RolesFor(scope).DefaultIfEmpty(scope.Role()))}, "
                    + "which your administrator can give. A new role counts from the next sign-in.";

        return Results.Problem(why, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
    }
}
