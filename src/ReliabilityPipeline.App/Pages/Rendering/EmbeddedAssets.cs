using System.Security.Cryptography;
using System.Text;

namespace ReliabilityPipeline.App.Pages.Rendering;

/// <summary>Our own style sheet and script. Nothing else is ever written to a page unescaped.</summary>
internal static class EmbeddedAssets
{
    /// <summary>In the order of the cascade: later files override earlier ones.</summary>
    private static readonly string[] StyleFiles =
    [
        "page.css",
        "blocks.css",
        "forms.css",
        "lists.css",
        "charts.css",
        "imports.css",
        "media.css",
    ];

    public static string Styles { get; } = string.Join('\n', StyleFiles.Select(Read));

    /// <summary>How a content security policy names <see cref="Styles"/> where they are inline.</summary>
    public static string StylesHash { get; } =
        "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Styles)));

    public static string Script { get; } = Read("site.js");

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(EmbeddedAssets).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
