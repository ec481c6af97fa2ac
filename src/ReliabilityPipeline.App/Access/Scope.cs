using System.Security.Claims;
using ReliabilityPipeline.App.Presentation;

namespace ReliabilityPipeline.App.Access;

/// <summary>What a caller may do. Admin includes the others.</summary>
internal enum Scope
{
    Ingest,
    Read,
    Admin,
}

/// <summary>A caller holds a scope as the role of the same name, whichever scheme has vouched for them.</summary>
internal static class ScopeRoles
{
    public static string Role(this Scope scope) => Figures.Name(scope);

    public static bool Holds(this ClaimsPrincipal caller, Scope scope) =>
        caller.IsInRole(scope.Role()) || caller.IsInRole(Scope.Admin.Role());

    public static ClaimsPrincipal CallerWith(IEnumerable<Scope> scopes, string scheme)
    {
        var roles = scopes.Select(scope => new Claim(ClaimTypes.Role, scope.Role()));
        return new ClaimsPrincipal(new ClaimsIdentity(roles, scheme));
    }
}
