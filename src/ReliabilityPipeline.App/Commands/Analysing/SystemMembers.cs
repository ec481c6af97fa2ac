using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>The models of a file's components. Each is fitted once, when a diagram first needs it.</summary>
/// <param name="described">Null for a file of records, whose components are in <paramref name="fleet"/>.</param>
internal sealed class SystemMembers(
    Shell shell,
    string path,
    SystemFile? described,
    FleetSnapshot fleet,
    SelectionOptions options,
    CancellationToken cancellation
)
{
    private readonly Dictionary<string, SystemMember> _known = [];

    public IEnumerable<string> Names => described?.Components.Keys ?? fleet.Components.Keys;

    public SystemMember Get(string name)
    {
        if (!_known.TryGetValue(name, out var member))
        {
            member = fleet.History(name) is { } history ? FromHistory(name, history) : FromDescription(name);
            _known[name] = member;
        }

        return member;
    }

    private SystemMember FromHistory(string name, ComponentHistory history)
    {
        var models = Fit(name, history.Lifetimes, history.Adapt(options));
        return new SystemMember(models, SystemAnalysis.UsagePerDay(history));
    }

    private SystemMember FromDescription(string name)
    {
        var member = described!.Components[name];
        if (member.Model is not null)
        {
            return new SystemMember(ModelEnsemble.Known(member.Model.ToDistribution()), member.UsagePerDay);
        }

        var lifetimes = ReferredLifetimes.Read(shell, path, member.Lifetimes!);
        var selection = member.Families is null
            ? options
            : options with
            {
                Candidates = Families.Resolve(member.Families),
            };
        return new SystemMember(Fit(name, lifetimes, selection), member.UsagePerDay);
    }

    private ModelEnsemble Fit(string name, LifeData lifetimes, SelectionOptions selection)
    {
        var (report, ensemble) = ModelSelector.Select(lifetimes, selection, cancellation: cancellation);
        new Output(shell).Warnings(report.Warnings.Select(warning => $"{name}: {warning}"));
        return ensemble ?? throw new InvalidInputException($"member '{name}' has no lifetimes and no prior");
    }
}
