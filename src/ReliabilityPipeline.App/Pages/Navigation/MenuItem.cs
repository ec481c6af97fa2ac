using ReliabilityPipeline.App.Access;

namespace ReliabilityPipeline.App.Pages.Navigation;

/// <summary>An entry in the dashboard's menu.</summary>
internal sealed record MenuItem(string Path, string Name, Scope Needs = Scope.Read)
{
    public static IReadOnlyList<MenuItem> All { get; } =
    [
        new("/", "Overview"),
        new("/plan", "Plan"),
        new("/orders", "Orders"),
        new("/alerts", "Alerts"),
        new("/warranty", "Warranty"),
        new("/what-if", "What if"),
        new("/vehicles", "Vehicles"),
        new("/usage", "Usage"),
        new("/systems", "Systems"),
        new("/problems", "Data problems"),
        new("/upload", "Upload", Scope.Ingest),
        new("/imports", "Imports"),
        new("/trail", "Trail"),
    ];

    /// <summary>The entry's <c>aria-current</c> attribute on the page at that path. Null leaves it out.</summary>
    public string? CurrentOn(string? path) => path == Path ? "page" : null;
}
