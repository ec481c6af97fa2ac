using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>Puts a warranty report together, one part at a time.</summary>
/// <remarks>
/// Components' runs enter, and a <see cref="WarrantyReport"/> leaves. No history is kept, so a catalogue costs the
/// memory of one part. Nothing is stored, and no stage calls it.
/// </remarks>
public sealed class WarrantyReview
{
    /// <summary>Keeps a warning about a large catalogue short.</summary>
    private const int PartsNamed = 3;

    private readonly FleetSnapshot _fleet;
    private readonly WarrantyQuery _query;
    private readonly string? _by;
    private readonly List<WarrantyItem> _items = [];
    private readonly List<CampaignProgress> _campaigns = [];
    private readonly BuildMonthTable _table = new();
    private readonly SortedDictionary<string, OutlayMoments> _months = new(StringComparer.Ordinal);
    private readonly SortedSet<string> _coverChanges = new(StringComparer.Ordinal);
    private readonly List<string> _withInferredCover = [];
    private OutlayMoments _notYetReported;
    private ClaimFutures? _toCome;
    private ClaimFutures? _ofLongerCover;
    private RecallPrice? _recall;

    /// <exception cref="InvalidInputException">The query is impossible, or names something unknown.</exception>
    public WarrantyReview(FleetSnapshot fleet, WarrantyQuery query)
    {
        query.Check();
        _fleet = fleet;
        _query = query;

        var splits = BuildCohorts.Splits(fleet);
        _by = splits.Find(split => split.Equals(query.By, StringComparison.OrdinalIgnoreCase));
        InvalidInputException.ThrowUnless(
            query.By is null || _by is not null,
            $"the vehicles cannot be split by {Names.Quote(query.By ?? "")}; choose from {string.Join(", ", splits)}, "
                + "or import the column with --map attributes.NAME=COLUMN"
        );
        InvalidInputException.ThrowUnless(
            query.Component is null || fleet.Components.ContainsKey(query.Component),
            $"there is no component {Names.Quote(query.Component ?? "")}"
        );
    }

    /// <summary>Those to add. A superseded number's claims count under its successor.</summary>
    public IEnumerable<string> Components =>
        _query.Component is { } named ? [_fleet.SuccessorOf(named) ?? named]
        : _fleet.Vehicles.Count == 0 ? []
        : _fleet.Components.Keys.Where(component => _fleet.SuccessorOf(component) is null);

    /// <summary>The report of a fleet whose models are all fitted here.</summary>
    public static WarrantyReport Of(
        FleetSnapshot fleet,
        WarrantyQuery query,
        RunSettings settings,
        CancellationToken cancellation = default
    )
    {
        var review = new WarrantyReview(fleet, query);
        foreach (var component in review.Components)
        {
            var run = new ComponentRun(fleet, fleet.Components[component], settings, cancellation);
            review.Add(run, PartReserve.Of(run, cancellation), cancellation);
        }

        return review.Report();
    }

    /// <param name="reserve">Of this run, or of an earlier one with the same inputs.</param>
    public void Add(ComponentRun run, PartReserve reserve, CancellationToken cancellation)
    {
        var history = run.History;
        var claims = PartClaims.Of(history);
        AddCampaigns(history, claims);
        if (_query.Recall is { } terms)
        {
            _recall = RecallPrice.Of(run, terms, hasReserve: reserve.ToCome is not null, cancellation);
        }

        // A part with neither claims nor a reserve is no matter of warranty.
        if (claims.Ordinary.Count == 0 && reserve.ToCome is null && _query.Component is null)
        {
            return;
        }

        var covers = history.Coverage.Covers;
        var limits = ClaimsForecast.PresentLimits(history);
        _items.Add(Item(history, claims, reserve, limits));
        _table.Add(new ClaimsTriangle(history, BuildCohorts.Of(history.Fleet, _by)), claims.Price);
        if (reserve.ToCome is null)
        {
            return;
        }

        AddReserve(reserve);
        if (covers.Inferred.Count > 0)
        {
            _withInferredCover.Add(history.Component.Component);
        }

        var extended = limits.FindAll(present => LongerCoverPrice.Extended(present, _query) != present);
        if (extended.Count > 0)
        {
            _ofLongerCover = LongerCoverPrice.ExtraOf(run, _query, cancellation).Plus(_ofLongerCover);
            _coverChanges.UnionWith(
                extended.Select(present => $"{LongerCoverPrice.Extended(present, _query)} in place of {present}")
            );
        }
    }

