using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.App.Commands.Options;

/// <summary>The options that describe a component. What they leave out keeps its value.</summary>
internal sealed class ComponentOptions(CommandBase command)
{
    private readonly Func<string?> _scale = command.Option<string>(
        "--scale",
        "The counter (or calendar) by which the component ages, or else each part in the files that has no scale.",
        "counter"
    );
    private readonly Func<int?> _perVehicle = command.Option<int?>(
        "--per-vehicle",
        "How many of the component a vehicle carries.",
        "n"
    );
    private readonly Func<double?> _leadTime = command.Option<double?>(
        "--lead-time",
        "The component's lead time in days.",
        "days"
    );
    private readonly Func<double?> _replaceAtAge = command.Option<double?>(
        "--replace-at-age",
        "The age at which a working part is swapped.",
        "age"
    );
    private readonly Func<string[]?> _replaces = command.List<string>(
        "--replaces",
        "The older part numbers that the component supersedes."
    );
    private readonly Func<string?> _group = command.Option<string>(
        "--group",
        "A name shared by similar parts.",
        "name"
    );
    private readonly Func<string?> _repair = command.Option<string>(
        "--repair",
        "Whether a repair makes the part as good as new (renewal) or leaves it as old as it was (minimal).",
        "renewal|minimal"
    );

    /// <summary>Null if none of the options is given.</summary>
    public ComponentTerms? Given()
    {
        var terms = new ComponentTerms
        {
            Scale = _scale(),
            PerVehicle = _perVehicle(),
            LeadTimeDays = _leadTime(),
            ReplaceAtAge = _replaceAtAge(),
            Replaces = _replaces(),
            Group = _group(),
            Repair = _repair(),
        };
        return terms == new ComponentTerms() ? null : terms;
    }
}
