using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Files;

/// <summary>The records in a file of any format.</summary>
public static class RecordFile
{
    /// <summary>
    /// Streams the records, bad ones with their cause. A fault of the whole file, such as dates that could be read two
    /// ways, is raised by this call, before any record is returned.
    /// </summary>
    public static IEnumerable<ParsedRecord> Read(InputFile file) => WithIds(Values(file));

    /// <summary>All the records, stopping at the first bad one.</summary>
    public static List<FieldRecord> ReadAll(InputFile file) =>
        [.. Read(file).Select(parsed => parsed.Record ?? throw file.Error(parsed.Line, parsed.Error!))];

    private static IEnumerable<(ReadOnlyMemory<byte> Bytes, long Line)> Values(InputFile file)
    {
        if (
            file.Options is { Records: [], Layout: null }
            && !WorkbookTable.IsWorkbook(file)
            && new TextSource(file) is var text
            && JsonSource.IsJson(text)
        )
        {
            var json = new JsonSource(file, text);
            if (
                text.Start.Contains("\"type\"", StringComparison.OrdinalIgnoreCase)
                || !json.Values().Take(1).Any(value => MessageParser.IsObject(value.Bytes.Span))
            )
            {
                return json.Values();
            }
        }

        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Records);
        var table = Table.Open(file, heading => isField(heading) || WarrantyLayouts.Knows(heading));
        if (WarrantyLayouts.Read(table) is not { } summary)
        {
            return new RowRecords(table)
                .Read()
                .Select(row => ((ReadOnlyMemory<byte>)JsonSerializer.SerializeToUtf8Bytes(row.Record), row.Line));
        }

        var component = file.Options.Component
            ?? throw file.Error("is a warranty summary, which names no component; give --component NAME");
        return summary.Lives.Select(cell =>
            (
                (ReadOnlyMemory<byte>)
                    PipelineJson.ToMessage(
                        new LifetimeRecord
                        {
                            Id = $"{component}-{cell.Key}",
                            Revision = summary.Revision,
                            Component = component,
                            Lower = cell.Life.Lower,
                            Upper = cell.Life.IsSurvivor ? null : cell.Life.Upper,
                            Count = cell.Life.Count,
                        }
                    ),
                cell.Line
            )
        );
    }

    /// <summary>
    /// A row without an id gets one from its content and its occurrence number, so that a file can be imported again while
    /// two equal claims stay two. Equal declarations are one.
    /// </summary>
    private static IEnumerable<ParsedRecord> WithIds(IEnumerable<(ReadOnlyMemory<byte> Bytes, long Line)> values)
    {
        var occurrences = new Dictionary<long, int>();
        foreach (var (bytes, line) in values)
        {
            var parsed = RecordParser.Parse(bytes, line, idIsOptional: true);
            if (parsed.Record is not { Id: "" } record)
            {
                yield return parsed;
                continue;
            }

            var hash = RecordVersion.Of(record).ContentHash;
            var occurrence = record is UsageRecord ? 1 : occurrences[hash] = occurrences.GetValueOrDefault(hash) + 1;
            if (occurrence > 1 && record is VehicleRecord or ComponentRecord or SystemRecord)
            {
                continue;
            }

            record = record with { Id = $"row-{hash:x16}-{occurrence}" };
            yield return parsed with
            {
                Record = record,
                Bytes = PipelineJson.ToMessage(record),
            };
        }
    }
}
