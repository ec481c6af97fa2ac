using System.Security.Claims;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.App.Access;

/// <summary>What a caller may do. Plan includes reading and ingesting, and admin includes everything.</summary>
public enum Scope
{
    Ingest,
    Read,
    Plan,
    Admin,
}

/// <summary>A caller holds a scope as the role of the same name, whichever scheme has vouched for them.</summary>
internal static class ScopeRoles
{
    public static string Role(this Scope scope) => Figures.Name(scope);

    public static bool Holds(this ClaimsPrincipal caller, Scope scope) =>
        caller.IsInRole(scope.Role())
        || caller.IsInRole(Scope.Admin.Role())
        || (scope != Scope.Admin && caller.IsInRole(Scope.Plan.Role()));

    public static ClaimsPrincipal CallerWith(IEnumerable<Scope> scopes, Actor actor, string scheme)
    {
        var roles = scopes.Select(scope => new Claim(ClaimTypes.Role, scope.Role()));
        Claim[] claims = [new(ClaimTypes.NameIdentifier, actor.Id), new(ClaimTypes.Name, actor.Name), .. roles];

        return new ClaimsPrincipal(new ClaimsIdentity(claims, scheme));
    }

    /// <summary>For a caller who has been let in.</summary>
    public static Actor AsActor(this ClaimsPrincipal caller) =>
        new(caller.FindFirstValue(ClaimTypes.NameIdentifier)!, caller.Identity!.Name!)
        {
            MayPlan = caller.Holds(Scope.Plan),
        };
}
