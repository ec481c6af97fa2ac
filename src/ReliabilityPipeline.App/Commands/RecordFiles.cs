using System.Text.Json;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.App.Commands;

/// <summary>The files of records that a command takes, and the component that they may leave undeclared.</summary>
internal sealed class RecordFiles(CommandBase command, Func<string[]> paths)
{
    /// <summary>Keeps a message about a large catalogue short.</summary>
    private const int ComponentsListed = 30;

    private readonly Func<string?> _scale = command.Option<string>(
        "--scale",
        "Declares the component, with this counter (or calendar) as its scale.",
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

    public Func<string?> Component { get; } =
        command.Option<string>("--component", "The component, also of rows that name none.", "name");

    public FileOptions Reading { get; } = new(command);

    public string[] Paths => paths() ?? [];

    /// <summary>The component record that the options stand for, if they do.</summary>
    public ParsedRecord? Declaration()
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

        var component = Component() ?? throw new InvalidInputException("--scale needs --component");
        return Catalogue.Declare(
            component,
            scale,
            _perVehicle(),
            _leadTime(),
            DateTime.UtcNow,
            _replaceAtAge(),
            _replaces(),
            _group()
        );
    }

    /// <summary>The record that <c>--as-of</c> stands for, if it is given.</summary>
    public ParsedRecord? Completion() =>
        Reading.AsOf is { } date ? Catalogue.CompleteUntil(date, DateTime.UtcNow) : null;

    /// <summary>Every record, stopping at the first bad one.</summary>
    public List<FieldRecord> ReadAll()
    {
        var records = new List<FieldRecord>();
        foreach (var path in Paths)
        {
            records.AddRange(Reading.Read(path, Component(), RecordFile.ReadAll, out _));
        }

        if (Declaration()?.Record is { } declared)
        {
            records.Add(declared);
        }

        if (Completion()?.Record is { } completion)
        {
            records.Add(completion);
        }

        return records;
    }

    /// <summary>The component asked for, or the only one.</summary>
    public ComponentRecord Choose(FleetSnapshot fleet)
    {
        var names = string.Join(", ", fleet.Components.Keys.Take(ComponentsListed));
        var known = fleet.Components.Count == 0 ? "none is declared" : $"declared are {names}";
        if (Component() is not { } name)
        {
            InvalidInputException.ThrowUnless(fleet.Components.Count == 1, $"give --component; {known}");
            return fleet.Components.Values.Single();
        }

        return fleet.Components.GetValueOrDefault(name)
            ?? throw new InvalidInputException(
                $"component '{name}' is not declared ({known}); "
                    + "add a component record, or give --scale km, --scale calendar or another counter"
            );
    }

    public int ShowDryRun(bool json)
    {
        var previews = Paths.Select(path => Reading.Read(path, Component(), FilePreview.Of, out _)).ToList();
        if (json)
        {
            Output.Json(new { Files = previews });
        }
        else
        {
            previews.ForEach(Print);
        }

        return previews.Exists(preview => preview.Rejected > 0) ? ExitCodes.SomeRejected : ExitCodes.Success;
    }

    private static void Print(FilePreview preview)
    {
        Output.Line($"{preview.File}: {preview.Summary}");

        var sample = preview.Sample.Select(record => JsonSerializer.Serialize(record));
        foreach (var line in preview.Understanding.Concat(sample).Concat(preview.Problems))
        {
            Output.Line($"  {line}");
        }
    }
}
