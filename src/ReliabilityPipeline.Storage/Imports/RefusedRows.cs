using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>
/// The rows that earlier imports refused and that are still listed. A later import settles one when it has the row
/// corrected, or refuses it again and so lists it itself.
/// </summary>
public sealed class RefusedRows
{
    /// <summary>Bounds the memory. More than this are a wrong file, whose import is better undone.</summary>
    private const int MostHeld = 20_000;

    /// <summary>Without its date, a row is told from its neighbours only by so many other fields.</summary>
    private const int TellingFields = 3;

    private static readonly string[] Compared = ["type", "vehicle", "component", "depot", "at", "quantity", "counters"];

    private readonly ILookup<string, Refusal> _byHint;

    private RefusedRows(IEnumerable<Refusal> open) =>
        _byHint = open.SelectMany(refusal => refusal.Hints, (refusal, hint) => (refusal, hint))
            .ToLookup(pair => pair.hint, pair => pair.refusal);

    /// <summary>A reject's cells under the headings of its file, or else its text.</summary>
    public static string Text(ReadOnlyMemory<byte> body) =>
        StatedFields.AsObject(body)?["row"] is JsonObject cells
            ? string.Join(" · ", cells.Select(cell => $"{cell.Key}: {cell.Value}"))
            : Encoding.UTF8.GetString(body.Span);

    internal static async Task<RefusedRows> ReadAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var open = db
            .Rejects.AsNoTracking()
            .Where(reject => reject.ImportId != null && reject.Body.Length <= Limits.RecordBytes);
        var newest = open.OrderByDescending(reject => reject.Id).Take(MostHeld).AsAsyncEnumerable();
        return new RefusedRows(await newest.Select(Refusal.Of).ToListAsync(cancellation));
    }

    /// <summary>An undone import's rows leave the list, and those that it settled come back.</summary>
    internal static async Task UndoAsync(PipelineDbContext db, long import, CancellationToken cancellation)
    {
        await db
            .Rejects.IgnoreQueryFilters()
            .Where(reject => reject.ImportId == import || reject.SettledBy == import)
            .ExecuteUpdateAsync(
                set => set.SetProperty(reject => reject.SettledBy, reject => reject.ImportId == import ? import : null),
                cancellation
            );
    }

    /// <returns>How many leave the list.</returns>
    internal async Task<int> SettleAsync(
        PipelineDbContext db,
        ImportPart part,
        long import,
        CancellationToken cancellation
    )
    {
        long[] settled =
            _byHint.Count == 0 ? [] : [.. part.Items.SelectMany(item => SettledBy(item, part.Source.File)).Distinct()];
        return settled.Length == 0
            ? 0
            : await db
                .Rejects.Where(reject => EF.Parameter(settled).Contains(reject.Id))
                .ExecuteUpdateAsync(set => set.SetProperty(reject => reject.SettledBy, import), cancellation);
    }

    private static string Key(JsonNode? value) => NaturalKey.Fold(value?.ToString());

    /// <summary>A line of JSON may give as a bare date what its record has as a time.</summary>
    private static string KeyOf(string field, JsonObject fields) =>
        field == "at"
        && DateTimeOffset.TryParse(
            fields[field]?.ToString(),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var at
        )
            ? $"{at.UtcTicks}"
            : Key(fields[field]);

    private static string NameIn(JsonObject fields) => Key(fields["vehicle"] ?? fields["component"]);

    private IEnumerable<long> SettledBy(ParsedRecord item, string file)
    {
        if (item.Record is null)
        {
            return _byHint[Text(item.Bytes)].Select(refusal => refusal.Id);
        }

        var fields = JsonMerge.FieldsOf(item.Record);
        var inPlace = _byHint[$"{file}\n{item.Line}"].Where(refusal => refusal.AgreesWith(fields));
        return inPlace
            .Concat(_byHint[NameIn(fields)].Where(refusal => refusal.IsTelling && refusal.AgreesWith(fields)))
            .Select(refusal => refusal.Id);
    }

    /// <param name="Read">The fields of the row that could be read.</param>
    /// <param name="Hints">What a later row may share with it: its text, its place, or its vehicle or part.</param>
    private sealed record Refusal(long Id, JsonObject Read, string[] Hints)
    {
        public bool IsTelling =>
            Read["type"]?.ToString() is VehicleRecord.TypeName or ComponentRecord.TypeName
            || Read["at"] is not null
            || Compared.Count(name => name != "type" && Read[name] is not null) >= TellingFields;

        public static Refusal Of(StoredReject reject)
        {
            var body = StatedFields.AsObject(reject.Body) ?? [];
            var read =
                body["read"] as JsonObject
                ?? (body.ContainsKey(RecordParser.UnreadableField) ? body["row"] as JsonObject : body)
                ?? [];
            return new Refusal(reject.Id, read, [Text(reject.Body), $"{reject.Source}\n{reject.Line}", NameIn(read)]);
        }

        public bool AgreesWith(JsonObject fields) =>
            Compared.All(field =>
                Read[field] is null || fields[field] is null || KeyOf(field, Read) == KeyOf(field, fields)
            );
    }
}
