namespace ReliabilityPipeline.App.Access;

/// <summary>What a route needs. An admin key has every scope.</summary>
internal enum Scope
{
    Anyone,
    Ingest,
    Read,
    Admin,
}

/// <summary>A route's scope, as metadata for <see cref="AccessGuard"/>.</summary>
internal sealed record RequiredScope(Scope Scope);

/// <summary>Lets a route state its scope.</summary>
internal static class ScopeExtensions
{
    /// <summary>Without this, reading needs a read key and anything else an admin key.</summary>
    public static T Needs<T>(this T route, Scope scope)
        where T : IEndpointConventionBuilder => route.WithMetadata(new RequiredScope(scope));
}
