using System.Text.Json;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Commands.Options;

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

    public ReadingOptions Reading { get; } = new(command);

    public string[] Paths => paths() ?? [];

    public bool DeclaresAllParts => _terms.Given() is not null && Component() is null;

    /// <summary>Opens every file, and decides how to read it.</summary>
    public OpenFiles Open(MappingMemory? memory = null)
    {
        var set = new FileSet(Paths.Length, DateTime.UtcNow)
        {
            Scale = _terms.Given()?.Scale,
            Component = Component(),
            Memory = memory,
        };
        return OpenFiles.Of(set, Paths, path => Reading.Open(path, Component()));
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

        var rows = set.Parts.Declare(terms);
        command.Output.Warnings(set.Parts.Notes);
        return rows;
    }

    /// <summary>The record that <c>--as-of</c> stands for, if it is given.</summary>
    public ParsedRecord? Completion() =>
        Reading.AsOf is { } date ? CompleteRecords.CompleteUntil(date, DateTime.UtcNow) : null;

    /// <summary>Every record, stopping at the first bad one.</summary>
    public List<FieldRecord> ReadAll()
    {
        using var files = Open();
        var merged = new RecordSet();
        files.All.ForEach(file => merged.Add(files.Set.Extents.Noting(file.Input, file.Records), file.Input.Name));
        files.Report(command.Output);

        merged.Add(Declarations(files.Set), ImportSource.Options);
        var records = merged.Records();
        _declaredName = Component() is { } component ? files.Set.Parts.Named(component) : null;

        if (Completion() is { } completion)
        {
            records.Add(files.Set.Extents.InTheirLight(completion).Record!);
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
        return ShowDryRun(files, json);
    }

    public int ShowDryRun(OpenFiles files, bool json)
    {
        var previews = files.All.ConvertAll(file => FilePreview.Of(file.Input, file.Records));
        files.Report(command.Output);
        if (json)
        {
            command.Output.Json(new { Files = previews });
        }
        else
        {
            previews.ForEach(Print);
        }

        return previews.Exists(preview => preview.Rejected > 0) ? ExitCodes.SomeRejected : ExitCodes.Success;
    }

    private void Print(FilePreview preview)
    {
        command.Output.Line($"{preview.File}: {preview.Summary}");

        var sample = preview.Sample.Select(record => JsonSerializer.Serialize(record));
        foreach (var line in preview.Understanding.Concat(sample).Concat(preview.Problems))
        {
            command.Output.Line($"  {line}");
        }
    }
}
