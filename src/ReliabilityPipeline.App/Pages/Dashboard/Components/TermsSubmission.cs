using System.Text.Json;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.App.Pages.Dashboard.Components;

/// <summary>What became of edited terms. They are stored as a record, like every other change.</summary>
/// <param name="Error">Null if they were saved.</param>
public sealed record TermsSubmission(LinkView Back, string? Error)
{
    internal static async Task<IResult> HandleAsync(
        string? name,
        HttpRequest request,
        ResultReader results,
        Ingestor ingestor,
        CancellationToken cancellation
    )
    {
        var component = name ?? "";
        var back = new LinkView($"Back to {component}", Links.Component(component));
        try
        {
            var isDeclared = await results.LevelAsync(component, cancellation) is not null;
            InvalidInputException.ThrowUnless(isDeclared, $"There is no component '{component}'.");

            var update = UpdateFrom(await request.PostedFormAsync(cancellation), component, results.Now);
            await ingestor.SubmitAsync([update], "dashboard", cancellation);
            return HtmlDocument.Of<TermsSavedPage, TermsSubmission>(new(back, Error: null));
        }
        catch (InvalidInputException refused)
        {
            return HtmlDocument.Of<TermsSavedPage, TermsSubmission>(new(back, refused.Message));
        }
    }

    /// <summary>It is checked here, so that a slip in the form is not kept as a reject.</summary>
    private static ParsedRecord UpdateFrom(IFormCollection form, string component, DateTime now)
    {
        var update = new ComponentUpdateRecord
        {
            Id = Guid.NewGuid().ToString(),
            Component = component,
            At = now,

            // The web defaults write nulls, and a null clears its field.
            Set = JsonSerializer.SerializeToElement(TermsView.Read(form), JsonSerializerOptions.Web),
        };
        var parsed = RecordParser.Parse(PipelineJson.ToMessage(update));
        return parsed.Error is null ? parsed : throw new InvalidInputException(parsed.Error);
    }
}
