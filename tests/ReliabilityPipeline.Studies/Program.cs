using System.Diagnostics;
using ReliabilityPipeline.Studies.Accuracy;
using ReliabilityPipeline.Studies.Production;
using ReliabilityPipeline.Studies.Speed;

// Each study prints Markdown. The optional number overrides its size; the optional word picks its settings by name.
var studies = new Dictionary<string, (int Size, Func<int, string, Task> Run)>
{
    ["calibration"] = (1000, Sync(CalibrationStudy.Run)),
    ["ks-size"] = (1000, Sync((size, _) => SelectionStudies.KolmogorovSmirnovSize(size))),
    ["brm"] = (200, Sync((size, _) => BrmStudy.Run(size))),
    ["eic-noise"] = (30, Sync((size, _) => SelectionStudies.EicNoise(size))),
    ["drift"] = (1000, Sync(DriftStudy.Run)),
    ["warranty"] = (100, Sync((size, _) => WarrantyStudy.Run(size))),
    ["wear"] = (500, Sync((size, _) => WearStudies.Run(size))),
    ["e-bayes"] = (1000, Sync((size, _) => EBayesStudy.Run(size))),
    ["fit-speed"] = (1_000_000, Sync((size, _) => FitSpeed.Run(size))),
    ["forecast-speed"] = (1_000_000, Sync((size, _) => ForecastSpeed.Run(size))),
    ["wear-speed"] = (50, Sync((size, _) => WearSpeed.Run(size))),
    ["faults"] = (108, FaultStudy.RunAsync),
    ["ingest-speed"] = (300_000, (size, _) => IngestSpeed.RunAsync(size)),
    ["latency"] = (60, (size, _) => PipelineSpeed.LatencyAsync(size)),
    ["scale"] = (100_000, PipelineSpeed.ScaleAsync),
    ["workers"] = (8, (size, _) => PipelineSpeed.WorkersAsync(size)),
};
if (args.Length == 0 || !studies.TryGetValue(args[0], out var study))
{
    Console.Error.WriteLine($"usage: STUDY [SIZE] [SETTING], where STUDY is one of {string.Join(", ", studies.Keys)}");
    return 2;
}

var clock = Stopwatch.StartNew();
await study.Run(args.Length > 1 ? int.Parse(args[1]) : study.Size, args.Length > 2 ? args[2] : "");
Console.WriteLine($"\n{args[0]} took {clock.Elapsed.TotalSeconds:0} s on {Environment.ProcessorCount} cores.");
return 0;

static Func<int, string, Task> Sync(Action<int, string> run) => (size, setting) => Task.Run(() => run(size, setting));
