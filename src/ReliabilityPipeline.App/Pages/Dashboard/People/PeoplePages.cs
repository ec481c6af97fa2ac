using Microsoft.AspNetCore.Authentication;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Pages.Rendering;

namespace ReliabilityPipeline.App.Pages.Dashboard.People;

/// <summary>The addresses of the trail, and of signing in and out.</summary>
internal static class PeoplePages
{
    public static void Map(RouteGroupBuilder pages, AccessOptions access)
    {
        pages.MapGet("/trail", TrailView.ShowAsync);
        if (!access.Oidc.SignsPeopleIn)
        {
            return;
        }

        var open = pages.MapGroup("").AllowAnonymous();
        open.MapGet("/sign-in", (HttpRequest request) =>
            ProviderSchemes.SendToSignInAsync(request.HttpContext, "/", asksAgain: true)
        );
        open.MapPost("/sign-out", SignOutAsync);
        open.MapGet("/signed-out", () => HtmlDocument.Of<SignedOutPage, string>("/sign-in"));
    }

    private static async Task<IResult> SignOutAsync(HttpRequest request)
    {
        await request.HttpContext.SignOutAsync(ProviderSchemes.Session);
        return Results.LocalRedirect("/signed-out");
    }
}
