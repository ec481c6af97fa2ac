using ReliabilityPipeline.Files.Layouts.Lifetimes;

namespace ReliabilityPipeline.App.Commands.Options;

/// <summary>The options that say which words in a lifetime file's event column are failures.</summary>
internal sealed class EventWords(CommandBase command)
{
    private readonly Func<string[]?> _failed = command.List<string>(
        "--failed",
        "The words in the event column that mean a failure; others are survivors."
    );
    private readonly Func<string[]?> _survived = command.List<string>(
        "--survived",
        "The words in the event column that mean a survivor; others failed."
    );

    public LifetimeChoices AddTo(LifetimeChoices choices) =>
        choices with
        {
            FailedWords = _failed() ?? [],
            SurvivedWords = _survived() ?? [],
        };
}
