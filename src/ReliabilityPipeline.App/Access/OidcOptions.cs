using System.Security.Claims;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.App.Access;

/// <summary>The <c>Access:Oidc</c> section: the company's OpenID Connect provider, and what its roles allow.</summary>
internal sealed class OidcOptions
{
    private const double LongestSessionHours = 30 * 24;

    /// <summary>The claims that may name a person or a machine, the most telling first.</summary>
    private static readonly string[] NameClaims = ["preferred_username", "email", "name", "client_id", "azp", "sub"];

    public string Authority { get; init; } = "";

    public string ClientId { get; init; } = "";

    public string ClientSecret { get; init; } = "";

    public string Audience { get; init; } = "";

    public string PublicUrl { get; init; } = "";

    public string Scopes { get; init; } = "";

    public string RolesClaim { get; init; } = "roles";

    // A plain "admin" would let in the admins of every other application.
    public string IngestRoles { get; init; } = "relpipe.ingest";

    public string ReadRoles { get; init; } = "relpipe.read";

    public string PlanRoles { get; init; } = "relpipe.plan";

    public string AdminRoles { get; init; } = "relpipe.admin";

    public double SessionHours { get; init; } = 10;

    public bool SignsPeopleIn => ClientId != "";

    public bool TakesTokens => Audience != "";

    public bool IsOn => SignsPeopleIn || TakesTokens;

    public bool IsProviderLocal => Loopback.IsHost(new Uri(Authority).Host);

    public static string[] Entries(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public void Validate()
    {
        InvalidInputException.ThrowUnless(
            IsOn == (Authority != "") && SignsPeopleIn == (ClientSecret != ""),
            "Access:Oidc needs an Authority, and with it a ClientId and ClientSecret for people, or an Audience for machines"
        );
        InvalidInputException.ThrowUnless(
            IsSecureOrBlank(Authority) && IsSecureOrBlank(PublicUrl),
            "Access:Oidc:Authority and PublicUrl must be https addresses, unless they are on loopback"
        );
        InvalidInputException.ThrowUnless(
            SessionHours is > 0 and <= LongestSessionHours,
            $"Access:Oidc:SessionHours must be above 0, and at most {LongestSessionHours}"
        );
    }

    /// <summary>The provider's roles, any of which gives the scope.</summary>
    public string[] RolesFor(Scope scope) =>
        Entries(
            scope switch
            {
                Scope.Ingest => IngestRoles,
                Scope.Read => ReadRoles,
                Scope.Plan => PlanRoles,
                _ => AdminRoles,
            }
        );

    /// <summary>Keeps only who they are and their scopes, so that no claim of the provider's is taken for one of ours.</summary>
    /// <returns>Null if the token does not say whom it is about.</returns>
    public ClaimsPrincipal? CallerFrom(ClaimsPrincipal vouchedFor, string scheme)
    {
        if ((vouchedFor.FindFirstValue("sub") ?? vouchedFor.FindFirstValue("client_id")) is not { } subject)
        {
            return null;
        }

        var roles = vouchedFor.FindAll(RolesClaim).Select(claim => claim.Value).ToHashSet();
        var scopes = Enum.GetValues<Scope>().Where(scope => roles.Overlaps(RolesFor(scope)));
        var name = NameClaims
            .Select(vouchedFor.FindFirstValue)
            .FirstOrDefault(value => !string.IsNullOrWhiteSpace(value));

        return ScopeRoles.CallerWith(
            scopes,
            new Actor($"subject {Printable(subject)}", Printable(name ?? subject)),
            scheme
        );
    }

    private static string Printable(string text) =>
        string.Concat(text.Where(letter => !char.IsControl(letter)).Take(Limits.NameLength));

    private static bool IsSecureOrBlank(string address) =>
        address == ""
        || (
            Uri.TryCreate(address, UriKind.Absolute, out var uri)
            && (uri.Scheme == "https" || (uri.Scheme == "http" && Loopback.IsHost(uri.Host)))
        );
}
