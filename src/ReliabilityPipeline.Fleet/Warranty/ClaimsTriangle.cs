using System.Numerics.Tensors;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>Some claims and what they cost. Parts and labour hold only the costs that can be divided.</summary>
internal readonly record struct ClaimSums(double Claims, double Cost, double Parts, double Labour)
{
    public static ClaimSums Of(double claims, ClaimPrice? price) =>
        new(claims, claims * price?.Mean ?? 0, claims * price?.Parts ?? 0, claims * price?.Labour ?? 0);

    /// <summary>What the claim does not say is as in the part's other claims.</summary>
    public static ClaimSums Of(PlacedClaim claim, ClaimPrice? price)
    {
        var usual = Of(claims: 1, price);
        var cost = claim.Cost ?? usual.Cost;
        var scale = usual.Cost > 0 ? cost / usual.Cost : 0;
        return new ClaimSums(1, cost, claim.PartsCost ?? scale * usual.Parts, claim.LabourCost ?? scale * usual.Labour);
    }

    public ClaimSums Plus(ClaimSums other) =>
        new(Claims + other.Claims, Cost + other.Cost, Parts + other.Parts, Labour + other.Labour);
}

/// <summary>One row of one part's triangle. Each array is by month in service, from the first.</summary>
internal sealed class TriangleRow(int months)
{
    public Dictionary<string, int> VehiclesByModel { get; } = [];

    public ClaimSums[] Reported { get; } = new ClaimSums[months];

    /// <summary>The vehicle-months under cover, past and future.</summary>
    public double[] Covered { get; } = new double[months];

    /// <summary>Those of them whose claims would be on record by now.</summary>
    public double[] Watched { get; } = new double[months];

    /// <summary>Its rate of claims, as a multiple of the usual one.</summary>
    public double Factor { get; set; } = 1;

    public Experience Against(double[] rates) =>
        new(Reported.Sum(month => month.Claims), TensorPrimitives.Dot<double>(Watched, rates));
}

/// <summary>One part's claims by build month and month in service, and those that each cell has still to get.</summary>
/// <remarks>
/// As in Kalbfleisch, Lawless and Robinson, the rate at an age is its claims over its exposure, each vehicle counting
/// by the chance that a claim would have been reported by now. Each row then has its own multiple of those rates, as
/// far as its claims bear one out.
/// </remarks>
internal sealed class ClaimsTriangle
{
    /// <summary>The reporting delay is followed at so many even quantiles.</summary>
    private const int Delays = 20;

    /// <summary>A month's rate takes in neighbours until it rests on so many claims, up to so far away.</summary>
    private const int ClaimsForRate = 10;
    private const int FurthestNeighbour = 6;

    /// <summary>Rates and factors depend on each other, and settle in so many rounds.</summary>
    private const int Rounds = 12;

    /// <summary>Most rows are like the rest, a few differ, and a bad run is wild.</summary>
    private static readonly (double Variance, double Chance)[] Likeness = [(0.01, 0.8), (0.1, 0.14), (2, 0.06)];

    private readonly ComponentHistory _history;
    private readonly int _months;

    /// <summary>The last day whose claims have come, under each delay. The latest is first.</summary>
    private readonly double[] _completeUntil;
    private readonly double[] _rates;

    public ClaimsTriangle(ComponentHistory history, BuildCohorts cohorts)
    {
        _history = history;
        _months = cohorts.Months;

        var lastDay = Math.Min(history.AsOfDay, history.Coverage.Claims.End.Day);
        _completeUntil =
        [
            .. Enumerable
                .Range(0, Delays)
                .Select(step => lastDay - (history.Delay?.Quantile((step + 0.5) / Delays) ?? 0)),
        ];

        foreach (var cohort in cohorts.All.Where(cohort => history.Family.IsCarriedBy(cohort.Example)))
        {
            AddExposure(cohort);
        }

        AddClaims(cohorts);
        _rates = Fit();
    }

    public Dictionary<BuildKey, TriangleRow> Rows { get; } = [];

    /// <summary>The months in service that any of its vehicles is covered in.</summary>
    public int MonthsCovered { get; private set; }

    public double ClaimsToCome(TriangleRow row, int month) =>
        row.Factor * _rates[month] * Math.Max(0, row.Covered[month] - row.Watched[month]);

