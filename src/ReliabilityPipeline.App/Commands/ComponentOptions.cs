using ReliabilityPipeline.Files.Importing;

namespace ReliabilityPipeline.App.Commands;

/// <summary>The options that describe a component.</summary>
internal sealed class ComponentOptions(CommandBase command)
{
    private readonly Func<string?> _scale = command.Option<string>(
        "--scale",
        "Declares the component, or else every undeclared part in the claims, with this counter (or calendar) as its scale.",
        "counter"
    );
    private readonly Func<int?> _perVehicle = command.Option<int?>(
        "--per-vehicle",
        "With --scale: how many a vehicle carries.",
        "n"
    );
    private readonly Func<double?> _leadTime = command.Option<double?>(
        "--lead-time",
        "With --scale: the lead time in days.",
        "days"
    );
    private readonly Func<double?> _replaceAtAge = command.Option<double?>(
        "--replace-at-age",
        "With --scale: the age at which a working part is swapped.",
        "age"
    );
    private readonly Func<string[]?> _replaces = command.List<string>(
        "--replaces",
        "With --scale: the older part numbers that it supersedes."
    );
    private readonly Func<string?> _group = command.Option<string>(
        "--group",
        "With --scale: a name shared by similar parts.",
        "name"
    );

    /// <summary>Null if none of the options is given.</summary>
    public ComponentTerms? Given()
    {
        if (_scale() is not { } scale)
        {
            var describesComponent = _perVehicle() is not null || _leadTime() is not null;
            InvalidInputException.ThrowUnless(!describesComponent, "--per-vehicle and --lead-time go with --scale");

            var describesPolicy = _replaceAtAge() is not null || _replaces() is not null || _group() is not null;
            InvalidInputException.ThrowUnless(
                !describesPolicy,
                "--replace-at-age, --replaces and --group go with --scale"
            );
            return null;
        }

        return new ComponentTerms
        {
            Scale = scale,
            PerVehicle = _perVehicle(),
            LeadTimeDays = _leadTime(),
            ReplaceAtAge = _replaceAtAge(),
            Replaces = _replaces(),
            Group = _group(),
        };
    }
}
