namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>What a row's vehicles claim from their sale until so many months in service.</summary>
/// <param name="Claims">Those on record.</param>
/// <param name="IsProjected">It is immature, so its figures per 1,000 include claims not on record.</param>
public sealed record BuildCell(
    int Months,
    int Claims,
    bool IsProjected,
    double ClaimsPer1000,
    double? CostPer1000,
    double? PartsCostPer1000,
    double? LabourCostPer1000
);

/// <summary>The vehicles of a build month, with a cell for each month in service.</summary>
/// <param name="Built">Such as 2026-03; null for all months together.</param>
public sealed record BuildRow(string? Built, int Vehicles, IReadOnlyList<BuildCell> Cells);

/// <summary>The vehicles that share a model, a plant or the like.</summary>
/// <param name="Value">Null for those that have none, and for the whole fleet.</param>
/// <param name="Rows">Oldest first.</param>
public sealed record BuildGroup(string? Value, BuildRow AllMonths, IReadOnlyList<BuildRow> Rows);

/// <summary>Adds up parts' triangles, and gives them per 1,000 vehicles.</summary>
internal sealed class BuildMonthTable
{
    /// <summary>A month in service is mature once this share of its claims would be on record.</summary>
    private const double MatureShare = 0.95;

    private const double PerVehicles = 1000;

    private readonly Dictionary<BuildKey, RowSums> _rows = [];
    private int _months;
    private bool _hasPrice;
    private bool _hasSplit;

    public void Add(ClaimsTriangle triangle, ClaimPrice? price)
    {
        _months = Math.Max(_months, triangle.MonthsCovered);
        _hasPrice |= price is not null;
        _hasSplit |= price?.Parts is not null;

        foreach (var (key, row) in triangle.Rows)
        {
            _rows.TryAdd(key, new RowSums());
            var sums = _rows[key];
            foreach (var (model, vehicles) in row.VehiclesByModel)
            {
                sums.VehiclesByModel.TryAdd(model, vehicles);
            }

            for (var month = 0; month < row.Reported.Length; month++)
            {
                var toCome = ClaimSums.Of(triangle.ClaimsToCome(row, month), price);
                var isProjected = row.Watched[month] < MatureShare * row.Covered[month];
                sums.Months[month] = sums
                    .Months.GetValueOrDefault(month)
                    .Plus(new MonthSums(row.Reported[month], toCome, isProjected));
            }
        }
    }

    /// <summary>The group with most vehicles first.</summary>
    public List<BuildGroup> Groups()
    {
        var groups = _rows
            .OrderBy(row => row.Key.Built, StringComparer.Ordinal)
            .GroupBy(row => row.Key.Value)
            .Select(rows => new BuildGroup(
                rows.Key,
                Row(built: null, [.. rows.Select(row => row.Value)]),
                [.. rows.Select(row => Row(row.Key.Built, [row.Value]))]
            ));
        return
        [
            .. groups
                .OrderByDescending(group => group.AllMonths.Vehicles)
                .ThenBy(group => group.Value, StringComparer.Ordinal),
        ];
    }

    private BuildRow Row(string? built, List<RowSums> rows)
    {
        var vehicles = rows.Sum(row => row.VehiclesByModel.Values.Sum());
        double? Per1000(double amount, bool isKnown) => isKnown ? PerVehicles * amount / vehicles : null;

        var cells = new List<BuildCell>();
        MonthSums soFar = default;
        for (var month = 0; month < _months; month++)
        {
            soFar = rows.Aggregate(soFar, (sum, row) => sum.Plus(row.Months.GetValueOrDefault(month)));

            // A mature cell is left as counted, so that it agrees with the engineer's own records.
            var shown = soFar.IsProjected ? soFar.Reported.Plus(soFar.ToCome) : soFar.Reported;
            cells.Add(
                new BuildCell(
                    Months: month + 1,
                    (int)soFar.Reported.Claims,
                    soFar.IsProjected,
                    PerVehicles * shown.Claims / vehicles,
                    Per1000(shown.Cost, _hasPrice),
                    Per1000(shown.Parts, _hasSplit),
                    Per1000(shown.Labour, _hasSplit)
                )
            );
        }

        return new BuildRow(built, vehicles, cells);
    }

    private readonly record struct MonthSums(ClaimSums Reported, ClaimSums ToCome, bool IsProjected)
    {
        public MonthSums Plus(MonthSums other) =>
            new(Reported.Plus(other.Reported), ToCome.Plus(other.ToCome), IsProjected || other.IsProjected);
    }

    private sealed class RowSums
    {
        /// <summary>A vehicle counts once, however many of the parts it carries.</summary>
        public Dictionary<string, int> VehiclesByModel { get; } = [];

        /// <summary>By month in service, from 0.</summary>
        public Dictionary<int, MonthSums> Months { get; } = [];
    }
}
