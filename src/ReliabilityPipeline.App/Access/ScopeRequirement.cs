using Microsoft.AspNetCore.Authorization;

namespace ReliabilityPipeline.App.Access;

/// <summary>That the caller holds a scope.</summary>
/// <param name="stated">Null for a route that states none: reading then needs read, and anything else admin.</param>
internal sealed class ScopeRequirement(Scope? stated)
    : AuthorizationHandler<ScopeRequirement, HttpContext>,
        IAuthorizationRequirement
{
    public Scope NeededFor(HttpRequest request) => stated ?? (request.OnlyReads() ? Scope.Read : Scope.Admin);

    protected override Task HandleRequirementAsync(
        AuthorizationHandlerContext context,
        ScopeRequirement requirement,
        HttpContext resource
    )
    {
        if (context.User.Holds(requirement.NeededFor(resource.Request)))
        {
            context.Succeed(requirement);
        }

        return Task.CompletedTask;
    }
}
