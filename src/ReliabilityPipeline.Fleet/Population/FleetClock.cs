using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>The present, as far as the records show it. It says nothing of how complete they are.</summary>
internal sealed class FleetClock
{
    /// <param name="others">The records of no vehicle that count, or will when their time comes.</param>
    /// <param name="given">Overrides the time taken from the data, and vouches for all records up to it.</param>
    public FleetClock(
        List<VehicleHistory> vehicles,
        List<FieldRecord> others,
        DateTime now,
        DateTime? given,
        ICollection<Finding> findings
    )
    {
        var dated = vehicles.Select(history => history.NewestEvent).OfType<DatedRecord>().ToList();
        var completions = new List<CompleteRecord>();
        foreach (var record in others)
        {
            if (TimeOf(record) is not { } time)
            {
                continue;
            }

            if (time > now)
            {
                Await(record, time, findings);
            }
            else if (record is CompleteRecord completion)
            {
                completions.Add(completion);
            }
            else
            {
                dated.Add(new DatedRecord(record.Type, record.Id, time));
            }
        }

        if (given is { } until)
        {
            completions.Add(new CompleteRecord { Id = "", Until = until });
        }

        Completions = completions;
        var vouchedUntil = completions.Max(completion => (DateTime?)completion.Until);
        var olderEvents = vehicles.Sum(history => Math.Max(0, history.EventCount - 1));
        Lone = LoneDates.Among(dated, olderEvents, vouchedUntil);
        foreach (var lone in Lone)
        {
            findings.Add(LoneDates.FindingOn(lone));
        }

        var newest = dated
            .Where(record => !Lone.Contains(record))
            .Select(record => (DateTime?)record.At)
            .Append(vouchedUntil)
            .Max();
        AsOf = given ?? newest ?? NewestDelivery(vehicles, now);
    }

    /// <summary>Null while everything is still planned.</summary>
    public DateTime? AsOf { get; }

    /// <summary>When a record dated in the future starts to count.</summary>
    public DateTime? ValidUntil { get; private set; }

    /// <summary>Those whose time has come.</summary>
    public IReadOnlyList<CompleteRecord> Completions { get; }

    /// <summary>The records that lie far beyond all others, and so move no clock.</summary>
    public IReadOnlyList<DatedRecord> Lone { get; }

    /// <summary>Time passes when nothing fails, and a stock count shows that it has.</summary>
    public static DateTime? TimeOf(FieldRecord record) =>
        record switch
        {
            IssueRecord issue => issue.At,
            StockRecord count => count.At,
            CompleteRecord completion => completion.Until,
            _ => null,
        };

    private void Await(FieldRecord record, DateTime time, ICollection<Finding> findings)
    {
        ExpireBy(time);
        if (record is not StockRecord)
        {
            findings.Add(
                Finding.On(record, FindingKind.Waiting, $"dated {time:yyyy-MM-dd HH:mm}, which is in the future")
            );
        }
    }

    /// <summary>With no event at all, the newest delivery is all that is known of the present.</summary>
    private DateTime? NewestDelivery(List<VehicleHistory> vehicles, DateTime now)
    {
        var deliveries = vehicles
            .Select(history => history.Declaration?.InServiceAt ?? history.Declaration?.BuiltAt)
            .ToList();
        ExpireBy(deliveries.Where(time => time > now).Min());
        return deliveries.Where(time => time <= now).Max();
    }

    private void ExpireBy(DateTime? time) => ValidUntil = ValidUntil < time || time is null ? ValidUntil : time;
}
