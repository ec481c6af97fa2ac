using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>The cost of parts and labour over all priced components, discounted at each one's rate.</summary>
public sealed record ContractCost(IReadOnlyList<ContractYear> Years, CostBand Total)
{
    /// <summary>Null if no part has a cost.</summary>
    internal static ContractCost? Of(IReadOnlyList<PartPosition> parts)
    {
        var span = parts.Select(part => part.Years.Count).DefaultIfEmpty().Max();
        var years = new List<ContractYear>();
        for (var year = 0; year < span; year++)
        {
            var costs = parts.Where(part => part.Years.Count > year).Select(part => part.Years[year]).ToList();
            years.Add(new ContractYear(year + 1, costs.Count, CostBand.Of(costs)));
        }

        // A part's doubt is the same in all its years.
        var totals = parts.Select(part => new YearOfCost(
            part.Years.Sum(year => year.Mean),
            part.Years.Sum(year => year.OwnVariance),
            part.Years.Sum(year => year.SharedSd)
        ));
        return span == 0 ? null : new ContractCost(years, CostBand.Of([.. totals]));
    }
}

/// <summary>One year of the contract, counted from today.</summary>
/// <param name="Parts">The components whose outlook reaches into it.</param>
public sealed record ContractYear(int Year, int Parts, CostBand Cost);

/// <summary>
/// An expected cost with two 90% bands. Parts share vehicles and usage to a degree that is not estimated, so one band
/// takes their doubts to move together and the other takes them as independent.
/// </summary>
public sealed record CostBand(
    double Mean,
    double Lower,
    double Upper,
    double LowerIfIndependent,
    double UpperIfIndependent
)
{
    /// <summary>The chance left out on each side.</summary>
    private const double Tail = 0.05;

    internal static CostBand Of(IReadOnlyList<YearOfCost> parts)
    {
        var mean = parts.Sum(part => part.Mean);
        var own = parts.Sum(part => part.OwnVariance);
        var together = own + Math.Pow(parts.Sum(part => part.SharedSd), 2);
        var apart = own + parts.Sum(part => part.SharedSd * part.SharedSd);
        return new CostBand(
            mean,
            Quantile(mean, together, Tail),
            Quantile(mean, together, 1 - Tail),
            Quantile(mean, apart, Tail),
            Quantile(mean, apart, 1 - Tail)
        );
    }

    /// <summary>Of a gamma with these moments, by Wilson and Hilferty's cube.</summary>
    private static double Quantile(double mean, double variance, double chance)
    {
        if (mean <= 0)
        {
            return 0;
        }

        var spread = variance / (9 * mean * mean);
        var root = 1 - spread + Normal.InvCDF(0, 1, chance) * Math.Sqrt(spread);
        return mean * Math.Pow(Math.Max(0, root), 3);
    }
}
