using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>How often the warranty reserve's 90% range holds what the vehicles then claim.</summary>
internal static class ReserveStudy
{
    /// <summary>The cover, and time for its last claims to be reported.</summary>
    private const int TableMonths = 40;

    private static readonly Weibull Defect = new(1.5, 35_000);

    private static readonly RunSettings Settings = RunSettings.Default.WithoutDiagnostics();

    private static readonly Setting[] All =
    [
        new("Mature: 56 months of 150 vehicles", Months: 56, PerMonth: 150),
        new("Young: 24 months of 300", Months: 24, PerMonth: 300),
        new("Frequent, with eight times the failures: 44 months of 120", Months: 44, PerMonth: 120, Frequency: 8),
        new("Small: 48 months of 25", Months: 48, PerMonth: 25),
        new("Plants differ threefold: 56 months of 150", Months: 56, PerMonth: 150, PlantRatio: 3),
        new("A bad run, a year ago: 56 months of 150", Months: 56, PerMonth: 150, DefectiveShare: 0.4),
    ];

    /// <param name="only">A word of the names of the settings to run.</param>
    public static void Run(int makers, string only)
    {
        Markdown.Header(
            "Maker",
            "Claims in range",
            "Cost in range",
            "Cost above it",
            "Not yet reported in range",
            "Its bias",
            "Next month in range",
            "Bias",
            "Mean error",
            "The table's mean error"
        );

        var all = new List<Trial>();
        foreach (var setting in All.Where(setting => setting.Name.Contains(only, StringComparison.OrdinalIgnoreCase)))
        {
            var trials = Measure.Repeat(makers, $"reserve {setting.Name}", random => Try(setting, random));
            Print(setting.Name, trials);
            all.AddRange(trials);
        }

        Print("All", [.. all]);
    }

    private static void Print(string name, Trial[] trials)
    {
        var claims = trials.Sum(trial => trial.Claims.Truth);
        var ofTable = trials.Sum(trial => Math.Abs(trial.ByTable - trial.Claims.Truth)) / claims;
        Markdown.Row(
            name,
            $"{trials.Share(trial => trial.Claims.IsInRange):0.0%}",
            $"{trials.Share(trial => trial.Cost.IsInRange):0.0%}",
            $"{trials.Share(trial => trial.Cost.Truth > trial.Cost.Said.High):0.0%}",
            $"{trials.Share(trial => trial.NotYetReported.IsInRange):0.0%}",
            Bias(trials.Select(trial => trial.NotYetReported)),
            $"{trials.Share(trial => trial.NextMonth.IsInRange):0.0%}",
            Bias(trials.Select(trial => trial.Claims)),
            $"{trials.Sum(trial => Math.Abs(trial.Claims.Error)) / claims:0.0%}",
            double.IsNaN(ofTable) ? "–" : $"{ofTable:0.0%}"
        );
    }

    private static string Bias(IEnumerable<Outcome> outcomes) =>
        $"{outcomes.Sum(outcome => outcome.Error) / outcomes.Sum(outcome => outcome.Truth):+0.0%;−0.0%}";

    private static Trial Try(Setting setting, SeededRandom random)
    {
        var shape = double.Lerp(0.8, 2.5, random.NextDouble());
        var share = setting.Frequency * double.Lerp(0.02, 0.08, random.NextDouble());
        var lives = new[] { share, setting.PlantRatio * share }
            .Select(failing => VehicleMaker.Life(shape, failing))
            .ToList();
        var maker = new VehicleMaker(setting.Months, setting.PerMonth, random);

        double DefectKm(MadeVehicle vehicle)
        {
            var isOfBadRun = vehicle.Built >= maker.Close.AddMonths(-15) && vehicle.Built < maker.Close.AddMonths(-12);
            return isOfBadRun && random.NextDouble() < setting.DefectiveShare
                ? Defect.Sample(random)
                : double.PositiveInfinity;
        }

        maker.WithPart("pump", vehicle => lives[vehicle.Plant == "Ghent" ? 0 : 1], random, defectKmOn: DefectKm);

        var report = WarrantyReview.Of(FleetSnapshot.Of(maker.Records(), maker.Close), new WarrantyQuery(), Settings);

        var toCome = maker.Claims.Where(claim => claim.ReportedAt > maker.Close).ToList();
        double CostOf(IEnumerable<WarrantyRecord> claims) =>
            claims.Sum(claim => claim.PartsCost + claim.LabourCost)!.Value;

        var nextMonth = toCome.Where(claim => claim.At > maker.Close && claim.At <= maker.Close.AddMonths(1));
        return new Trial(
            new Outcome(report.Total.ClaimsToCome!, toCome.Count),
            new Outcome(report.Total.Reserve, CostOf(toCome)),
            new Outcome(report.Total.NotYetReported!.Cost, CostOf(toCome.Where(claim => claim.At <= maker.Close))),
            new Outcome(report.Months[0].Cost, CostOf(nextMonth)),
            ByTable(maker)
        );
    }

    /// <summary>
    /// The actuaries' rival: claims per vehicle by the month in service of their report, times the vehicles that have
    /// still to reach each month. NaN if none has reached some month.
    /// </summary>
    private static double ByTable(VehicleMaker maker)
    {
        var sold = maker.Vehicles.ToDictionary(vehicle => vehicle.Name, vehicle => vehicle.Sold);
        double MonthsAt(DateTime time, string vehicle) => (time - sold[vehicle]).TotalDays / Days.PerMonth;

        var reported = maker.Claims.Where(claim => claim.ReportedAt <= maker.Close);
        var byMonth = reported.ToLookup(claim =>
            (int)Math.Min(TableMonths - 1, MonthsAt(claim.ReportedAt!.Value, claim.Vehicle))
        );
        return Enumerable
            .Range(0, TableMonths)
            .Sum(month =>
            {
                var exposure = sold.Keys.Sum(vehicle => Math.Clamp(MonthsAt(maker.Close, vehicle) - month, 0, 1));
                return byMonth[month].Count() / exposure * (sold.Count - exposure);
            });
    }

    private sealed record Setting(
        string Name,
        int Months,
        int PerMonth,
        double PlantRatio = 1,
        double DefectiveShare = 0,
        double Frequency = 1
    );

    private sealed record Trial(
        Outcome Claims,
        Outcome Cost,
        Outcome NotYetReported,
        Outcome NextMonth,
        double ByTable
    );

    /// <param name="Given">Null for the cost of a part that has had no claim, which counts as a miss.</param>
    private sealed record Outcome(Estimate? Given, double Truth)
    {
        public Estimate Said => Given ?? new Estimate(0, 0, 0);

        public bool IsInRange => Truth >= Said.Low && Truth <= Said.High;

        public double Error => Said.Mean - Truth;
    }
}
