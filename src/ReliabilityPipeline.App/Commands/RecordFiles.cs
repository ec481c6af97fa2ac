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

    /// <summary>The component asked for, as the files spell it.</summary>
    private string? _declaredName;

    public Func<string?> Component { get; } =
        command.Option<string>("--component", "The component, also of rows that name none.", "name");

    public FileOptions Reading { get; } = new(command);

    public string[] Paths => paths() ?? [];

    /// <summary>Opens every file, and decides how to read it.</summary>
    public OpenFiles Open()
    {
        var set = new FileSet(Paths.Length, DateTime.UtcNow) { Scale = _terms.Given()?.Scale, Component = Component() };
        return OpenFiles.Of(set, Paths, path => Reading.Open(path, Component(), set));
    }

    /// <summary>
    /// The component records that the options stand for: of the one named, or of all that are undeclared.
    /// </summary>
    public List<ParsedRecord> Declarations(FileSet set)
    {
        if (_terms.Given() is not { } terms)
        {
            return [];
        }

        if (Component() is { } component)
        {
            return [terms.Declare(set.PartNamed(component), DateTime.UtcNow)];
        }

        InvalidInputException.ThrowUnless(terms.Replaces is null, "--replaces needs --component");
        Output.Note(
            $"--scale declares {set.UndeclaredParts.Count} of the parts that the files name; any others keep their declarations."
        );
        return [.. set.UndeclaredParts.Select(part => terms.Declare(part, DateTime.UtcNow))];
    }

    /// <summary>The record that <c>--as-of</c> stands for, if it is given.</summary>
    public ParsedRecord? Completion() =>
        Reading.AsOf is { } date ? Catalogue.CompleteUntil(date, DateTime.UtcNow) : null;

    /// <summary>Every record, stopping at the first bad one.</summary>
    public List<FieldRecord> ReadAll()
    {
        using var files = Open();
        List<FieldRecord> records = [.. files.All.SelectMany(file => RecordFile.ReadAll(file.Input, file.Records))];
        files.Report();

        records.AddRange(Declarations(files.Set).Select(declared => declared.Record!));
        _declaredName = Component() is { } component ? files.Set.PartNamed(component) : null;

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
        if ((_declaredName ?? Component()) is not { } name)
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
        using var files = Open();
        var previews = files.All.ConvertAll(file => FilePreview.Of(file.Input, file.Records));
        files.Report();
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
