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

    private readonly ComponentOptions _terms = new(command);

    public Func<string?> Component { get; } =
        command.Option<string>("--component", "The component, also of rows that name none.", "name");

    public FileOptions Reading { get; } = new(command);

    public string[] Paths => paths() ?? [];

    /// <summary>The component record that the options stand for, if they do.</summary>
    public ParsedRecord? Declaration()
    {
        if (_terms.Given() is not { } terms)
        {
            return null;
        }

        var component = Component() ?? throw new InvalidInputException("--scale needs --component");
        return terms.Declare(component, DateTime.UtcNow);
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
