using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// How soon three bad build months raise an alert, over a year of monthly closes, beside a plain Poisson scan. Each
/// maker has twelve parts, of which half have such months.
/// </summary>
internal static class EarlyWarningStudy
{
    private const int Months = 56;
    private const int Closes = 12;
    private const int Monthly = 150;
    private const int Parts = 12;
    private const int BadMonths = 3;

    /// <summary>The rival tries each of the last two years' months, and each run of three.</summary>
    private const int RivalMonths = 24;

    private const double RivalLevel = 0.01;

    /// <param name="makers">How many are simulated.</param>
    /// <param name="seed">Any word gives other makers.</param>
    public static void Run(int makers, string seed)
    {
        var parts = Measure.Repeat(makers, $"early warning {seed}", Watch).SelectMany(maker => maker).ToList();
        var bad = parts.FindAll(part => part.FirstBadMonth is not null);
        var sound = parts.FindAll(part => part.FirstBadMonth is null);

        Markdown.Header(
            "Method",
            "Bad runs found",
            "Their claims on record at the alert",
            "Sound parts with an alert",
            "Overlap of the months named"
        );
        void Row(string name, Func<WatchedRun, int?> alertAt, string overlap) =>
            Markdown.Row(
                name,
                $"{bad.Share(part => alertAt(part) is not null):0%}",
                $"{bad.Average(part => part.ClaimsFromBadMonths(alertAt(part) ?? Months)):0.0}",
                $"{sound.Share(part => alertAt(part) is not null):0.0%}",
                overlap
            );

        Row("relpipe", part => part.OurAlert, $"{bad.Average(part => part.Overlap):0%}");
        Row("Poisson scan", part => part.RivalAlert, "");
    }

    private static List<WatchedRun> Watch(SeededRandom random)
    {
        var maker = new BuildRun(random, Months, Monthly);
        var parts = Enumerable.Range(0, Parts).Select(number => WatchedRun.Of(maker, number, random)).ToList();
        for (var close = Months - Closes + 1; close <= Months; close++)
        {
            var fleet = maker.Snapshot(close, parts.SelectMany(part => part.Claims));
            var histories = parts.ConvertAll(part => ComponentHistory.Pooled(fleet, BuildRun.Component(part.Name)));
            var bar = CatalogueWatch.BarFor(
                histories.ConvertAll(history => WatchedPart.Of(history, new DriftOptions()))
            );
            foreach (var (part, history) in parts.Zip(histories))
            {
                var change = new DriftDetector(history, new DriftOptions()).Run().Within(bar, part.Name).Change;
                part.OurAlert ??= change is null ? null : close;
                part.Named = change?.Cohort?.Dimension == Cohort.Built ? change.Cohort : null;
                part.RivalAlert ??= RivalWarns(part, close) ? close : null;
            }
        }

        return parts;
    }

    /// <summary>Holds build months against all earlier ones, by quarter in service, with a claim dated by its report.</summary>
    private static bool RivalWarns(WatchedRun part, int close)
    {
        const double quarter = Days.PerYear / 4;
        const int quarters = 14;

        var today = Days.Of(BuildRun.StartOf(close));
        var table = new Experience[close, quarters];
        foreach (var vehicle in part.Maker.Vehicles.Where(vehicle => vehicle.Month < close))
        {
            for (var age = 0; age < quarters; age++)
            {
                table[vehicle.Month, age] = table[vehicle.Month, age]
                    .Plus(0, Math.Clamp((today - vehicle.SoldDay) / quarter - age, 0, 1));
            }
        }

        foreach (var (vehicle, claim) in part.KnownBy(close))
        {
            var age = Math.Min(quarters - 1, (int)((Days.Of(claim.ReportedAt!.Value) - vehicle.SoldDay) / quarter));
            table[vehicle.Month, age] = table[vehicle.Month, age].Plus(1, 0);
        }

        Experience Sum(int from, int to, int age) =>
            Enumerable
                .Range(from, to - from)
                .Aggregate(default(Experience), (sum, month) =>
                    sum.Plus(table[month, age].Count, table[month, age].Exposure)
                );

        double ChanceOf(int from, int to)
        {
            var ages = Enumerable
                .Range(0, quarters)
                .Select(age => (Own: Sum(from, to, age), Earlier: Sum(0, from, age)))
                .ToList();
            var expected = ages.Sum(age =>
                age.Own.Exposure * (age.Earlier.Count + 0.5) / Math.Max(1, age.Earlier.Exposure)
            );
            var observed = ages.Sum(age => age.Own.Count);
            return observed == 0 ? 1 : 1 - Poisson.CDF(expected, observed - 1);
        }

        var runs = (
            from length in (int[])[1, BadMonths]
            from first in Enumerable.Range(close - RivalMonths, RivalMonths - length + 1)
            select ChanceOf(first, first + length)
        ).ToList();
        return runs.Min() < RivalLevel / runs.Count;
    }

    /// <summary>One part, and the closes at which each method first alerted on it.</summary>
    private sealed record WatchedRun(BuildRun Maker, string Name, int? FirstBadMonth, List<WarrantyRecord> Claims)
    {
        public int? OurAlert { get; set; }

        public int? RivalAlert { get; set; }

        public Cohort? Named { get; set; }

        /// <summary>The days that are both named and bad, as a share of those that are either.</summary>
        public double Overlap
        {
            get
            {
                var truth = new DaySpan(
                    Days.Of(BuildRun.StartOf(FirstBadMonth!.Value)),
                    Days.Of(BuildRun.StartOf(FirstBadMonth.Value + BadMonths))
                );
                var named = Named?.Dates is var (from, to) ? new DaySpan(Days.Of(from), Days.Of(to) + 1) : default;
                return truth.Overlap(named) / (truth.Length + named.Length - truth.Overlap(named));
            }
        }

        public static WatchedRun Of(BuildRun maker, int number, SeededRandom random)
        {
            int? first = number < Parts / 2 ? Months - Closes - 2 - number % 3 : null;
            var life = BuildRun.LifeWith(
                shape: 0.8 + 1.7 * random.NextDouble(),
                share: 0.02 + 0.06 * random.NextDouble()
            );
            var claims = maker.Claims(
                life,
                random,
                vehicle => vehicle.Month >= first && vehicle.Month < first + BadMonths,
                $"P{number}"
            );
            return new WatchedRun(maker, $"P{number}", first, claims);
        }

        public IEnumerable<(BuildRun.Built Vehicle, WarrantyRecord Claim)> KnownBy(int close) =>
            Maker.Vehicles.Join(
                Claims.Where(claim => claim.ReportedAt <= BuildRun.StartOf(close)),
                vehicle => vehicle.Name,
                claim => claim.Vehicle,
                (vehicle, claim) => (vehicle, claim)
            );

        public int ClaimsFromBadMonths(int close) =>
            KnownBy(close)
                .Count(known =>
                    known.Vehicle.Month >= FirstBadMonth && known.Vehicle.Month < FirstBadMonth + BadMonths
                );
    }
}