    /// <summary>The posterior mean of a gamma factor about 1, whose variance is in doubt.</summary>
    private static double Shrunk(Experience seen)
    {
        var logOdds = Array.ConvertAll(Likeness, one =>
            Math.Log(one.Chance) + Experience.LogRatioOfOwnRate(seen, one.Variance)
        );
        var weights = Array.ConvertAll(logOdds, log => Math.Exp(log - logOdds.Max()));
        var factors = Likeness.Select(one => (1 + one.Variance * seen.Count) / (1 + one.Variance * seen.Exposure));
        return factors.Zip(weights, (factor, weight) => factor * weight).Sum() / weights.Sum();
    }

    private void AddExposure(BuildCohort cohort)
    {
        Rows.TryAdd(cohort.Key, new TriangleRow(_months));
        var row = Rows[cohort.Key];
        var model = cohort.Example.Record.Model ?? "";
        row.VehiclesByModel[model] = row.VehiclesByModel.GetValueOrDefault(model) + cohort.Vehicles;

        // A limit of usage needs no allowance: the rates fall as vehicles pass it.
        var coverMonths = _history.Coverage.Covers.Present(cohort.Example, _history.AsOfDay).Months ?? _months;
        var months = (int)Math.Min(_months, Math.Ceiling(coverMonths));
        MonthsCovered = Math.Max(MonthsCovered, months);

        var watchedFrom = cohort.Example.Record.ObservedFrom is { } from ? Days.Of(from) : double.NegativeInfinity;
        for (var month = 0; month < months; month++)
        {
            var start = cohort.InServiceDay + month * Days.PerMonth;
            var end = Math.Min(start + Days.PerMonth, cohort.Example.RetiredDay);
            row.Covered[month] += cohort.Vehicles * Math.Max(0, end - start) / Days.PerMonth;
            row.Watched[month] +=
                cohort.Vehicles * DaysReported(new DaySpan(Math.Max(start, watchedFrom), end)) / Days.PerMonth;
        }
    }

    private double DaysReported(DaySpan span)
    {
        var window = _history.Coverage.Claims;
        if (span.Length <= 0 || span.From >= _completeUntil[0])
        {
            return 0;
        }

        return span.To <= _completeUntil[^1]
            ? window.DaysOf(span)
            : _completeUntil.Average(until => window.DaysOf(span with { To = Math.Clamp(until, span.From, span.To) }));
    }

    private void AddClaims(BuildCohorts cohorts)
    {
        var claims = PartClaims.Of(_history);
        foreach (var claim in claims.Ordinary)
        {
            var vehicle = _history.Fleet.Vehicles[claim.Vehicle];
            var month = (int)Math.Max(0, (claim.Day - vehicle.InServiceDay) / Days.PerMonth);
            if (month < _months && Rows.TryGetValue(cohorts.KeyOf(vehicle), out var row))
            {
                row.Reported[month] = row.Reported[month].Plus(ClaimSums.Of(claim, claims.Price));
            }
        }
    }

    /// <summary>Sets each row's factor, and returns the rates. A row leans on its group, and that on all.</summary>
    private double[] Fit()
    {
        var rates = Rates();
        for (var round = 0; round < Rounds; round++)
        {
            foreach (
                var rows in Rows.GroupBy(row => row.Key.Value, row => (Row: row.Value, Seen: row.Value.Against(rates)))
            )
            {
                var ofGroup = Shrunk(
                    new Experience(rows.Sum(one => one.Seen.Count), rows.Sum(one => one.Seen.Exposure))
                );
                foreach (var (row, seen) in rows)
                {
                    row.Factor = ofGroup * Shrunk(seen with { Exposure = ofGroup * seen.Exposure });
                }
            }

            rates = Rates();
        }

        return rates;
    }

    /// <summary>Claims for each vehicle-month, in a row whose factor is 1.</summary>
    private double[] Rates()
    {
        Experience Seen(int month) =>
            new(
                Rows.Values.Where(row => row.Watched[month] > 0).Sum(row => row.Reported[month].Claims),
                Rows.Values.Sum(row => row.Factor * row.Watched[month])
            );

        Experience[] byMonth = [.. Enumerable.Range(0, _months).Select(Seen)];
        var rates = new double[_months];
        for (var month = 0; month < _months; month++)
        {
            var pooled = byMonth[month];
            for (var reach = 1; reach <= FurthestNeighbour && pooled.Count < ClaimsForRate; reach++)
            {
                var (earlier, later) = (
                    byMonth.ElementAtOrDefault(month - reach),
                    byMonth.ElementAtOrDefault(month + reach)
                );
                pooled = pooled.Plus(earlier.Count + later.Count, earlier.Exposure + later.Exposure);
            }

            rates[month] = pooled.Exposure > 0 ? pooled.Count / pooled.Exposure : 0;
        }

        return rates;
    }
}
