using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Pages.ReportFiles;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts.Lifetimes;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>Fits and ranks life models on a file of lifetimes, as a whole and by group.</summary>
internal sealed class FitCommand : CommandBase
{
    /// <summary>Each group costs a whole ranking, and a column with more values is likely the wrong one.</summary>
    private const int MaxGroups = 50;

    private readonly Func<string> _file;
    private readonly SelectionArguments _selection;
    private readonly Func<string?> _by;
    private readonly Func<string?> _mode;
    private readonly EventWords _events;
    private readonly Func<string?> _component;
    private readonly Func<double[]?> _ages;
    private readonly Func<double[]?> _bLives;
    private readonly Func<double?> _confidence;
    private readonly Func<double[]?> _breakpoints;
    private readonly Func<Estimator> _estimator;
    private readonly Func<double?> _maxLife;
    private readonly Func<double?> _gamma;
    private readonly Func<int?> _parts;
    private readonly Func<double[]?> _hyperprior;
    private readonly Func<int?> _stopAt;
    private readonly Func<bool> _json;
    private readonly Func<string?> _report;
    private readonly ReadingOptions _reading;

    public FitCommand(Shell shell)
        : base(
            shell,
            "fit",
            "Fits and ranks life models on a file of lifetimes: "
                + "time[,event][,entry][,count] or lower,upper[,entry][,count].",
            "fit examples/mtbf-50.csv",
            "fit lives.xlsx --families weibull,lognormal --at 20000 --by supplier",
            "fit examples/towels-25.csv --families kumaraswamy --max-life 15 --gamma 2 --stop-at-failure 20 --at 10"
        )
    {
        _file = FileArgument("The lifetimes.");
        _selection = new SelectionArguments(this);
        _by = Option<string>("--by", "Also fit each value of this column, and test whether they differ.", "column");
        _mode = Option<string>("--mode", "The column of known failure causes, for competing risks.", "column");
        _events = new EventWords(this);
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
        _json = JsonOption();
        _report = ReportOption();
        _reading = new ReadingOptions(this);
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var options = ChosenOptions();
        var (rows, deadOnArrival, statement) = _reading.Read(_file(), _component(), ReadRows, out var understanding);
        Output.Note(statement);

        var data = Sample(rows);
        if (_reading.DryRun())
        {
            var summary = $"{rows.Count} rows: {data.Units} units, {data.Failures} failures";
            return _reading.ShowDryRun(understanding, summary, _json());
        }

        var groups = _by() is null ? null : Groups(rows);
        var result = Fit(data, groups, options, cancellation) with { DeadOnArrival = deadOnArrival };
        if (_report() is { } path)
        {
            var report = Reports.Fit(Path.GetFileName(_file()), result, GroupTables(result));
            await WriteReportAsync(path, report, cancellation);
        }

        Show(result);
        return ExitCodes.Success;
    }

    private SelectionOptions ChosenOptions()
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

    private LifetimeReading ReadRows(InputFile file) =>
        LifetimeFile.ReadRows(file, _events.AddTo(new LifetimeChoices(_mode(), _by())));

    private LifeData Sample(IEnumerable<LifeWithGroup> rows)
    {
        var data = new LifeData(rows.Select(row => row.Life));
        return _stopAt() is { } failures ? data.StoppedAtFailure(failures) : data;
    }

    private List<GroupSample> Groups(List<LifeWithGroup> rows)
    {
        var groups = rows.GroupBy(row => row.Group)
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => new GroupSample(group.Key, Sample(group)))
            .ToList();
        InvalidInputException.ThrowUnless(
            groups.Count <= MaxGroups,
            $"column '{_by()}' has {groups.Count} values, and --by takes at most {MaxGroups}"
        );
        return groups;
    }

    private FitResult Fit(
        LifeData data,
        List<GroupSample>? groups,
        SelectionOptions options,
        CancellationToken cancellation
    )
    {
        using var progress = Output.Progress();
        var whole = Rank(data);
        if (groups is null)
        {
            return whole;
        }

        var byGroup = groups.ConvertAll(group => Rank(group.Data) with { Group = group.Name });
        var test = GroupComparison.Of([.. groups.Select(group => group.Data)]);
        return whole with { Groups = byGroup, GroupTest = test };

        FitResult Rank(LifeData sample) => new(ModelSelector.Rank(sample, options, progress, cancellation));
    }

    private void Show(FitResult result)
    {
        if (_json())
        {
            Output.Json(result);
        }
        else
        {
            TextTable[] tables = [.. ModelTables.All(result), .. GroupTables(result)];
            Print(ModelTables.Headline(result), ModelTables.Remarks(result), tables);
        }

        Output.Warnings(result.Warnings);
        foreach (var group in result.Groups ?? [])
        {
            Output.Warnings(group.Warnings.Select(warning => $"{group.Group}: {warning}"));
        }
    }

    private static IEnumerable<TextTable> GroupTables(FitResult result)
    {
        if (result.GroupTest is not { } test)
        {
            return [];
        }

        var verdict = test.Differ switch
        {
            null => "they cannot be compared",
            true => "they differ",
            false => "no difference shows",
        };
        var logRank = $"log-rank p = {Figures.Number(test.LogRank?.PValue)}";
        var likelihoodRatio = $"{test.Family} likelihood-ratio p = {Figures.Number(test.LikelihoodRatio?.PValue)}";
        var title = $"By group: {verdict} ({logRank}, {likelihoodRatio})";

        string[] headings = ["Group", "Units", "Failures", "Selected", "Parameters", "B10"];
        return [new TextTable(title, headings, result.Groups!.Select(GroupRow))];
    }

    private static string[] GroupRow(FitResult group)
    {
        var best = group.Models[0];
        var b10 = group.Life?.BLives.FirstOrDefault(bLife => bLife.Percent == 10);
        return
        [
            group.Group!,
            Figures.Number(group.Units),
            Figures.Number(group.Failures),
            group.Selected is null ? Figures.None : best.Label,
            Figures.Parameters(best.Parameters),
            Figures.Number(b10?.Life.Estimate),
        ];
    }

    private sealed record GroupSample(string Name, LifeData Data);

    /// <summary>A ranking, with what <c>--by</c> adds to it.</summary>
    private sealed record FitResult : ModelReport
    {
        [SetsRequiredMembers]
        public FitResult(ModelReport report)
            : base(report) { }

        /// <summary>The units of the whole file that failed at age 0, and are left out of the models.</summary>
        public double? DeadOnArrival { get; init; }

        public string? Group { get; init; }

        public IReadOnlyList<FitResult>? Groups { get; init; }

        public GroupComparison? GroupTest { get; init; }
    }
}
