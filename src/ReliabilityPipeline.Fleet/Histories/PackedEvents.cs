using System.Text;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>What an event is about: a component, or a fault code where it names none.</summary>
internal readonly record struct Subject(string Name, bool IsCode);

/// <summary>
/// One vehicle's claims and diagnostics in order of time, as bytes, because a worker holds those of the whole fleet. Only the fields
/// that lifetimes depend on are kept. The bytes are never stored, so their layout is free to change.
/// </summary>
internal sealed class PackedEvents
{
    private readonly string _vehicle;
    private readonly (string Name, bool IsCode, int Offset)[] _index;
    private readonly byte[] _bytes;

    public PackedEvents(string vehicle, IEnumerable<VehicleEventRecord> events)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream, Encoding.UTF8);
        var index = new List<(string, bool, int)>();
        foreach (var record in events)
        {
            var component = record.NamedComponent();
            if ((component ?? (record as DiagnosticRecord)?.Code) is not { } name)
            {
                continue;
            }

            index.Add((string.Intern(name), component is null, (int)stream.Position));
            Write(writer, record);
        }

        (_vehicle, _index, _bytes) = (vehicle, [.. index], stream.ToArray());
    }

    public IReadOnlyList<VehicleEventRecord> About(Func<Subject, bool> wanted)
    {
        List<VehicleEventRecord>? events = null;
        foreach (var (name, isCode, offset) in _index)
        {
            if (!wanted(new Subject(name, isCode)))
            {
                continue;
            }

            using var reader = new BinaryReader(
                new MemoryStream(_bytes, offset, _bytes.Length - offset),
                Encoding.UTF8
            );
            (events ??= []).Add(Read(reader, isCode ? null : name));
        }

        return events is null ? [] : events;
    }

    private static void Write(BinaryWriter writer, VehicleEventRecord record)
    {
        writer.Write(record.Id);
        writer.Write(record.At.ToBinary());
        WriteNumbers(writer, record.Counters);
        writer.Write(record is WarrantyRecord);
        if (record is WarrantyRecord claim)
        {
            writer.Write((byte)claim.Outcome);
            writer.Write(claim.ReportedAt is not null);
            if (claim.ReportedAt is { } reported)
            {
                writer.Write(reported.ToBinary());
            }

            WriteText(writer, claim.Position);
            WriteText(writer, claim.Mode);
        }
        else if (record is DiagnosticRecord diagnostic)
        {
            writer.Write((sbyte?)diagnostic.Status ?? -1);
            WriteText(writer, diagnostic.Position);
            WriteText(writer, diagnostic.Code);
            WriteNumbers(writer, diagnostic.Measurements);
        }
    }

    private static void WriteText(BinaryWriter writer, string? text)
    {
        writer.Write(text is not null);
        if (text is not null)
        {
            writer.Write(text);
        }
    }

    private static void WriteNumbers(BinaryWriter writer, IReadOnlyDictionary<string, double>? numbers)
    {
        writer.Write7BitEncodedInt(numbers?.Count + 1 ?? 0);
        foreach (var (name, value) in numbers ?? Enumerable.Empty<KeyValuePair<string, double>>())
        {
            writer.Write(name);
            writer.Write(value);
        }
    }

    private static string? ReadText(BinaryReader reader) => reader.ReadBoolean() ? reader.ReadString() : null;

    private static Dictionary<string, double>? ReadNumbers(BinaryReader reader)
    {
        var count = reader.Read7BitEncodedInt() - 1;
        var numbers = count < 0 ? null : new Dictionary<string, double>(count);
        for (var i = 0; i < count; i++)
        {
            numbers![reader.ReadString()] = reader.ReadDouble();
        }

        return numbers;
    }

    private VehicleEventRecord Read(BinaryReader reader, string? component)
    {
        var (id, at, counters) = (reader.ReadString(), DateTime.FromBinary(reader.ReadInt64()), ReadNumbers(reader));
        return reader.ReadBoolean()
            ? new WarrantyRecord
            {
                Id = id,
                Vehicle = _vehicle,
                At = at,
                Counters = counters,
                Component = component!,
                Outcome = (ClaimOutcome)reader.ReadByte(),
                ReportedAt = reader.ReadBoolean() ? DateTime.FromBinary(reader.ReadInt64()) : null,
                Position = ReadText(reader),
                Mode = ReadText(reader),
            }
            : new DiagnosticRecord
            {
                Id = id,
                Vehicle = _vehicle,
                At = at,
                Counters = counters,
                Component = component,
                Status = reader.ReadSByte() is >= 0 and var status ? (DiagnosticStatus)status : null,
                Position = ReadText(reader),
                Code = ReadText(reader),
                Measurements = ReadNumbers(reader),
            };
    }
}
