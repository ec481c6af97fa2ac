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

    public Func<string?> Component { get; } =
        command.Option<string>("--component", "The component, also of rows that name none.", "name");

    public FileOptions Reading { get; } = new(command);

    public string[] Paths => paths() ?? [];

    /// <summary>The component record that the options stand for, if they do.</summary>
    public ParsedRecord? Declaration()
    {
        InvalidInputException.ThrowUnless(
            _scale() is not null || (_perVehicle() ?? _leadTime()) is null,
            "--per-vehicle and --lead-time go with --scale"
        );
        return _scale() is { } scale
            ? Catalogue.Declare(
                Component() ?? throw new InvalidInputException("--scale needs --component"),
                scale,
                _perVehicle(),
                _leadTime(),
                DateTime.UtcNow
            )
            : null;
    }

    /// <summary>Every record, stopping at the first bad one.</summary>
    public List<FieldRecord> ReadAll() =>
        [
            .. Paths.SelectMany(path => Reading.Read(path, Component(), RecordFile.ReadAll, out _)),
            .. Declaration()?.Record is { } declared ? [declared] : Array.Empty<FieldRecord>(),
        ];

    /// <summary>The component asked for, or the only one.</summary>
    public ComponentRecord Choose(FleetSnapshot fleet)
    {
        var known =
            fleet.Components.Count == 0
                ? "none is declared"
                : $"declared are {string.Join(", ", fleet.Components.Keys.Take(30))}";
        if (Component() is not { } name)
        {
            return fleet.Components.Count == 1
                ? fleet.Components.Values.Single()
                : throw new InvalidInputException($"give --component; {known}");
        }

        return fleet.Components.GetValueOrDefault(name)
            ?? throw new InvalidInputException(
                $"component '{name}' is not declared ({known}); add a component record, or give --scale km, --scale calendar or another counter"
            );
    }

    public int ShowDryRun(bool json)
    {
        var previews = Paths.Select(path => Reading.Read(path, Component(), FilePreview.Of, out _)).ToList();
        if (json)
        {
            Output.Json(new { Files = previews });
        }

        foreach (var preview in json ? [] : previews)
        {
            Output.Line($"{preview.File}: {preview.Summary}");
            foreach (
                var line in preview
                    .Understanding.Concat(preview.Sample.Select(record => JsonSerializer.Serialize(record)))
                    .Concat(preview.Problems)
            )
            {
                Output.Line($"  {line}");
            }
        }

        return previews.Exists(preview => preview.Rejected > 0) ? ExitCodes.SomeRejected : 0;
    }
}
