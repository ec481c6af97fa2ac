using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>What the issues of the whole catalogue, and of each group in it, say of a usual part.</summary>
public sealed class IssuePriors
{
    /// <summary>A group counts its catalogue as this many parts, so that a small one stays close to it.</summary>
    private const double BorrowedParts = 5;

    /// <summary>The trend is a ratio of noisy counts, so it borrows the evidence of about fifty slow parts.</summary>
    private const double BorrowedForecasts = 150;

    /// <summary>Steps of a fifth, which are small beside the doubt about one part.</summary>
    private const double StepsPerDoubling = 4;

    /// <summary>Steps of 5%.</summary>
    private const double TrendStepsPerUnit = 20;

    /// <summary>A month counts in the trend for at most this many times its part's size, as it may be a slip.</summary>
    private const double FreakMonth = 20;

    /// <summary>A catalogue whose parts were all dead would otherwise stock nothing of a new one.</summary>
    private const double LeastRate = 0.01;

    /// <summary>With no other part to go by: a spare every other month, a little lumpy, and no trend.</summary>
    private static readonly UsualPart Unlearnt = new(Math.Log(1 + 0.5), Math.Log(1.5), Trend: 1);

    private readonly FleetSnapshot _fleet;
    private readonly IssuePrior _ofCatalogue;
    private readonly Dictionary<string, IssuePrior> _byGroup = [];

    /// <param name="fleet">Has at least one issue.</param>
    private IssuePriors(FleetSnapshot fleet)
    {
        _fleet = fleet;
        var calendar = IssueCalendar.Of(fleet.Issues, fleet.AsOf!.Value);
        var evidence = fleet.Components.Values.Select(component => EvidenceOf(component, calendar));
        var parts = evidence.OfType<IssueEvidence>().ToList();

        var usual = Pool(parts, Unlearnt);
        _ofCatalogue = Rounded(usual, calendar);
        foreach (var group in parts.Where(part => part.Group is not null).GroupBy(part => part.Group!))
        {
            _byGroup[group.Key] = Rounded(Pool([.. group], usual), calendar);
        }
    }

    /// <summary>Null for a part that is not forecast from issues.</summary>
    public static IssuePrior? For(FleetSnapshot fleet, string component)
    {
        if (!fleet.HasIssueDemand(component))
        {
            return null;
        }

        var priors = fleet.Shared.Of(() => new IssuePriors(fleet));
        var group = fleet.Components[component].Group;
        return group is null ? priors._ofCatalogue : priors._byGroup.GetValueOrDefault(group, priors._ofCatalogue);
    }

    private static UsualPart Pool(List<IssueEvidence> parts, UsualPart wider)
    {
        var count = parts.Count + BorrowedParts;
        var logRate = (parts.Sum(part => part.LogRate) + BorrowedParts * wider.LogRate) / count;
        var logLumpiness = (parts.Sum(part => part.LogLumpiness) + BorrowedParts * wider.LogLumpiness) / count;

        var taken = parts.Sum(part => part.Taken) + BorrowedForecasts * wider.Trend;
        var forecast = parts.Sum(part => part.Forecast) + BorrowedForecasts;
        return new UsualPart(logRate, logLumpiness, taken / forecast);
    }

    private static IssuePrior Rounded(UsualPart usual, IssueCalendar calendar)
    {
        static double Coarse(double value) =>
            Math.Pow(2, Math.Round(Math.Log2(value) * StepsPerDoubling) / StepsPerDoubling);

        return new IssuePrior(
            calendar,
            Rate: Coarse(Math.Max(LeastRate, Math.Exp(usual.LogRate) - 1)),
            Lumpiness: Coarse(Math.Exp(usual.LogLumpiness)),
            Trend: Math.Max(1, Math.Round(usual.Trend * TrendStepsPerUnit)) / TrendStepsPerUnit
        );
    }

    /// <summary>Null until the part has had an issue.</summary>
    private IssueEvidence? EvidenceOf(ComponentRecord component, IssueCalendar calendar)
    {
        var totals = calendar.Totals(_fleet.Issues.Of(component.Component));
        var first = Array.FindIndex(totals, total => total > 0);
        if (first < 0)
        {
            return null;
        }

        var count = DiscountedCount.AtStart(totals[first], first, calendar, DiscountedCount.UsualDiscount);
        double taken = 0;
        double forecast = 0;
        foreach (var total in totals.AsSpan(first + 1))
        {
            // Dividing by the part's size keeps a few fast movers from deciding for all.
            var size = 1 + count.Rate;
            taken = count.Discount * taken + Math.Min(total / size, FreakMonth);
            forecast = count.Discount * forecast + count.Rate / size;
            count = count.After(total);
        }

        var spares = totals.Sum();
        var lumpiness = totals.Sum(total => total * total) / spares - spares / (totals.Length - first);
        return new IssueEvidence(
            component.Group,
            Math.Log(1 + count.Rate),
            Math.Log(Math.Max(1, lumpiness)),
            taken,
            forecast
        );
    }

    /// <summary>What one part shows.</summary>
    /// <param name="LogRate">ln(1 + spares a month), on which scale a fast mover is no outlier.</param>
    /// <param name="Taken">Its recent months, beside the <paramref name="Forecast"/> of each by its rate.</param>
    private sealed record IssueEvidence(
        string? Group,
        double LogRate,
        double LogLumpiness,
        double Taken,
        double Forecast
    );

    /// <summary>The evidence of many parts, before rounding.</summary>
    private sealed record UsualPart(double LogRate, double LogLumpiness, double Trend);
}
