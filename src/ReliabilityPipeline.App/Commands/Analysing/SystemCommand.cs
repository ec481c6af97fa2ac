using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>Gives the mission reliability of the block diagrams in a file.</summary>
internal sealed class SystemCommand : CommandBase
{
    /// <summary>The limit on any number in a record.</summary>
    private const double MissionDaysLimit = 1e15;

    private readonly Func<string> _file;
    private readonly Func<double?> _mission;
    private readonly SelectionArguments _selection;
    private readonly Func<bool> _json;

    public SystemCommand(Shell shell)
        : base(
            shell,
            "system",
            "Gives the mission reliability of block diagrams, and ranks their members.",
            "system examples/system.json",
            "system records.jsonl --mission-days 90"
        )
    {
        _file = FileArgument("A system file with its members' models, or records that include systems.");
        _mission = Option<double?>("--mission-days", "Overrides the length of the mission.", "days");
        _selection = new SelectionArguments(this);
        _json = JsonOption();
    }

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        var isValidMission = _mission() is null or (> 0 and < MissionDaysLimit);
        InvalidInputException.ThrowUnless(isValidMission, "--mission-days must be above 0");

        using var file = Shell.Open(_file());
        var reports = Analyse(file, cancellation);
        if (reports.Find(report => report.Refused is not null) is { } refused)
        {
            throw file.Error(refused.Refused!);
        }

        if (_json())
        {
            Output.Json(new { Items = reports });
        }
        else
        {
            reports.ForEach(report =>
                Print(SystemTables.Headline(report), remarks: [], [SystemTables.Members(report)])
            );
        }

        Output.Warnings(reports.SelectMany(report => report.Warnings));
        return Task.FromResult(ExitCodes.Success);
    }

    private List<SystemReport> Analyse(InputFile file, CancellationToken cancellation)
    {
        var options = _selection.Options() with { Diagnostics = false };
        var described = SystemFile.TryRead(file);
        IEnumerable<FieldRecord> records = described is null ? RecordFile.ReadAll(file) : described.Systems;

        var historyOptions = PipelineOptions.From(Settings.Load(Shell)).History;
        var fleet = FleetSnapshot.Of(records, DateTime.UtcNow, historyOptions);
        if (fleet.Systems.Count == 0)
        {
            throw file.Error("describes no system");
        }

        var members = new SystemMembers(Shell, _file(), described, fleet, options, cancellation);
        var analysis = new SystemAnalysis(fleet.Systems, [.. members.Names]);
        var reports = new List<SystemReport>();
        foreach (var system in fleet.Systems.Values)
        {
            var onMission = system with { MissionDays = _mission() ?? system.MissionDays };
            reports.Add(analysis.Run(onMission, members.Get));
        }

        return reports;
    }
}
