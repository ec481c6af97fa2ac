using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Pages.ReportFiles;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>Fits wear models to a file of inspections.</summary>
internal sealed class DegradationCommand : CommandBase
{
    private readonly Func<string> _file;
    private readonly Func<string[]?> _shapes;
    private readonly Func<string[]?> _thresholds;
    private readonly Func<string[]?> _columns;
    private readonly Func<double?> _horizon;
    private readonly Func<double[]?> _times;
    private readonly Func<bool> _freeScale;
    private readonly Func<int?> _bootstrap;
    private readonly Func<long?> _seed;
    private readonly Func<bool> _json;
    private readonly Func<string?> _report;
    private readonly ReadingOptions _reading;

    public DegradationCommand(Shell shell)
        : base(
            shell,
            "degradation",
            "Fits wear models to a file of inspections (unit,time,<characteristic>…), "
                + "and predicts each part's remaining life.",
            "degradation examples/wear.csv",
            "degradation examples/wear.csv --thresholds 9,7 --horizon 2 --report wear.html"
        )
    {
        var shapeNames = string.Join(", ", WearShapes.All.Select(shapes => shapes.Name));

        _file = FileArgument("The inspections.");
        _shapes = List<string>("--shapes", $"Common and individual shape: {shapeNames}. All by default.");
        _thresholds = List<string>(
            "--thresholds",
            "The wear at failure: one for each characteristic in order, or name=value for some."
        );
        _columns = List<string>("--characteristics", "The columns of wear; by default all other columns of numbers.");
        _horizon = Option<double?>(
            "--horizon",
            "The further time over which to rank the parts; by default a tenth of the last inspection time.",
            "time"
        );
        _times = List<double>("--at", "Times at which to give a new part's chance of failure.");
        _freeScale = Option<bool>(
            "--free-scale",
            "Estimate β₀, which the paper fixes at 1, so that the units of time and wear do not matter."
        );
        _bootstrap = Option<int?>("--bootstrap", "The number of resamples, 200 by default; 0 for none.", "n");
        _seed = Option<long?>("--seed", "The same seed gives the same result.", "n");
        _json = JsonOption();
        _report = ReportOption();
        _reading = new ReadingOptions(this);
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var data = _reading.Read(_file(), null, file => InspectionFile.Read(file, _columns()), out var understanding);
        var inspections = data.Paths.Sum(unit => unit.Readings.Count);
        var summary = $"{data.Paths.Count} units, {inspections} inspections";
        if (_reading.DryRun())
        {
            return _reading.ShowDryRun(understanding, summary, _json());
        }

        Output.Note($"{_file()}: {summary} of {string.Join(", ", data.Characteristics)}");
        var wear = Analyse(data, ChosenOptions(data), cancellation);
        if (_report() is { } path)
        {
            await WriteReportAsync(path, Reports.Wear(Path.GetFileName(_file()), wear), cancellation);
        }

        if (_json())
        {
            Output.Json(wear);
        }
        else
        {
            Print(WearTables.Headline(wear), ChancesAskedFor(wear), [.. WearTables.Fit(wear), WearTables.Parts(wear)]);
        }

        Output.Warnings(wear.Warnings);
        return ExitCodes.Success;
    }

    private DegradationOptions ChosenOptions(WearData data)
    {
        const string rule = "--horizon must be above 0, and --at times 0 or more";
        InvalidInputException.ThrowUnless(_horizon() is null or > 0, rule);
        var times = _times() ?? [];
        InvalidInputException.ThrowUnless(times.All(time => time >= 0), rule);

        var defaults = new DegradationOptions();
        return defaults with
        {
            Shapes = _shapes() is { Length: > 0 } names ? WearShapes.Resolve(names) : WearShapes.All,
            Thresholds = Thresholds(data),
            FreeScale = _freeScale(),
            Times = times,
            Bootstrap = _bootstrap() ?? defaults.Bootstrap,
            Seed = _seed() ?? defaults.Seed,
        };
    }

    private DegradationReport Analyse(WearData data, DegradationOptions options, CancellationToken cancellation)
    {
        using var progress = Output.Progress();
        var (wear, predictor) = DegradationAnalysis.Run(data, options, progress, cancellation);

        var horizon = _horizon() ?? data.LastTime / 10;
        var parts = predictor is null ? [] : Workers.Map(data.Paths.Count, Predict, cancellation);
        return wear with { Parts = PartOutlook.Ranked(parts) };

        PartOutlook Predict(int unit)
        {
            var condition = PartCondition.AtLastReading(data.Paths[unit], data.Characteristics.Count);
            return predictor.Predict(condition, horizon);
        }
    }

    private IEnumerable<string> ChancesAskedFor(DegradationReport wear)
    {
        if (_times() is null || wear.FailureTime?.Cdf is not { } points)
        {
            return [];
        }

        return points.Select(point =>
            $"A new part fails by {Figures.Number(point.Age)} with a chance of {point.Cdf:G6}."
        );
    }

    private double[]? Thresholds(WearData data)
    {
        if (_thresholds() is not { } entries)
        {
            return null;
        }

        var areNamed = entries.All(entry => entry.Contains('=', StringComparison.Ordinal));
        return areNamed ? NamedThresholds(entries, data.Characteristics) : [.. entries.Select(ParseThreshold)];
    }

    /// <summary>A characteristic that is not named never fails a part.</summary>
    private static double[] NamedThresholds(string[] entries, IReadOnlyList<string> characteristics)
    {
        var byName = new Dictionary<string, double>(StringComparer.OrdinalIgnoreCase);
        foreach (var entry in entries)
        {
            var sides = entry.Split('=', 2, StringSplitOptions.TrimEntries);
            byName[sides[0]] = ParseThreshold(sides[1]);
        }

        if (byName.Keys.Except(characteristics, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException(
                $"--thresholds names '{unknown}', but the characteristics are {string.Join(", ", characteristics)}"
            );
        }

        return [.. characteristics.Select(name => byName.GetValueOrDefault(name, double.PositiveInfinity))];
    }

    private static double ParseThreshold(string text) =>
        double.TryParse(text, out var value)
            ? value
            : throw new InvalidInputException($"--thresholds: '{text}' is not a number");
}
