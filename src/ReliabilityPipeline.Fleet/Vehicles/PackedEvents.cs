using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>
/// One vehicle's claims and diagnostics in order of time, as bytes, because a worker holds those of many vehicles.
/// Only the fields that results depend on are kept. Only the build that wrote the bytes reads them, so their layout may change,
/// as long as each Read method takes the fields in the order of its Write method.
/// </summary>
internal sealed class PackedEvents
{
    private const sbyte NoStatus = -1;

    private readonly string _vehicle;
    private readonly IndexEntry[] _index;
    private readonly byte[] _bytes;

    public PackedEvents(string vehicle, IEnumerable<VehicleEventRecord> events)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream, Encoding.UTF8);
        var index = new List<IndexEntry>();
        foreach (var record in events)
        {
            var component = record.NamedComponent();
            var name = component ?? (record as DiagnosticRecord)?.Code;
            if (name is null)
            {
                continue;
            }

            var offset = (int)stream.Position;
            WriteEvent(writer, record);

            var bytes = stream.GetBuffer().AsSpan(offset, (int)stream.Position - offset);
            var digest = Digest.Of(bytes, vehicle);
            index.Add(
                new IndexEntry(string.Intern(name), IsCode: component is null, offset, EventOutline.Of(record), digest)
            );
        }

        _vehicle = vehicle;
        _index = [.. index];
        _bytes = stream.ToArray();
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public PackedEvents(string vehicle, BinaryReader reader)
    {
        _vehicle = vehicle;
        _index = reader.ReadEach(() =>
            new IndexEntry(
                string.Intern(reader.ReadString()),
                reader.ReadBoolean(),
                reader.ReadInt32(),
                new EventOutline(
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    (EventKind)reader.ReadByte(),
                    reader.ReadBoolean()
                ),
                reader.ReadInt64()
            )
        );
        _bytes = reader.ReadValues<byte>();
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteEach(_index, entry =>
        {
            writer.Write(entry.Name);
            writer.Write(entry.IsCode);
            writer.Write(entry.Offset);
            writer.Write(entry.Event.Day);
            writer.Write(entry.Event.KnownDay);
            writer.Write((byte)entry.Event.Kind);
            writer.Write(entry.Event.TakesSpare);
            writer.Write(entry.Digest);
        });
        writer.WriteValues<byte>(_bytes);
    }

    /// <summary>Each event's digest is of all that is kept of it, and of its vehicle's name.</summary>
    public IEnumerable<(Subject Subject, EventOutline Event, long Digest)> Outline() =>
        _index.Select(entry => (new Subject(entry.Name, entry.IsCode), entry.Event, entry.Digest));

    /// <summary>Unpacks the events whose subject is wanted, and no others.</summary>
    public IReadOnlyList<VehicleEventRecord> About(Func<Subject, bool> wanted)
    {
        // Made on demand, so that a vehicle with nothing on the subject costs no allocation.
        List<VehicleEventRecord>? events = null;
        foreach (var entry in _index)
        {
            if (wanted(new Subject(entry.Name, entry.IsCode)))
            {
                events ??= [];
                events.Add(Unpack(entry));
            }
        }

        return events?.ToArray() ?? [];
    }

    private VehicleEventRecord Unpack(IndexEntry entry)
    {
        var stream = new MemoryStream(_bytes, entry.Offset, _bytes.Length - entry.Offset);
        using var reader = new BinaryReader(stream, Encoding.UTF8);
        return ReadEvent(reader, component: entry.IsCode ? null : entry.Name);
    }

    private static void WriteEvent(BinaryWriter writer, VehicleEventRecord record)
    {
        writer.Write(record.Id);
        writer.Write(record.At.ToBinary());
        writer.WriteNumbers(record.Counters);
        writer.Write(record is WarrantyRecord);

        if (record is WarrantyRecord claim)
        {
            WriteClaim(writer, claim);
        }
        else if (record is DiagnosticRecord diagnostic)
        {
            WriteDiagnostic(writer, diagnostic);
        }
    }

    private VehicleEventRecord ReadEvent(BinaryReader reader, string? component)
    {
        var id = reader.ReadString();
        var at = DateTime.FromBinary(reader.ReadInt64());
        var counters = reader.ReadNumbers();
        var isClaim = reader.ReadBoolean();

        var common = new CommonFields(id, _vehicle, at, counters, component);
        return isClaim ? ReadClaim(reader, common) : ReadDiagnostic(reader, common);
    }

    private static void WriteClaim(BinaryWriter writer, WarrantyRecord claim)
    {
        writer.Write((byte)claim.Outcome);
        writer.WriteTime(claim.ReportedAt);
        writer.WriteText(claim.Position);
        writer.WriteText(claim.Mode);
        writer.WriteText(claim.PartVersion);
        writer.WriteText(claim.Campaign);
        WriteFlag(writer, claim.TakesSpare);
        WriteFlag(writer, claim.Causal);
        WriteAmount(writer, claim.Cost);
        WriteAmount(writer, claim.PartsCost);
        WriteAmount(writer, claim.LabourCost);
    }

    private static WarrantyRecord ReadClaim(BinaryReader reader, CommonFields common) =>
        new()
        {
            Id = common.Id,
            Vehicle = common.Vehicle,
            At = common.At,
            Counters = common.Counters,
            Component = common.Component!,
            Outcome = (ClaimOutcome)reader.ReadByte(),
            ReportedAt = reader.ReadTime(),
            Position = reader.ReadText(),
            Mode = reader.ReadText(),
            PartVersion = reader.ReadText(),
            Campaign = reader.ReadText(),
            TakesSpare = ReadFlag(reader),
            Causal = ReadFlag(reader),
            Cost = ReadAmount(reader),
            PartsCost = ReadAmount(reader),
            LabourCost = ReadAmount(reader),
        };

    private static void WriteDiagnostic(BinaryWriter writer, DiagnosticRecord diagnostic)
    {
        WriteStatus(writer, diagnostic.Status);
        writer.WriteText(diagnostic.Position);
        writer.WriteText(diagnostic.Code);
        writer.WriteNumbers(diagnostic.Measurements);
    }

    private static DiagnosticRecord ReadDiagnostic(BinaryReader reader, CommonFields common) =>
        new()
        {
            Id = common.Id,
            Vehicle = common.Vehicle,
            At = common.At,
            Counters = common.Counters,
            Component = common.Component,
            Status = ReadStatus(reader),
            Position = reader.ReadText(),
            Code = reader.ReadText(),
            Measurements = reader.ReadNumbers(),
        };

    private static void WriteStatus(BinaryWriter writer, DiagnosticStatus? status) =>
        writer.Write((sbyte?)status ?? NoStatus);

    private static DiagnosticStatus? ReadStatus(BinaryReader reader)
    {
        var status = reader.ReadSByte();
        return status == NoStatus ? null : (DiagnosticStatus)status;
    }

    private static void WriteFlag(BinaryWriter writer, bool? flag)
    {
        writer.Write(flag is not null);
        if (flag is not null)
        {
            writer.Write(flag.Value);
        }
    }

    private static bool? ReadFlag(BinaryReader reader) => reader.ReadBoolean() ? reader.ReadBoolean() : null;

    private static void WriteAmount(BinaryWriter writer, double? amount)
    {
        writer.Write(amount is not null);
        if (amount is not null)
        {
            writer.Write(amount.Value);
        }
    }

    private static double? ReadAmount(BinaryReader reader) => reader.ReadBoolean() ? reader.ReadDouble() : null;

    /// <summary>An event's subject, and where its bytes start. A nested subject would be padded, and larger.</summary>
    private readonly record struct IndexEntry(string Name, bool IsCode, int Offset, EventOutline Event, long Digest);

    /// <summary>What claims and diagnostics both have.</summary>
    private readonly record struct CommonFields(
        string Id,
        string Vehicle,
        DateTime At,
        Dictionary<string, double>? Counters,
        string? Component
    );
}
