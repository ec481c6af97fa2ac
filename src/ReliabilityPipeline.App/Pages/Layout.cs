using static ReliabilityPipeline.App.Pages.Html;

namespace ReliabilityPipeline.App.Pages;

internal static class Layout
{
    private static readonly (string Path, string Name)[] Menu =
    [
        ("/", "Overview"),
        ("/alerts", "Alerts"),
        ("/what-if", "What if"),
        ("/usage", "Usage"),
        ("/systems", "Systems"),
        ("/problems", "Data problems"),
        ("/upload", "Upload"),
    ];

    /// <param name="isLive">The page refreshes itself as results arrive. Forms do not.</param>
    public static IResult Page(string path, string title, Html body, bool isLive = true, int status = 200) =>
        Results.Content(
            Of(
                    $"""
                    <!doctype html>
                    <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
                    <title>{title} · relpipe</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/site.css"><script src="/site.js" defer></script></head>
                    <body><a class="skip" href="#main">Skip to the content</a>
                    <header><nav aria-label="Pages"><span class="brand">relpipe</span>{Menu.Select(item =>
                        Of(
                            $"""<a href="{item.Path}"{If(item.Path == path, Of($" aria-current=\"page\""))}>{item.Name}</a>"""
                        )
                    )}</nav></header>
                    <p id="offline" class="notice critical" role="status" hidden><strong>No connection</strong> What you see may be out of date. Trying again…</p>
                    <main id="main"{If(isLive, Of($" data-live"))}><h1>{title}</h1>{body}</main></body></html>
                    """
                )
                .ToString(),
            "text/html; charset=utf-8",
            statusCode: status
        );
}
