using System.Security.Claims;
using ReliabilityPipeline.App.Access;

namespace ReliabilityPipeline.App.Pages.Rendering;

/// <summary>Who is looking at a page. Every component can have it as a cascading parameter.</summary>
/// <remarks>It decides only what is drawn. Each address checks for itself what its caller may do.</remarks>
public sealed class Viewer(ClaimsPrincipal caller)
{
    /// <summary>The reader of a report, who can do nothing through it.</summary>
    public static Viewer Nobody { get; } = new(new ClaimsPrincipal());

    public string? Name => caller.Identity?.Name;

    public bool CanSignOut => caller.Identity?.AuthenticationType == ProviderSchemes.Session;

    public bool May(Scope scope) => caller.Holds(scope);
}
