using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Replay;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A track record in sentences and a table.</summary>
internal static class TrackRecordTables
{
    /// <summary>A sound level is wrongly called into doubt for at most one component in twenty.</summary>
    private const double TooUnlikely = 0.05;

    public static string Headline(TrackRecord record)
    {
        var isSingleMiss = record is { Periods.Count: 1, Enough: 0 };
        return isSingleMiss
            ? "The level would have fallen short in the last period."
            : $"The level would have been {record.Summary}.";
    }

    /// <param name="forecast">Gives the horizon and the service level at which the record was made.</param>
    public static IEnumerable<string> Remarks(TrackRecord record, ForecastReport forecast)
    {
        yield return "Each past level is worked out from the history before its date, "
            + $"and compared with the spares taken in the next {Number(forecast.HorizonDays)} days.";

        if (forecast.Cover is not null)
        {
            yield return "Both count only the vehicles inside the warranty cover.";
        }

        var missChance = 1 - forecast.ServiceLevel;
        yield return $"A {Level(forecast.ServiceLevel)} level is meant to fall short "
            + $"in about {Level(missChance)} of periods.";

        var misses = record.Periods.Count - record.Enough;
        if (ChanceOfAtLeast(misses, record.Periods.Count, missChance) < TooUnlikely)
        {
            yield return "This one fell short more often than bad luck explains, so treat it with care.";
        }
    }

    public static TextTable Periods(TrackRecord record) =>
        new(
            "Past periods, newest first",
            ["From", "Level", "Expected", "Taken", "Outcome"],
            record.Periods.Reverse().Select(PeriodRow)
        );

    private static string[] PeriodRow(TrackedPeriod period) =>
        [
            Date(period.From),
            Number(period.StockLevel),
            Fixed(period.Expected),
            Number(period.Taken),
            period.WasEnough ? "enough" : $"short by {Number(period.Taken - period.StockLevel)}",
        ];

    /// <summary>The upper tail of a binomial count of misses.</summary>
    private static double ChanceOfAtLeast(int misses, int periods, double missChance)
    {
        var odds = missChance / (1 - missChance);
        var chanceOfCount = Math.Pow(1 - missChance, periods);
        var chanceOfFewer = 0.0;
        for (var count = 0; count < misses; count++)
        {
            chanceOfFewer += chanceOfCount;
            chanceOfCount *= odds * (periods - count) / (count + 1);
        }

        return 1 - chanceOfFewer;
    }
}
