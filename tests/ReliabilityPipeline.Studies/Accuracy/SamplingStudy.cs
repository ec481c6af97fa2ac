using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Studies.Production;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>How far the forecasts of a sampled fleet lie from those of the same fleet held whole.</summary>
internal static class SamplingStudy
{
    private const int Components = 500;
    private static readonly int[] Ranks = [0, 1, 2, 5, 10, 20, 50, 100, 200, 499];
    private static readonly DateTime Now = Dates.Utc(2026, 1, 1);

    public static void Run(int vehicles)
    {
        var records = new MakersFleet(vehicles, Components, Days: 1460, ReadingDays: 180) { Seed = 2, Depots = 12 }
            .Records()
            .ToList();
        var whole = FleetSnapshot.Of(records, Now);
        var sampled = SampledFleet.Of(records, Now, new HistoryOptions().VehiclesHeld);

        Markdown.Header(
            "Claims",
            "Level, whole",
            "Level, sampled",
            "Difference of the means, in standard deviations of demand",
            "Mean difference of a depot's level"
        );
        foreach (var part in Ranks.Select(StudyFleets.ComponentName))
        {
            var (exact, estimate) = (RunOn(whole, part), RunOn(sampled, part));
            var (truth, forecast) = (exact.Published.Forecast!, estimate.Published.Forecast!);
            var deviation = (truth.StockLevel - truth.Mean) / Normal.InvCDF(0, 1, exact.History.Component.ServiceLevel);
            var ofDepots = exact.Published.Depots.Zip(estimate.Published.Depots, (one, other) =>
                Math.Abs(one.StockLevel - other.StockLevel)
            );
            Markdown.Row(
                $"{exact.History.Lifetimes.Failures:N0}",
                truth.StockLevel,
                forecast.StockLevel,
                $"{(forecast.Mean - truth.Mean) / deviation:0.00}",
                $"{ofDepots.Average():0.0} of {exact.Published.Depots.Average(depot => depot.StockLevel):0.0}"
            );
        }
    }

    private static ComponentRun RunOn(FleetSnapshot fleet, string part) =>
        new(fleet, fleet.Components[part], RunSettings.Default.WithoutDiagnostics()) { Priors = CataloguePriors.None };
}