    /// <exception cref="InvalidInputException">A longer cover was asked for, and no part would get one.</exception>
    public WarrantyReport Report()
    {
        var extra = _ofLongerCover?.ToOutlay();
        InvalidInputException.ThrowUnless(
            extra is not null || !_query.ExtendsCover,
            _toCome is null
                ? "a longer cover cannot be priced, as no part has a reserve under its present one"
                : "the cover to price must be longer than the present one"
        );

        var costs = _items.Select(item => item.CostSoFar).OfType<double>().ToList();
        var total = Account(
            _items.Sum(item => item.ClaimsSoFar),
            costs.Count > 0 ? costs.Sum() : null,
            _toCome,
            _notYetReported
        );
        var items = _items
            .OrderByDescending(item => item.Reserve?.Mean)
            .ThenByDescending(item => item.ClaimsToCome?.Mean);
        var months = _months.Select(month => Month(month.Key, month.Value.ToOutlay()));

        return new WarrantyReport(
            _fleet.AsOf,
            _fleet.Supply.Currency,
            total,
            [.. items],
            [.. months],
            _table.Groups(),
            _campaigns,
            [.. Warnings()]
        )
        {
            By = _by,
            Splits = BuildCohorts.Splits(_fleet),
            Recall = _recall,
            LongerCover = extra is null
                ? null
                : new LongerCoverPrice(_query.CoverMonths, _query.CoverUsage, extra.Claims, extra.Cost)
                {
                    Changes = [.. _coverChanges],
                },
        };
    }

    private static ReserveMonth Month(string month, Outlay outlay) => new(month, outlay.Claims, outlay.Cost);

    private static WarrantyAccount Account(int claims, double? cost, ClaimFutures? toCome, OutlayMoments notYetReported)
    {
        var outlay = toCome?.ToOutlay();
        return new WarrantyAccount(claims, cost)
        {
            ClaimsToCome = outlay?.Claims,
            Reserve = outlay?.Cost,
            NotYetReported = outlay is null ? null : notYetReported.ToOutlay(),
        };
    }

    private static WarrantyItem Item(
        ComponentHistory history,
        PartClaims claims,
        PartReserve reserve,
        List<CoverLimits> limits
    )
    {
        var cost = claims.Price is { } price ? claims.Ordinary.Sum(claim => claim.Cost ?? price.Mean) : (double?)null;
        return new WarrantyItem(Account(claims.Ordinary.Count, cost, reserve.ToCome, reserve.NotYetReported))
        {
            Component = history.Component.Component,
            Cover = limits.Count == 0 ? null : string.Join("; ", limits),
            VehiclesUnderCover = reserve.VehiclesUnderCover,
            CostPerClaim = claims.Price,
            WhyNoReserve = reserve.Obstacle,
        };
    }

    private static string Some(IEnumerable<string> parts)
    {
        var all = parts.ToList();
        var others = all.Count > PartsNamed ? $" and {all.Count - PartsNamed} more" : "";
        return string.Join(", ", all.Take(PartsNamed)) + others;
    }

    private void AddReserve(PartReserve reserve)
    {
        _toCome = reserve.ToCome!.Plus(_toCome);
        _notYetReported = _notYetReported.Plus(reserve.NotYetReported);
        foreach (var (month, outlay) in reserve.Months)
        {
            _months[month] = _months.GetValueOrDefault(month).Plus(outlay);
        }
    }

    private void AddCampaigns(ComponentHistory history, PartClaims claims)
    {
        var campaigns = CampaignProgress.AllOf(history, ForecastOptions.For(history).Horizon);
        _campaigns.AddRange(
            campaigns.Select(one =>
                one with
                {
                    CostToCome = one.SparesNeeded * claims.CostOfSwap(history, one.Campaign),
                }
            )
        );
    }

    private IEnumerable<string> Warnings()
    {
        foreach (
            var parts in _items
                .Where(item => item.WhyNoReserve is not null)
                .GroupBy(item => item.WhyNoReserve, item => item.Component)
        )
        {
            yield return $"There is no reserve for {Some(parts)}: {parts.Key}.";
        }

        var unpriced = _items.FindAll(item => item.CostPerClaim is null);
        if (unpriced.Count > 0)
        {
            yield return $"Costs leave out {Some(unpriced.Select(item => item.Component))}: "
                + "no claim gives a cost, and there is no unitCost in the store's currency.";
        }

        if (_ofLongerCover is not null)
        {
            yield return "No claims have come from past the present cover, so a longer one is priced by extrapolation.";
        }

        if (_withInferredCover.Count > 0)
        {
            yield return $"The cover of {Some(_withInferredCover)} is inferred from where the claims stop. "
                + "Declare it before you book the reserve.";
        }

        if (_items.Count > 0 && BuildCohorts.Of(_fleet, _by).WithoutBuildDate is > 0 and var undated)
        {
            yield return $"The month of sale stands in for the build month of {Names.Counted(undated, "vehicle")}.";
        }
    }
}
