using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>The records that one vehicle's history is cleaned from: all of them, but for old readings that add nothing.</summary>
/// <remarks>
/// A vehicle's records in force enter. A month is settled once the vehicle has been read a month after its end, and
/// its readings are then thinned. That goes by the month's own readings, so what is kept can take later records and
/// stay what all the records would give.
/// </remarks>
public sealed class KeptRecords
{
    /// <summary>Longer than a checkpoint is old, so that thinning never changes the fleet at one.</summary>
    private const int SettlingDays = 31;

    private readonly List<VehicleBoundRecord> _records;
    private readonly Dictionary<string, int> _standsFor;
    private DateTime _settledUntil;

    private KeptRecords(List<VehicleBoundRecord> records, Dictionary<string, int> standsFor, DateTime settledUntil)
    {
        _records = records;
        _standsFor = standsFor;
        _settledUntil = settledUntil;
    }

    /// <summary>The readings that were left out.</summary>
    public int Thinned => _standsFor.Values.Sum() - _standsFor.Count;

    internal IReadOnlyList<VehicleBoundRecord> Records => _records;

    /// <summary>By its id, how many readings a kept one stands for, where that is more than itself.</summary>
    internal IReadOnlyDictionary<string, int> StandsFor => _standsFor;

    /// <param name="now">A reading dated later settles nothing.</param>
    public static KeptRecords Of(IEnumerable<VehicleBoundRecord> records, DateTime now)
    {
        var kept = new KeptRecords([.. records], [], DateTime.MinValue);
        kept.SettleUntil(kept.SettledBy(now));
        return kept;
    }

    public static KeptRecords FromBytes(byte[] bytes, string vehicle) => BinaryFields.FromBytes(bytes, reader =>
        {
            var settledUntil = DateTime.FromBinary(reader.ReadInt64());
            var standsFor = reader.ReadEach(() => (reader.ReadString(), reader.Read7BitEncodedInt())).ToDictionary();
            return new KeptRecords([.. reader.ReadEach(() => ReadRecord(reader, vehicle))], standsFor, settledUntil);
        });

    /// <summary>With more records. Null if that takes the readings which were left out.</summary>
    public KeptRecords? With(IReadOnlyList<VehicleBoundRecord> more, DateTime now)
    {
        var kept = new KeptRecords([.. _records, .. more], new(_standsFor), _settledUntil);
        var settledUntil = kept.SettledBy(now);
        if (settledUntil < _settledUntil || more.OfType<UsageRecord>().Any(reading => reading.At < _settledUntil))
        {
            return null;
        }

        kept.SettleUntil(settledUntil);
        return kept;
    }

    public byte[] ToBytes() =>
        BinaryFields.ToBytes(writer =>
        {
            writer.Write(_settledUntil.ToBinary());
            writer.WriteEach(_standsFor, reading =>
            {
                writer.Write(reading.Key);
                writer.Write7BitEncodedInt(reading.Value);
            });
            writer.WriteEach(_records, record => WriteRecord(writer, record));
        });

    /// <summary>Readings are most of the records, and JSON would be most of their cost.</summary>
    private static void WriteRecord(BinaryWriter writer, VehicleBoundRecord record)
    {
        writer.Write(record is UsageRecord);
        if (record is not UsageRecord reading)
        {
            writer.WriteValues<byte>(PipelineJson.ToMessage(record));
            return;
        }

        writer.Write(reading.Id);
        writer.Write(reading.At.ToBinary());
        writer.WriteNumbers(reading.Counters);
    }

    private static VehicleBoundRecord ReadRecord(BinaryReader reader, string vehicle) =>
        reader.ReadBoolean()
            ? new UsageRecord
            {
                Id = reader.ReadString(),
                Vehicle = vehicle,
                At = DateTime.FromBinary(reader.ReadInt64()),
                Counters = reader.ReadNumbers(),
            }
            : (VehicleBoundRecord)RecordParser.ParseStored(reader.ReadValues<byte>()).Record!;

    private static DateTime MonthOf(DateTime time) => time.Date.AddDays(1 - time.Day);

    private static string CountersOf(UsageRecord reading) =>
        string.Join('\0', reading.Counters!.Keys.Order(StringComparer.Ordinal));

    /// <summary>Nothing is settled before the vehicle is declared, as each of its records is then listed as waiting.</summary>
    private DateTime SettledBy(DateTime now)
    {
        var newest = _records
            .OfType<UsageRecord>()
            .Where(reading => reading.At <= now)
            .Max(reading => (DateTime?)reading.At);
        var isDeclared = _records.Exists(record => record is VehicleRecord);
        return isDeclared && newest > DateTime.UnixEpoch
            ? MonthOf(newest.Value.AddDays(-SettlingDays))
            : DateTime.MinValue;
    }

    private void SettleUntil(DateTime until)
    {
        var from = _settledUntil;
        _settledUntil = until;

        var settling = _records
            .OfType<UsageRecord>()
            .Where(reading => reading.At >= from && reading.At < until && reading.Counters is not null);
        var busyMonths = settling.GroupBy(reading => MonthOf(reading.At)).Where(month => month.Count() > 2);
        var leftOut = new HashSet<VehicleBoundRecord>(ReferenceEqualityComparer.Instance);
        foreach (var alike in busyMonths.SelectMany(month => month.GroupBy(CountersOf)))
        {
            leftOut.UnionWith(
                Thin([.. alike.OrderBy(reading => reading.At).ThenBy(reading => reading.Id, StringComparer.Ordinal)])
            );
        }

        _records.RemoveAll(leftOut.Contains);
    }

    /// <summary>Returns the readings to leave out. Each is counted with the next one that is kept.</summary>
    private List<UsageRecord> Thin(List<UsageRecord> readings)
    {
        var leftOut = new List<UsageRecord>();
        var kept = readings.Count > 2 ? SettledMonth.Kept(readings) : [];
        foreach (var (before, next) in kept.Zip(kept.Skip(1)).Where(pair => pair.Second > pair.First + 1))
        {
            leftOut.AddRange(readings[(before + 1)..next]);
            _standsFor[readings[next].Id] = next - before;
        }

        return leftOut;
    }
}
