using MathNet.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>
/// Follows one part month by month. Several accounts of it compete, each with a lumpiness and a gamma-distributed rate
/// from discounted counts, and each is weighted by how well it has forecast the part so far.
/// </summary>
internal sealed class IssueFilter
{
    /// <summary>The shape of the rate's prior. It is wide, as most parts sell far less than the mean.</summary>
    private const double PriorShape = 0.5;

    /// <summary>Between one lumpiness that is tried and the next; finer steps would not move a level.</summary>
    private const double LumpinessStep = 1.5;

    /// <summary>Lumpiness is tried up to twice the largest month, and at least far enough to hold its prior.</summary>
    private const double LeastLumpinessRange = 50;

    /// <summary>The standard deviation of ln lumpiness among parts: about a factor of two.</summary>
    private const double LumpinessSpread = 0.8;

    /// <summary>A month's score counts this much of the next, so that the weights follow a part that changes.</summary>
    private const double ScoreFading = 0.97;

    /// <summary>The prior chance of each way of being unlike the catalogue, which a part has to show.</summary>
    private const double ChanceOfException = 0.05;

    /// <summary>A part with no issue yet may be new or may be idle, so half of the quiet months count.</summary>
    private const double QuietShareIfUnissued = 0.5;

    /// <summary>The exceptions, which borrow no rate or trend: a steady part, and one that changes fast.</summary>
    private static readonly double[] ExceptionDiscounts = [0.95, 0.6];

    private readonly IssuePrior _prior;
    private readonly List<Account> _accounts = [];
    private int _month;

    public IssueFilter(IssuePrior prior, double largestMonth)
    {
        _prior = prior;

        var range = Math.Max(LeastLumpinessRange, 2 * largestMonth);
        var steps = (int)Math.Ceiling(Math.Log(range, LumpinessStep));
        double[] tried = [.. Enumerable.Range(0, steps + 1).Select(step => Math.Pow(LumpinessStep, step))];

        // Lumpy parts sell more, though less than in proportion. Over all of them the rate is the catalogue's.
        var meanRoot = tried.Sum(lumpiness => Chance(lumpiness) * Math.Sqrt(lumpiness)) / tried.Sum(Chance);
        foreach (var lumpiness in tried)
        {
            var usualRate = prior.Rate * Math.Sqrt(lumpiness) / meanRoot;
            var usualChance = Chance(lumpiness) * (1 - ExceptionDiscounts.Length * ChanceOfException);
            _accounts.Add(new Account(lumpiness, DiscountedCount.UsualDiscount, usualChance, usualRate, prior.Trend));
            foreach (var discount in ExceptionDiscounts)
            {
                var chance = Chance(lumpiness) * ChanceOfException;
                _accounts.Add(new Account(lumpiness, discount, chance, usualRate: null, trend: 1));
            }
        }

        double Chance(double lumpiness) =>
            Math.Exp(-0.5 * Math.Pow(Math.Log(lumpiness / prior.Lumpiness) / LumpinessSpread, 2));
    }

    /// <summary>Whether the part has had an issue.</summary>
    public bool HasStarted { get; private set; }

    /// <summary>Takes in the next month.</summary>
    public void Add(double spares)
    {
        foreach (var account in _accounts)
        {
            if (HasStarted)
            {
                account.Follow(spares);
            }
            else if (spares > 0)
            {
                account.Start(spares, _month, _prior.Calendar);
            }
            else
            {
                account.Wait();
            }
        }

        HasStarted |= spares > 0;
        _month++;
    }

    /// <summary>
    /// The accounts' weighted mean, which is geometric for the spreads so that an unlikely wide one has little say.
    /// </summary>
    public IssueRate Rate()
    {
        var best = _accounts.Max(account => account.LogWeight);
        double total = 0;
        double perMonth = 0;
        double logLumpiness = 0;
        double logDoubt = 0;
        foreach (var account in _accounts)
        {
            var weight = Math.Exp(account.LogWeight - best);
            var rate = account.Rate;
            total += weight;
            perMonth += weight * rate.PerMonth;
            logLumpiness += weight * Math.Log(rate.Lumpiness);
            logDoubt += weight * Math.Log(rate.Doubt);
        }

        return new IssueRate(perMonth / total, Math.Exp(logLumpiness / total), Math.Exp(logDoubt / total));
    }

    /// <summary>Of a negative binomial whose variance is <paramref name="dispersion"/> times its mean.</summary>
    private static double LogChance(double count, double mean, double dispersion)
    {
        var size = mean / (dispersion - 1);
        var ofNone = -size * Math.Log(dispersion);
        if (count == 0)
        {
            return ofNone;
        }

        var ways =
            SpecialFunctions.GammaLn(count + size)
            - SpecialFunctions.GammaLn(size)
            - SpecialFunctions.GammaLn(count + 1);
        return ofNone + ways + count * Math.Log(1 - 1 / dispersion);
    }

    /// <summary>One account of a part, with its score so far.</summary>
    /// <param name="usualRate">The mean of the rate's prior; null if the rate borrows nothing.</param>
    private sealed class Account(double lumpiness, double discount, double chance, double? usualRate, double trend)
    {
        private readonly double _logChance = Math.Log(chance);
        private readonly double _priorMonths = PriorShape / usualRate ?? 0;

        /// <summary>An exception borrows half a spare and not half a lump, so that it can die out.</summary>
        private readonly double _priorShape = usualRate is null ? PriorShape / lumpiness : PriorShape;
        private DiscountedCount _count = new(Spares: 0, Months: 0, discount);
        private double _score;

        public double LogWeight => _logChance + _score;

        /// <summary>Spares that come in lumps are that much less evidence of the rate.</summary>
        public IssueRate Rate
        {
            get
            {
                var shape = _priorShape + _count.Spares / lumpiness;
                var months = _priorMonths + _count.Months / lumpiness;
                return new IssueRate(trend * shape / months, lumpiness, Doubt: 1 / months);
            }
        }

        /// <summary>A month before the first issue. Every account counts these alike, and none is scored.</summary>
        public void Wait() =>
            _count = _count with { Months = DiscountedCount.UsualDiscount * _count.Months + QuietShareIfUnissued };

        public void Start(double spares, int month, IssueCalendar calendar)
        {
            _count = DiscountedCount.AtStart(spares, month, calendar, _count.Discount);
            if (usualRate is not { } mean)
            {
                // An exception may have started at full pace, so no quiet month counts against it.
                _count = _count with { Months = Math.Min(1, _count.Months) };

                // With nothing to go by, the chance of at least n is 1 ÷ n.
                _score = -Math.Log(spares * (spares + 1));
                return;
            }

            // The month is the first because it has an issue, so its chance is taken given that.
            var dispersion = lumpiness + mean / PriorShape;
            var chanceOfAny = 1 - Math.Exp(LogChance(0, mean, dispersion));
            _score = LogChance(spares, mean, dispersion) - Math.Log(chanceOfAny);
        }

        public void Follow(double spares)
        {
            var forecast = Rate;
            _score = ScoreFading * _score + LogChance(spares, forecast.PerMonth, lumpiness + forecast.Doubt);
            _count = _count.After(spares);
        }
    }
}
