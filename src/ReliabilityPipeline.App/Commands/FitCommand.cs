using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.App.Pages;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Commands;

internal sealed class FitCommand : CommandBase
{
    private const int MaxGroups = 50;
    private readonly Func<string> _file;
    private readonly SelectionArguments _selection;
    private readonly FileOptions _reading;
    private readonly Func<string?> _by,
        _mode,
        _component,
        _report;
    private readonly Func<double[]?> _ages,
        _bLives,
        _breakpoints,
        _hyperprior;
    private readonly Func<double?> _confidence,
        _maxLife,
        _gamma;
    private readonly Func<int?> _stopAt,
        _parts;
    private readonly Func<Estimator> _estimator;
    private readonly Func<bool> _json;

    public FitCommand()
        : base(
            "fit",
            "Fits and ranks life models on a file of lifetimes: time[,event][,entry][,count] or lower,upper[,entry][,count].",
            "fit examples/mtbf-50.csv",
            "fit lives.xlsx --families weibull,lognormal --at 20000 --by supplier",
            "fit examples/towels-25.csv --families kumaraswamy --max-life 15 --gamma 2 --stop-at-failure 20 --at 10"
        )
    {
        (_file, _selection) = (FileArgument("The lifetimes."), new SelectionArguments(this));
        _by = Option<string>("--by", "Also fit each value of this column, and test whether they differ.", "column");
        _mode = Option<string>("--mode", "The column of known failure causes, for competing risks.", "column");
        _component = Option<string>("--component", "Only the rows of this component.", "name");
        _ages = List<double>("--at", "Ages at which to give reliability, hazard and remaining life.");
        _bLives = List<double>("--b-lives", "Percentages failed; by default 1,5,10,50.");
        _confidence = Option<double?>("--confidence", "Of the bounds; 0.95 by default.", "level");
        _breakpoints = List<double>(
            "--breakpoints",
            "The edges of the migration intervals; found from the data by default."
        );
        _estimator = Option<Estimator>(
            "--estimator",
            "For the two-mode Weibull models. Auto is BRM from 70% censoring."
        );
        _maxLife = Option<double?>(
            "--max-life",
            "No unit outlives this; admits the Kumaraswamy model and its E-Bayes estimates.",
            "age"
        );
        _gamma = Option<double?>("--gamma", "The Kumaraswamy γ, if known.", "value");
        _parts = Option<int?>("--parts", "Parts in the E-Bayes series and parallel systems; 3 by default.", "n");
        _hyperprior = List<double>("--hyperprior", "a,b,c for the Bayes and E-Bayes estimates; by default 0.5,1,2.");
        _stopAt = Option<int?>(
            "--stop-at-failure",
            "Type II censoring: treat the test as stopped at this failure.",
            "r"
        );
        (_json, _report, _reading) = (JsonOption(), ReportOption(), new FileOptions(this));
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var options = Settings();
        var rows = _reading.Read(
            _file(),
            _component(),
            file => LifetimeFile.ReadRows(file, _mode(), _by()),
            out var understanding
        );
        var data = Sample(rows.Select(row => row.Life));
        if (_reading.DryRun())
        {
            return FileOptions.ShowDryRun(
                understanding,
                $"{rows.Count} rows: {data.Units} units, {data.Failures} failures",
                _json()
            );
        }

        var groups = _by() is null
            ? []
            : rows.GroupBy(row => row.Group)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group => (group.Key, Data: Sample(group.Select(row => row.Life))))
                .ToList();
        InvalidInputException.ThrowUnless(
            groups.Count <= MaxGroups,
            $"column '{_by()}' has {groups.Count} values, and --by takes at most {MaxGroups}"
        );

        FitResult result;
        using (var progress = new ProgressLine())
        {
            result = new FitResult(ModelSelector.Rank(data, options, progress, cancellation))
            {
                Groups = _by() is null
                    ? null
                    :
                    [
                        .. groups.Select(group => new FitResult(
                            ModelSelector.Rank(group.Data, options, progress, cancellation)
                        )
                        {
                            Group = group.Key,
                        }),
                    ],
                GroupTest = _by() is null ? null : GroupComparison.Of([.. groups.Select(group => group.Data)]),
            };
        }

        if (_report() is { } path)
        {
            await Reports.WriteAsync(
                path,
                Reports.Fit(Path.GetFileName(_file()), result, GroupTables(result)),
                cancellation
            );
        }

        if (_json())
        {
            Output.Json(result);
        }
        else
        {
            Print(
                ModelTables.Headline(result),
                ModelTables.Remarks(result),
                [.. ModelTables.All(result), .. GroupTables(result)]
            );
        }

        Output.Warnings(
            result.Warnings.Concat(
                (result.Groups ?? []).SelectMany(group => group.Warnings.Select(warning => $"{group.Group}: {warning}"))
            )
        );
        return 0;
    }

    private static IEnumerable<TextTable> GroupTables(FitResult result) =>
        result.GroupTest is not { } test
            ? []
            :
            [
                new TextTable(
                    $"By group: {test.Differ switch { null => "they cannot be compared", true => "they differ", false => "no difference shows" }} "
                        + $"(log-rank p = {Figures.Number(test.LogRank?.PValue)}, {test.Family} likelihood-ratio p = {Figures.Number(test.LikelihoodRatio?.PValue)})",
                    ["Group", "Units", "Failures", "Selected", "Parameters", "B10"],
                    result.Groups!.Select(group =>
                        new[]
                        {
                            group.Group!,
                            Figures.Number(group.Units),
                            Figures.Number(group.Failures),
                            group.Selected is null ? Figures.None : group.Models[0].Label,
                            Figures.Parameters(group.Models[0].Parameters),
                            Figures.Number(group.Life?.BLives.FirstOrDefault(b => b.Percent == 10)?.Life.Estimate),
                        }
                    )
                ),
            ];

    private LifeData Sample(IEnumerable<Lifetime> rows) =>
        _stopAt() is { } failures ? new LifeData(rows).StoppedAtFailure(failures) : new LifeData(rows);

    private SelectionOptions Settings()
    {
        var options = _selection.Options(_maxLife(), _gamma());
        var eBayes = _hyperprior() switch
        {
            null => options.EBayes,
            [var a, var b, var c] => new EBayesOptions(A: a, B: b, C: c),
            _ => throw new InvalidInputException("--hyperprior takes three numbers: a,b,c"),
        };
        return options with
        {
            Ages = _ages() ?? options.Ages,
            BLives = _bLives() ?? options.BLives,
            Confidence = _confidence() ?? options.Confidence,
            Breakpoints = _breakpoints(),
            Estimator = _estimator(),
            EBayes = eBayes with { Parts = _parts() ?? eBayes.Parts },
        };
    }

    private sealed record FitResult : ModelReport
    {
        [SetsRequiredMembers]
        public FitResult(ModelReport report)
            : base(report) { }

        public string? Group { get; init; }

        public IReadOnlyList<FitResult>? Groups { get; init; }

        public GroupComparison? GroupTest { get; init; }
    }
}
