using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>
/// The form in which a history is stored. Only the build that wrote it reads it, so the layout is free to change, as
/// long as the reading takes the fields in the order of the writing.
/// </summary>
public sealed partial class VehicleHistory
{
    private VehicleHistory(BinaryReader reader)
    {
        Id = reader.ReadString();
        Key = VehicleKey.Of(Id);
        Declaration = reader.ReadBoolean() ? ReadDeclaration(reader) : null;
        _findings = [.. reader.ReadEach(() => ReadFinding(reader))];
        ValidFrom = DateTime.FromBinary(reader.ReadInt64());
        ValidUntil = reader.ReadTime();
        NewestEvent = reader.ReadTime() is { } at
            ? new DatedRecord(string.Intern(reader.ReadString()), reader.ReadString(), at)
            : null;
        FirstEventDay = reader.ReadDouble();
        EventCount = reader.ReadInt32();
        ThinnedReadings = reader.ReadInt32();
        DigestOfDescription = reader.ReadInt64();
        DigestOfReadings = reader.ReadInt64();
        Tracks = ReadTracks(reader, whole: []);
        _earlierTracks = reader.ReadBoolean() ? ReadTracks(reader, Tracks) : null;
        Events = new PackedEvents(Id, reader);
    }

    public static VehicleHistory FromBytes(byte[] bytes) =>
        BinaryFields.FromBytes(bytes, reader => new VehicleHistory(reader));

    /// <summary>Equal histories give equal bytes.</summary>
    public byte[] ToBytes() => BinaryFields.ToBytes(Write);

    private void Write(BinaryWriter writer)
    {
        writer.Write(Id);
        writer.Write(Declaration is not null);
        if (Declaration is not null)
        {
            writer.WriteValues<byte>(PipelineJson.ToMessage(Declaration));
        }

        writer.WriteEach(_findings, finding => WriteFinding(writer, finding));
        writer.Write(ValidFrom.ToBinary());
        writer.WriteTime(ValidUntil);
        writer.WriteTime(NewestEvent?.At);
        if (NewestEvent is not null)
        {
            writer.Write(NewestEvent.Type);
            writer.Write(NewestEvent.Id);
        }

        writer.Write(FirstEventDay);
        writer.Write(EventCount);
        writer.Write(ThinnedReadings);
        writer.Write(DigestOfDescription);
        writer.Write(DigestOfReadings);
        WriteTracks(writer, Tracks);
        writer.Write(_earlierTracks is not null);
        if (_earlierTracks is not null)
        {
            WriteTracks(writer, _earlierTracks);
        }

        Events.Write(writer);
    }

    private static VehicleRecord ReadDeclaration(BinaryReader reader) =>
        JsonSerializer.Deserialize<VehicleRecord>(reader.ReadValues<byte>(), PipelineJson.Options)!;

    private static void WriteFinding(BinaryWriter writer, Finding finding)
    {
        writer.Write(finding.Record);
        writer.Write(finding.Type);
        writer.Write((byte)finding.Kind);
        writer.Write(finding.Message);
        writer.WriteText(finding.UnusedClaimFor);
        writer.WriteText(finding.UnusedReading?.Counter);
        if (finding.UnusedReading is { } reading)
        {
            writer.Write(reading.IsStuck);
            writer.Write(reading.Count);
        }
    }

    private static Finding ReadFinding(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadString(), (FindingKind)reader.ReadByte(), reader.ReadString())
        {
            UnusedClaimFor = reader.ReadText(),
            UnusedReading = reader.ReadText() is { } counter
                ? new UnusedReading(counter, reader.ReadBoolean(), reader.ReadInt32())
                : null,
        };

    private static void WriteTracks(BinaryWriter writer, Dictionary<string, CounterTrack> tracks) =>
        writer.WriteEach(tracks, track =>
        {
            writer.Write(track.Key);
            WriteTrack(writer, track.Value);
        });

    /// <param name="whole">Tracks that these may be the start of.</param>
    private static Dictionary<string, CounterTrack> ReadTracks(
        BinaryReader reader,
        Dictionary<string, CounterTrack> whole
    )
    {
        var tracks = reader.ReadEach(() => (Counter: string.Intern(reader.ReadString()), Track: ReadTrack(reader)));
        return tracks.ToDictionary(
            one => one.Counter,
            one => one.Track.SharingMemoryWith(whole.GetValueOrDefault(one.Counter))
        );
    }

    private static void WriteTrack(BinaryWriter writer, CounterTrack track)
    {
        writer.WriteValues<double>(track.Days);
        writer.WriteValues<double>(track.Values);
        writer.Write(track.FirstReportDay);
        writer.Write(track.StartValue);
        writer.Write(track.ReportsAlone is not null);
        if (track.ReportsAlone is not null)
        {
            WriteTrack(writer, track.ReportsAlone);
        }
    }

    private static CounterTrack ReadTrack(BinaryReader reader) =>
        new(reader.ReadValues<double>(), reader.ReadValues<double>())
        {
            FirstReportDay = reader.ReadDouble(),
            StartValue = reader.ReadDouble(),
            ReportsAlone = reader.ReadBoolean() ? ReadTrack(reader) : null,
        };
}
