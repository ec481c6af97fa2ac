using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Pages.ReportFiles;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Layouts.Lifetimes;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>Regresses life on other columns of a file of lifetimes.</summary>
internal sealed class RegressCommand : CommandBase
{
    private readonly Func<string> _file;
    private readonly Func<string[]?> _covariates;
    private readonly Func<string[]?> _categorical;
    private readonly Func<string[]?> _arrhenius;
    private readonly Func<string[]?> _inversePower;
    private readonly Func<string[]?> _families;
    private readonly Func<string[]?> _given;
    private readonly Func<double[]?> _bLives;
    private readonly Func<double?> _confidence;
    private readonly EventWords _events;
    private readonly Func<string?> _component;
    private readonly Func<bool> _json;
    private readonly Func<string?> _report;
    private readonly ReadingOptions _reading;

    public RegressCommand(Shell shell)
        : base(
            shell,
            "regress",
            "Tells how life depends on other columns of a file of lifetimes, "
                + "by accelerated-life regression and by Cox's model.",
            "regress examples/stress-test.csv --covariates temperature,volts,supplier",
            "regress examples/stress-test.csv --arrhenius temperature --inverse-power volts --covariates supplier "
                + "--given temperature=60,volts=12 --report stress.html"
        )
    {
        _file = FileArgument("The lifetimes, as for fit, with a column for each covariate.");
        _covariates = List<string>(
            "--covariates",
            "The columns. One of numbers is a quantity, and one of text a class."
        );
        _categorical = List<string>("--categorical", "Columns that are classes although they hold numbers.");
        _arrhenius = List<string>("--arrhenius", "Columns of temperature in °C; the coefficient is in eV.");
        _inversePower = List<string>("--inverse-power", "Columns of a stress whose power life follows.");
        _families = List<string>(
            "--families",
            $"{string.Join(", ", RegressionOptions.KnownFamilies)}. All by default."
        );
        _given = Option<string[]>(
            "--given",
            "A unit whose life is wanted; may be repeated. What is left out takes its median or commonest value.",
            "a=1,b=x"
        );
        _bLives = List<double>("--b-lives", "Percentages failed; by default 1,10,50.");
        _confidence = Option<double?>("--confidence", "Of the bounds; 0.95 by default.", "level");
        _events = new EventWords(this);
        _component = Option<string>("--component", "Only the rows of this component.", "name");
        _json = JsonOption();
        _report = ReportOption();
        _reading = new ReadingOptions(this);
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var columns = Columns();
        var options = ChosenOptions();
        var choices = _events.AddTo(new LifetimeChoices());
        var sample = _reading.Read(
            _file(),
            _component(),
            file => CovariateFile.Read(file, columns, choices),
            out var reading
        );
        Output.Note(sample.Statement);
        if (_reading.DryRun())
        {
            var summary =
                $"{sample.Lives.Rows.Count} rows: {sample.Lives.Units} units, {sample.Lives.Failures} failures";
            return _reading.ShowDryRun(reading, summary, _json());
        }

        var result = LifeRegression.Fit(sample.Lives, sample.Covariates, options, cancellation);
        if (_report() is { } path)
        {
            await WriteReportAsync(path, Reports.Regression(Path.GetFileName(_file()), result), cancellation);
        }

        if (_json())
        {
            Output.Json(result);
        }
        else
        {
            Print(RegressionTables.Headline(result), RegressionTables.Remarks(result), RegressionTables.All(result));
        }

        Output.Warnings(result.Warnings);
        return ExitCodes.Success;
    }

    /// <summary>A column that is given a treatment need not be listed among the covariates too.</summary>
    private List<CovariateColumn> Columns()
    {
        List<CovariateColumn> treated =
        [
            .. _arrhenius()?.Select(heading => new CovariateColumn(heading, Stress.Arrhenius)) ?? [],
            .. _inversePower()?.Select(heading => new CovariateColumn(heading, Stress.InversePower)) ?? [],
            .. _categorical()?.Select(heading => new CovariateColumn(heading, IsCategorical: true)) ?? [],
        ];
        var twice = treated.CountBy(column => column.Heading).FirstOrDefault(count => count.Value > 1).Key;
        InvalidInputException.ThrowUnless(twice is null, $"column '{twice}' is given two treatments");

        var headings = (_covariates() ?? []).Union(treated.Select(column => column.Heading)).ToList();
        InvalidInputException.ThrowUnless(headings.Count > 0, "name the columns to regress on with --covariates a,b");
        return headings.ConvertAll(heading => treated.Find(column => column.Heading == heading) ?? new(heading));
    }

    private RegressionOptions ChosenOptions()
    {
        var usual = new RegressionOptions();
        return usual with
        {
            Families = _families() ?? usual.Families,
            Given = [.. _given()?.Select(Unit) ?? []],
            BLives = _bLives() ?? usual.BLives,
            Confidence = _confidence() ?? usual.Confidence,
        };
    }

    private static Dictionary<string, string> Unit(string text)
    {
        var values = new Dictionary<string, string>();
        foreach (var assignment in text.Split(','))
        {
            var sides = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
            InvalidInputException.ThrowUnless(sides.Length == 2, $"--given: '{assignment}' is not COLUMN=VALUE");
            InvalidInputException.ThrowUnless(values.TryAdd(sides[0], sides[1]), $"--given names '{sides[0]}' twice");
        }

        return values;
    }
}
