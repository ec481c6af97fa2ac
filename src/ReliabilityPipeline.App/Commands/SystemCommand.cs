using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;
using ReliabilityPipeline.Worker;

namespace ReliabilityPipeline.App.Commands;

internal sealed class SystemCommand : CommandBase
{
    private readonly Func<string> _file;
    private readonly Func<double?> _mission;
    private readonly SelectionArguments _selection;
    private readonly Func<bool> _json;

    public SystemCommand()
        : base(
            "system",
            "Gives the mission reliability of block diagrams, and ranks their members.",
            "system examples/system.json",
            "system records.jsonl --mission-days 90"
        )
    {
        _file = FileArgument("A system file with its members' models, or records that include systems.");
        _mission = Option<double?>("--mission-days", "Overrides the length of the mission.", "days");
        (_selection, _json) = (new SelectionArguments(this), JsonOption());
    }

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        InvalidInputException.ThrowUnless(_mission() is null or (> 0 and < 1e15), "--mission-days must be above 0");
        using var file = InputFile.Open(_file());
        var options = _selection.Options() with { Diagnostics = false };
        var described = SystemFile.TryRead(file);
        var fleet = FleetSnapshot.Of(
            described?.Systems ?? (IEnumerable<Contracts.Records.FieldRecord>)RecordFile.ReadAll(file),
            DateTime.UtcNow,
            PipelineOptions.From(Settings.Load()).History
        );
        if (fleet.Systems.Count == 0)
        {
            throw file.Error("describes no system");
        }

        var (analysis, members) = (
            new SystemAnalysis(fleet.Systems, [.. described?.Components.Keys ?? fleet.Components.Keys]),
            new Dictionary<string, SystemMember>()
        );
        var reports = fleet
            .Systems.Values.Select(system =>
                analysis.Run(system with { MissionDays = _mission() ?? system.MissionDays }, name =>
                    members.GetValueOrDefault(name) ?? (members[name] = Member(name))
                )
            )
            .ToList();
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
            reports.ForEach(report => Print(SystemTables.Headline(report), [], [SystemTables.Members(report)]));
        }

        Output.Warnings(reports.SelectMany(report => report.Warnings));
        return Task.FromResult(0);

        SystemMember Member(string name)
        {
            if (fleet.History(name) is { } history)
            {
                return new SystemMember(
                    Fitted(name, history.Lifetimes, history.Adapt(options)),
                    SystemAnalysis.UsagePerDay(history)
                );
            }

            var (model, lifetimes, families, usagePerDay) = described!.Components[name];
            return new SystemMember(
                model is not null
                    ? ModelEnsemble.Known(model.ToDistribution())
                    : Fitted(
                        name,
                        ForecastCommand.ReadBeside(_file(), lifetimes!),
                        families is null ? options : options with { Candidates = Families.Resolve(families) }
                    ),
                usagePerDay
            );
        }

        ModelEnsemble Fitted(string name, Statistics.Data.LifeData data, SelectionOptions settings)
        {
            var (report, ensemble) = ModelSelector.Select(data, settings, cancellation: cancellation);
            Output.Warnings(report.Warnings.Select(warning => $"{name}: {warning}"));
            return ensemble ?? throw new InvalidInputException($"member '{name}' has no lifetimes and no prior");
        }
    }
}
