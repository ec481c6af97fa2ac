using ReliabilityPipeline.App.Pages;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.App.Commands;

internal sealed class DegradationCommand : CommandBase
{
    private readonly Func<string> _file;
    private readonly Func<string[]?> _shapes,
        _thresholds,
        _columns;
    private readonly Func<double[]?> _times;
    private readonly Func<double?> _horizon;
    private readonly Func<int?> _bootstrap;
    private readonly Func<long?> _seed;
    private readonly Func<bool> _freeScale,
        _json;
    private readonly Func<string?> _report;
    private readonly FileOptions _reading;

    public DegradationCommand()
        : base(
            "degradation",
            "Fits wear models to a file of inspections (unit,time,<characteristic>…), and predicts each part's remaining life.",
            "degradation examples/wear.csv",
            "degradation examples/wear.csv --thresholds 9,7 --horizon 2 --report wear.html"
        )
    {
        _file = FileArgument("The inspections.");
        _shapes = List<string>(
            "--shapes",
            $"Common and individual shape: {string.Join(", ", WearShapes.All.Select(shapes => shapes.Name))}. All by default."
        );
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
        (_json, _report, _reading) = (JsonOption(), ReportOption(), new FileOptions(this));
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var data = _reading.Read(_file(), null, file => WearFile.Read(file, _columns()), out var understanding);
        if (_reading.DryRun())
        {
            return FileOptions.ShowDryRun(
                understanding,
                $"{data.Paths.Count} units, {data.Paths.Sum(path => path.Readings.Count)} inspections",
                _json()
            );
        }

        InvalidInputException.ThrowUnless(
            _horizon() is null or > 0 && (_times() ?? []).All(time => time >= 0),
            "--horizon must be above 0, and --at times 0 or more"
        );
        var options = new DegradationOptions
        {
            Shapes = _shapes() is [_, ..] names ? WearShapes.Resolve(names) : WearShapes.All,
            Thresholds = Thresholds(data),
            FreeScale = _freeScale(),
            Times = _times() ?? [],
        };
        DegradationReport wear;
        using (var progress = new ProgressLine())
        {
            (wear, var predictor) = DegradationAnalysis.Run(
                data,
                options with
                {
                    Bootstrap = _bootstrap() ?? options.Bootstrap,
                    Seed = _seed() ?? options.Seed,
                },
                progress,
                cancellation
            );
            var horizon = _horizon() ?? data.LastTime / 10;
            var parts = predictor is null
                ? []
                : Workers.Map(
                    data.Paths.Count,
                    i =>
                        predictor.Predict(
                            PartCondition.AtLastReading(data.Paths[i], data.Characteristics.Count),
                            horizon
                        ),
                    cancellation
                );
            wear = wear with { Parts = PartOutlook.Ranked(parts) };
        }

        if (_report() is { } path)
        {
            await Reports.WriteAsync(path, Reports.Wear(Path.GetFileName(_file()), wear), cancellation);
        }

        var chances = (_times() is null ? [] : wear.FailureTime?.Cdf ?? []).Select(point =>
            $"A new part fails by {Figures.Number(point.Age)} with a chance of {point.Cdf:G6}."
        );
        if (_json())
        {
            Output.Json(wear);
        }
        else
        {
            Print(WearTables.Headline(wear), chances, [.. WearTables.Fit(wear), WearTables.Parts(wear)]);
        }

        Output.Warnings(wear.Warnings);
        return 0;
    }

    private double[]? Thresholds(WearData data)
    {
        if (_thresholds() is not { } entries)
        {
            return null;
        }

        static double Value(string text) =>
            double.TryParse(text, out var value)
                ? value
                : throw new InvalidInputException($"--thresholds: '{text}' is not a number");
        if (!entries.All(entry => entry.Contains('=', StringComparison.Ordinal)))
        {
            return [.. entries.Select(Value)];
        }

        var named = entries
            .Select(entry => entry.Split('=', 2, StringSplitOptions.TrimEntries))
            .ToLookup(pair => pair[0], pair => Value(pair[1]), StringComparer.OrdinalIgnoreCase);
        return
            named.FirstOrDefault(group => !data.Characteristics.Contains(group.Key, StringComparer.OrdinalIgnoreCase))
                is { } unknown
            ? throw new InvalidInputException(
                $"--thresholds names '{unknown.Key}', but the characteristics are {string.Join(", ", data.Characteristics)}"
            )
            : [.. data.Characteristics.Select(name => named[name].LastOrDefault(double.PositiveInfinity))];
    }
}
