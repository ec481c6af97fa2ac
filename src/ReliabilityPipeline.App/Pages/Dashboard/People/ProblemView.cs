using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Pages.Rendering;

namespace ReliabilityPipeline.App.Pages.Dashboard.People;

/// <summary>Problem details in words for a person.</summary>
public sealed record ProblemView(string Title, string Explanation)
{
    internal static ProblemView Of(int status, string? detail)
    {
        var (title, usual) = status switch
        {
            StatusCodes.Status401Unauthorized => (
                "Not signed in",
                "Nothing was changed. Go to the overview to sign in."
            ),
            StatusCodes.Status403Forbidden => ("Not allowed", "You may not do this."),
            StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed => (
                "No such page",
                "The address may be mistyped, or out of date."
            ),
            StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable => (
                "Not available now",
                "The service is busy. Try again in a moment."
            ),
            >= StatusCodes.Status500InternalServerError => ("Something went wrong", "The service's log has the cause."),
            _ => ("That did not work", "The request could not be understood."),
        };

        return new ProblemView(title, detail ?? usual);
    }
}

/// <summary>Every problem passes through here, and one that a person would see becomes a page.</summary>
internal sealed class ProblemPageWriter : IProblemDetailsWriter
{
    public bool CanWrite(ProblemDetailsContext context) => context.HttpContext.Request.WantsPage();

    public async ValueTask WriteAsync(ProblemDetailsContext context)
    {
        var status = context.ProblemDetails.Status ?? context.HttpContext.Response.StatusCode;
        var view = ProblemView.Of(status, context.ProblemDetails.Detail);

        await HtmlDocument.Of<ProblemPage, ProblemView>(view, status).ExecuteAsync(context.HttpContext);
    }
}
