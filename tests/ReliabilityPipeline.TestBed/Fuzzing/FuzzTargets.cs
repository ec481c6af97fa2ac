using System.Text;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.TestBed.Fuzzing;

/// <summary>Spoilt input, and the reading of it, which says whether anything was accepted.</summary>
internal sealed record FuzzCase(byte[] Input, Func<bool> Read);

/// <summary>The parsers, and what must hold of whatever they are given.</summary>
internal static class FuzzTargets
{
    private static readonly DateTime Now = Dates.Utc(2026, 9, 1);

    public static Dictionary<string, Func<Mutator, FuzzCase>> All { get; } =
        new()
        {
            ["messages"] = Message,
            ["json-files"] = JsonFile,
            ["mappings"] = Mapping,
            ["assignments"] = Assignments,
            ["tables"] = Table,
            ["workbooks"] = Workbook,
        };

    /// <summary>One spoilt line among good ones, none of which may be lost.</summary>
    private static FuzzCase Message(Mutator mutator)
    {
        var spoilt = mutator.Json(mutator.Pick(FuzzSamples.Records));
        var good = Encoding.UTF8.GetBytes(string.Join('\n', FuzzSamples.Records));
        byte[] body = [.. good, (byte)'\n', .. spoilt, (byte)'\n', .. good];
        return new FuzzCase(spoilt, Read);

        bool Read()
        {
            var items = MessageParser.Parse(body);
            var texts = items.Select(item => Encoding.UTF8.GetString(item.Bytes.Span)).ToList();
            var count = FuzzSamples.Records.Length;
            Require(texts.Take(count).SequenceEqual(FuzzSamples.Records), "a line before the spoilt one was lost");
            Require(texts.TakeLast(count).SequenceEqual(FuzzSamples.Records), "a line after the spoilt one was lost");

            var alone = MessageParser.Parse(spoilt);
            alone.ForEach(CheckStorable);
            var accepted = alone.Select(item => item.Record).OfType<FieldRecord>().ToList();
            if (accepted.Count > 0)
            {
                // One record that breaks the fleet would stop every stage.
                var others = items.Take(count).Select(item => item.Record).OfType<FieldRecord>();
                CheckFleet([.. others.Where(other => !accepted.Exists(one => one.Id == other.Id)), .. accepted]);
            }

            return accepted.Count > 0;
        }
    }

    private static FuzzCase JsonFile(Mutator mutator)
    {
        var some = Enumerable.Range(0, 4).Select(_ => mutator.Pick(FuzzSamples.Records)).ToList();
        var input = mutator.Json(mutator.OneIn(2) ? string.Join('\n', some) : $"[\n{string.Join(",\n", some)}\n]");
        return new FuzzCase(input, () => ReadRecords(input, new ReadOptions()));
    }

    private static FuzzCase Mapping(Mutator mutator)
    {
        var sample = mutator.Pick(FuzzSamples.Mappings);
        var input = mutator.Json(sample.Mapping);
        return new FuzzCase(input, Read);

        bool Read()
        {
            using var file = Open(input, new ReadOptions());
            return ReadInEveryWay(Encoding.UTF8.GetBytes(sample.Table), ReadOptions.Read(file));
        }
    }

    private static FuzzCase Assignments(Mutator mutator)
    {
        var sample = FuzzSamples.Assignments;
        var input = mutator.Words(mutator.OneIn(2) ? sample.Mapping : mutator.Words(sample.Mapping));
        return new FuzzCase(Encoding.UTF8.GetBytes(input), Read);

        bool Read()
        {
            var options = new ReadOptions { Records = RecordMapping.ParseByFile(input.Split('\n')) };
            return ReadInEveryWay(Encoding.UTF8.GetBytes(sample.Table), options);
        }
    }

    private static FuzzCase Table(Mutator mutator)
    {
        var input = mutator.Table(mutator.Pick(FuzzSamples.Tables));
        var options = new ReadOptions { Component = mutator.OneIn(2) ? "pump" : null };
        return new FuzzCase(input, () => ReadInEveryWay(input, options));
    }

    private static FuzzCase Workbook(Mutator mutator)
    {
        var input = mutator.Workbook(mutator.Pick(FuzzSamples.Workbooks));
        return new FuzzCase(input, () => ReadInEveryWay(input, new ReadOptions()));
    }

    private static bool ReadInEveryWay(byte[] table, ReadOptions options)
    {
        Func<bool>[] readings = [() => ReadRecords(table, options), ReadLifetimes, ReadWear];
        return Array.ConvertAll(readings, UnlessRefused).Contains(true);

        bool ReadLifetimes()
        {
            using var file = Open(table, options);
            return LifetimeFile.Read(file).Units > 0;
        }

        bool ReadWear()
        {
            using var file = Open(table, options);
            InspectionFile.Read(file);
            return true;
        }
    }

    /// <summary>A refusal is a good answer to bad input. Any other exception is a fault.</summary>
    public static bool UnlessRefused(Func<bool> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    private static bool ReadRecords(byte[] table, ReadOptions options)
    {
        var together = new FileSet(fileCount: 1, Now) { Scale = "km", Component = options.Component };
        using var file = Open(table, options);
        var rows = RecordFile.Read(file, together).ToList();
        rows.ForEach(CheckStorable);

        var merged = new RecordSet();
        merged.Add(rows.Where(row => row.Record is not null), file.Name);
        return merged.Records().Count > 0;
    }

    private static InputFile Open(byte[] bytes, ReadOptions options) =>
        new("file.csv", new MemoryStream(bytes), options);

    /// <summary>
    /// A reject's reason must be text that PostgreSQL takes, and a record must mean the same when read again.
    /// </summary>
    private static void CheckStorable(ParsedRecord item)
    {
        if (item.Record is null)
        {
            var reason = item.Error ?? "";
            var isUnicode = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(reason)) == reason;
            Require(reason != "" && isUnicode && !reason.Contains('\0'), "a reject's reason cannot be stored");
        }
        else if (item.Record.Id != "")
        {
            var written = PipelineJson.ToMessage(item.Record);
            Require(Means(RecordParser.Parse(written), written), "a record changes when it is written and read again");
        }
    }

    private static bool Means(ParsedRecord parsed, byte[] written) =>
        parsed.Record is not null && PipelineJson.ToMessage(parsed.Record).AsSpan().SequenceEqual(written);

    private static void CheckFleet(List<FieldRecord> records)
    {
        try
        {
            var fleet = FleetSnapshot.Of(records, Now);
            foreach (var component in fleet.Components.Keys)
            {
                Require(
                    double.IsFinite(fleet.History(component)!.Lifetimes.Units),
                    "a part has no finite number of lives"
                );
            }
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidOperationException(
                $"a record was accepted, and then its fleet refused: {refusal.Message}",
                refusal
            );
        }
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }
}
