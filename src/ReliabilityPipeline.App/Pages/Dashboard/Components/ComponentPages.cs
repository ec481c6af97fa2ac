using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Pages.Dashboard.Components;

/// <summary>The addresses of a component's page, and of the form of its terms.</summary>
internal static class ComponentPages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/component", ComponentAsync);
        pages.MapPost("/terms", TermsSubmission.HandleAsync).Needs(Scope.Ingest);
        pages.MapGet("/override", OverrideView.ShowAsync).Needs(Scope.Plan);
        pages.MapPost("/override", OverrideView.SaveAsync).Needs(Scope.Plan);
    }

    private static async Task<IResult> ComponentAsync(
        string? name,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var view = await ComponentView.LoadAsync(results, name ?? "", cancellation);
        if (view is null)
        {
            return HtmlDocument.Of<UnknownComponentPage, string>(name ?? "", StatusCodes.Status404NotFound);
        }

        return HtmlDocument.Of<ComponentPage, ComponentView>(view);
    }
}
