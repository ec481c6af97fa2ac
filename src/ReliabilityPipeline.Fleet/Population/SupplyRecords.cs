using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>How a depot gets its spares.</summary>
/// <param name="Centre">The store at the head of its chain, which buys from the suppliers.</param>
internal sealed record SupplyRoute(string Centre, double TransferDays);

/// <summary>What holds for the whole store: who supplies which depot, the aim, and what money is worth.</summary>
public sealed class SupplyRecords
{
    /// <summary>A weekly round. Too long a guess costs a little stock, and too short a one runs out.</summary>
    private const double UsualTransferDays = 7;

    private readonly DateTime _now;
    private readonly Dictionary<string, SupplyRoute> _routes = [];
    private readonly Dictionary<string, double> _worth = [];
    private readonly int _waiting;

    /// <param name="records">In order of their ids. Records of other types are passed over.</param>
    internal SupplyRecords(
        List<FieldRecord> records,
        IEnumerable<ComponentRecord> components,
        DateTime now,
        ICollection<Finding> findings
    )
    {
        _now = now;
        foreach (var record in records.Where(record => StartOf(record) > now))
        {
            var message = $"dated {StartOf(record):yyyy-MM-dd HH:mm}, which is in the future";
            findings.Add(Finding.On(record, FindingKind.Waiting, message));
            _waiting++;
        }

        var times = records.Select(StartOf).Concat(records.OfType<OrderRecord>().Select(order => order.ClosedAt));
        ValidUntil = times.Where(time => time > now).Min();

        var aim = records.OfType<AimRecord>().Where(Counts).OrderBy(record => record.At).LastOrDefault();
        Aim = (aim?.FillRate ?? aim?.Availability ?? aim?.Budget) is null ? null : aim;

        var rates = records.OfType<ExchangeRateRecord>().Where(Counts).OrderBy(rate => rate.At).ToList();
        Currency = rates.LastOrDefault()?.To ?? CommonestCurrency(components);
        rates.ForEach(AddRate);

        AddRoutes(records.OfType<DepotRecord>(), findings);
    }

    /// <summary>Null where every part has its own service level.</summary>
    public AimRecord? Aim { get; }

    /// <summary>The one in which plans are added up; null if it has no name.</summary>
    public string? Currency { get; }

    /// <summary>When a record dated in the future starts to count.</summary>
    internal DateTime? ValidUntil { get; }

    /// <summary>False for a record that waits for its date.</summary>
    internal bool Counts(FieldRecord record) => !(StartOf(record) > _now);

    internal bool IsClosed(OrderRecord order) => order.ClosedAt <= _now;

    /// <summary>Null for a depot that buys from the suppliers.</summary>
    internal SupplyRoute? RouteTo(string? depot) => depot is null ? null : _routes.GetValueOrDefault(depot);

    /// <summary>The store that supplies the depots, where there is just one.</summary>
    internal string? OnlyCentre =>
        _routes.Values.Select(route => route.Centre).Distinct().ToList() is [var only] ? only : null;

    /// <summary>What one unit of a currency is worth in the store's; null without a rate.</summary>
    internal double? WorthOf(string? currency)
    {
        if (currency is null || currency == Currency)
        {
            return 1;
        }

        return _worth.TryGetValue(currency, out var rate) ? rate : null;
    }

    /// <summary>Adds all that a component's action takes from here.</summary>
    internal void AddTo(Digest digest)
    {
        digest.Add(_waiting).Add(ValidUntil?.Ticks ?? 0).Add(Currency ?? "");
        digest.Add(Aim is null ? 0 : RecordVersion.Of(Aim).ContentHash);
        foreach (var (depot, route) in _routes)
        {
            digest.Add(depot).Add(route.Centre).Add(route.TransferDays);
        }

        foreach (var (currency, rate) in _worth)
        {
            digest.Add(currency).Add(rate);
        }
    }

    private static DateTime? StartOf(FieldRecord record) =>
        record switch
        {
            OrderRecord order => order.At,
            ReceiptRecord receipt => receipt.At,
            TransferRecord transfer => transfer.At,
            OverrideRecord level => level.At,
            AimRecord aim => aim.At,
            ExchangeRateRecord rate => rate.At,
            _ => null,
        };

    private static string? CommonestCurrency(IEnumerable<ComponentRecord> components) =>
        components
            .Where(component => component.UnitCost > 0)
            .GroupBy(component => component.Currency)
            .OrderByDescending(priced => priced.Count())
            .ThenBy(priced => priced.Key is null)
            .ThenBy(priced => priced.Key, StringComparer.Ordinal)
            .FirstOrDefault()
            ?.Key;

    private void AddRate(ExchangeRateRecord rate)
    {
        if (rate.To == Currency)
        {
            _worth[rate.Currency] = rate.Rate;
        }
        else if (rate.Currency == Currency)
        {
            _worth[rate.To] = 1 / rate.Rate;
        }
    }

    /// <summary>A longer chain is taken as one route from its head, with the days of all its legs.</summary>
    private void AddRoutes(IEnumerable<DepotRecord> records, ICollection<Finding> findings)
    {
        var declared = records
            .GroupBy(record => record.Depot)
            .Select(rivals => RecordVersion.Declaration(rivals, $"depot '{rivals.Key}'", findings)!)
            .Where(depot => depot.SuppliedBy is not null)
            .ToDictionary(depot => depot.Depot);

        foreach (var depot in declared.Values)
        {
            var passed = new HashSet<string>();
            var route = new SupplyRoute(depot.Depot, TransferDays: 0);
            while (declared.TryGetValue(route.Centre, out var leg) && passed.Add(leg.Depot))
            {
                route = new SupplyRoute(leg.SuppliedBy!, route.TransferDays + (leg.TransferDays ?? UsualTransferDays));
            }

            if (declared.ContainsKey(route.Centre))
            {
                var message = $"the depots that supply '{depot.Depot}' go round in a circle, and none of them buys";
                findings.Add(Finding.On(depot, FindingKind.SetAside, message));
                continue;
            }

            _routes[depot.Depot] = route;
        }
    }
}
