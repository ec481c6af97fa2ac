using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;

namespace ReliabilityPipeline.App.Access;

/// <summary>Tells a known caller which scope they lack. An unknown one is left to their scheme's challenge.</summary>
internal sealed class MissingScopeAnswer : IAuthorizationMiddlewareResultHandler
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

        var why = $"This needs a key with the {unmet.NeededFor(context.Request).Role()} scope.";
        return Results.Problem(why, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
    }
}
