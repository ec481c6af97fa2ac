using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>A question of the preview as a menu of its answers. It is open while nothing is chosen.</summary>
/// <param name="Name">That of its field in the form.</param>
public sealed record QuestionMenu(string Name, string Text, IReadOnlyList<ChoiceOption> Options, string? Chosen)
{
    private static readonly ChoiceOption Unanswered = new("", "Choose…");

    internal static QuestionMenu Of(Question question)
    {
        var options = question.Answers.Select(answer =>
            OptionOf(new GivenAnswer(question.Table, question.Text, answer))
        );
        return new QuestionMenu(
            GivenAnswer.Name,
            $"{question.Table}: {question.Text}.",
            [Unanswered, .. options],
            Chosen: null
        );
    }

    internal static QuestionMenu Of(GivenAnswer given) =>
        new(
            GivenAnswer.Name,
            $"{given.Table}: {given.Question}.",
            [new("", "Ask me again"), OptionOf(given)],
            OptionOf(given).Value
        );

    /// <summary>Null if there is nothing to choose.</summary>
    internal static QuestionMenu? OfScales(List<string> scales, string? chosen)
    {
        var options = scales.Select(scale => new ChoiceOption(
            scale,
            scale == ComponentRecord.CalendarScale ? "days in service" : scale
        ));
        return scales.Count == 0
            ? null
            : new QuestionMenu("scale", "What wears these parts out?", [Unanswered, .. options], chosen);
    }

    private static ChoiceOption OptionOf(GivenAnswer given) => new(PipelineJson.Write(given), given.Answer.Label);
}
