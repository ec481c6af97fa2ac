using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.WhatIf;

/// <summary>The addresses of the what-if form and its answer.</summary>
internal static class WhatIfPages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/what-if", WhatIfFormAsync);
        pages.MapPost("/what-if", RunWhatIfAsync).Needs(Scope.Read).RequireRateLimiting(RateLimits.Costly);
    }

    private static async Task<IResult> WhatIfFormAsync(
        string? name,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var view = await WhatIfView.LoadAsync(WhatIfForm.For(name), results, cancellation);
        return HtmlDocument.Of<WhatIfPage, WhatIfView>(view);
    }

    private static async Task<IResult> RunWhatIfAsync(
        HttpRequest request,
        ResultReader results,
        StoredModelsReader storedModels,
        CancellationToken cancellation
    )
    {
        var form = new WhatIfForm(await request.PostedFormAsync(cancellation));
        var view = await WhatIfView.RunAsync(form, results, storedModels, cancellation);
        return HtmlDocument.Of<WhatIfPage, WhatIfView>(view);
    }
}
