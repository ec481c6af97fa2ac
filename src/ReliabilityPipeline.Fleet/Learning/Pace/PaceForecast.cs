using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>What the members expect from one day on, and the weight of each.</summary>
/// <param name="Recollections">What each member keeps of the past.</param>
internal sealed record PaceForecast(
    double Day,
    PaceMember[] Members,
    Recollection[] Recollections,
    double[] Weights,
    Season Season
)
{
    /// <summary>The demand of the next so many days.</summary>
    /// <param name="exposure">In those days, over which it is taken to be even.</param>
    public CountMoments Over(double days, double exposure) => CountMoments.Blend(ByMember(days, exposure), Weights);

    public CountMoments[] ByMember(double days, double exposure)
    {
        // A period of 31 days is one step, and not a month and a sliver.
        var months = days / Days.PerMonth;
        var seasons = new double[Math.Max(1, (int)Math.Round(months))];
        var stepDays = days / seasons.Length;
        for (var step = 0; step < seasons.Length; step++)
        {
            seasons[step] = Season.Over(
                Season.SharesOf(new DaySpan(Day + step * stepDays, Day + (step + 1) * stepDays))
            );
        }

        var forecasts = new CountMoments[Members.Length];
        double factor = 1;
        for (var i = 0; i < Members.Length; i++)
        {
            var memory = Members[i].Memory;
            if (i == 0 || !ReferenceEquals(memory, Members[i - 1].Memory))
            {
                factor = MeanFactor(memory, seasons);
            }

            forecasts[i] = Members[i].Forecast(Recollections[i], factor * exposure, months);
        }

        return forecasts;
    }

    private static double MeanFactor(Memory memory, double[] seasons)
    {
        double sum = 0;
        for (var month = 0; month < seasons.Length; month++)
        {
            sum += memory.TrendIn(month) * (memory.FollowsSeason ? seasons[month] : 1);
        }

        return sum / seasons.Length;
    }
}
