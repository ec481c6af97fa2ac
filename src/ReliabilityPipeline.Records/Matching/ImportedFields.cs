using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>
/// What an import says of one record, which the store keeps as a statement. A record is what its producers sent, with
/// the fields of all the imports that stand applied in their order.
/// </summary>
/// <remarks>
/// Applying it depends on nothing but the record so far, so an import is undone by applying the others again. It never
/// lowers a revision, and never turns a valid record into an invalid one. It is stored, so every later release must be
/// able to apply it.
/// </remarks>
/// <param name="Revision">It has no say over a higher revision of the record.</param>
/// <param name="Fields">JSON of the fields that it states, or of a retraction.</param>
public sealed record ImportedFields(RowRole Role, int Revision, byte[] Fields)
{
    /// <summary>Fields that only make sense together, so that the stored ones give way as a whole.</summary>
    private static readonly string[] NeverMixed = ["diagram", "time", "event", "lower", "upper"];

    public bool IsVoid => JsonElement.Parse(Fields).TryGetProperty("void", out _);

    /// <summary>Whether it may change what a producer sent. What a producer has voided stays void.</summary>
    public bool HasSayOver(FieldRecord? sent) => sent is not Retraction || Revision > sent.Revision;

    public static ImportedFields Displacing(FieldRecord record)
    {
        var retraction = new Retraction(record.Type) { Id = record.Id };
        return new ImportedFields(RowRole.Displacement, record.Revision, PipelineJson.ToMessage(retraction));
    }

    /// <summary>The record with these fields applied.</summary>
    /// <param name="error">Why the two do not make a valid record; the record then stays as it was.</param>
    public FieldRecord? ApplyTo(FieldRecord? current, string id, out string? error)
    {
        error = null;
        var isOutranked = Revision < current?.Revision;
        var hasNothingToAmend = Role == RowRole.Amendment && (current is null or Retraction);
        if (isOutranked || hasNothingToAmend)
        {
            return current;
        }

        var isNewRevision = Role == RowRole.NumberedRow && Revision > current?.Revision;
        var kept = isNewRevision || current is Retraction ? null : current;
        var fields = Merged(kept);
        fields["id"] = id;
        if (current is not null && !isNewRevision)
        {
            fields["revision"] = current.Revision;
        }

        var parsed = RecordParser.Parse(JsonSerializer.SerializeToUtf8Bytes(fields));
        error = parsed.Error;
        return parsed.Record ?? current;
    }

    private JsonObject Merged(FieldRecord? kept)
    {
        var fields = kept is null ? [] : JsonMerge.FieldsOf(kept);
        foreach (var name in NeverMixed)
        {
            fields.Remove(name);
        }

        JsonMerge.Apply(fields, JsonElement.Parse(Fields));

        // Other records refer to a declaration by its name, so another spelling of that must not replace it.
        if (kept is not null && NaturalKey.IsDeclaration(kept))
        {
            var declared = NaturalKey.NameOf(kept);
            if (NaturalKey.Fold(fields[kept.Type]?.ToString()) == NaturalKey.Fold(declared))
            {
                fields[kept.Type] = declared;
            }
        }

        return fields;
    }
}
