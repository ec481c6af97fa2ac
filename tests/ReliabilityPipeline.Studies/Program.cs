using System.Diagnostics;
using ReliabilityPipeline.Studies;
using ReliabilityPipeline.Studies.Accuracy;
using ReliabilityPipeline.Studies.Planning;
using ReliabilityPipeline.Studies.Production;
using ReliabilityPipeline.Studies.Speed;
using ReliabilityPipeline.TestBed.Faults;

// Each study prints Markdown. The optional number overrides its size; the optional word picks its settings by name.
var studies = new Dictionary<string, Study>
{
    ["real-demand"] = Study.Sync(defaultSize: 24, RealDemandStudy.Run),
    ["calibration"] = Study.Sync(defaultSize: 1000, CalibrationStudy.Run),
    ["coverage"] = Study.Sync(200, CoverageStudy.Run),
    ["ks-size"] = Study.Sync(defaultSize: 1000, GoodnessSizeStudy.Run),
    ["brm"] = Study.Sync(defaultSize: 200, BrmStudy.Run),
    ["optimism"] = Study.Sync(defaultSize: 300, OptimismStudy.Run),
    ["selection"] = Study.Sync(defaultSize: 50, SelectionStudy.Run),
    ["eic-noise"] = Study.Sync(defaultSize: 30, EicNoiseStudy.Run),
    ["repairs"] = Study.Sync(defaultSize: 100, RepairsStudy.Run),
    ["drift"] = Study.Sync(defaultSize: 200, DriftStudy.Run),
    ["early-warning"] = Study.Sync(defaultSize: 20, EarlyWarningStudy.Run),
    ["warranty"] = Study.Sync(defaultSize: 100, WarrantyStudy.Run),
    ["reserve"] = Study.Sync(defaultSize: 60, ReserveStudy.Run),
    ["wear"] = Study.Sync(defaultSize: 500, WearStudies.Run),
    ["e-bayes"] = Study.Sync(defaultSize: 1000, EBayesStudy.Run),
    ["plan-search"] = Study.Sync(defaultSize: 500, PlanSearchStudy.Run),
    ["plan-echelons"] = Study.Sync(defaultSize: 12_000, EchelonStudy.Run),
    ["plan-ordering"] = Study.Sync(defaultSize: 4, OrderingStudy.Run),
    ["plan-catalogue"] = Study.Async(defaultSize: 2000, PlanCatalogueStudy.RunAsync),
    ["fit-speed"] = Study.Sync(defaultSize: 1_000_000, FitSpeed.Run),
    ["command-speed"] = Study.Sync(defaultSize: 1_000_000, CommandSpeed.Run),
    ["forecast-speed"] = Study.Sync(defaultSize: 1_000_000, ForecastSpeed.Run),
    ["wear-speed"] = Study.Sync(defaultSize: 50, WearSpeed.Run),
    ["faults"] = Study.Async(defaultSize: 3 * FaultCampaign.Round, FaultStudy.RunAsync),
    ["fixture"] = Study.Async(defaultSize: 2, FixtureWriter.RunAsync),
    ["fuzz"] = Study.Async(defaultSize: 50_000, FuzzStudy.RunAsync),
    ["ingest-speed"] = Study.Async(defaultSize: 300_000, IngestSpeed.RunAsync),
    ["latency"] = Study.Async(defaultSize: 60, LatencyStudy.RunAsync),
    ["scale"] = Study.Async(defaultSize: 1_000_000, ScaleStudy.RunAsync),
    ["daily-cost"] = Study.Async(defaultSize: 1000, DailyCostStudy.RunAsync),
    ["sampling"] = Study.Sync(defaultSize: 200_000, SamplingStudy.Run),
};

if (args.Length == 0 || !studies.TryGetValue(args[0], out var study))
{
    Console.Error.WriteLine($"usage: STUDY [SIZE] [SETTING], where STUDY is one of {string.Join(", ", studies.Keys)}");
    return 2;
}

var size = args.Length > 1 ? int.Parse(args[1]) : study.DefaultSize;
var setting = args.Length > 2 ? args[2] : "";

var clock = Stopwatch.StartNew();
await study.RunAsync(size, setting);
Console.WriteLine($"\n{args[0]} took {clock.Elapsed.TotalSeconds:0} s on {Environment.ProcessorCount} cores.");
return 0;
