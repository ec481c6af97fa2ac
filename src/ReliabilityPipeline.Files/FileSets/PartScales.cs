using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Spelling;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// The scales that stored parts have and that files state. A row that leaves its scale out does not reset it.
/// </summary>
internal sealed class PartScales
{
    private readonly Dictionary<string, string> _byPart = [];

    public PartScales(IEnumerable<FieldRecord> stored, IEnumerable<RawRecord> declarations)
    {
        var stated = RecordParser.ValidAmong(declarations.Where(StatesScale));
        foreach (var part in stored.Concat(stated).OfType<ComponentRecord>())
        {
            _byPart[NameKeys.TwinKey(part.Component)] = part.Scale;
        }
    }

    /// <summary>Null if nothing gives the part a scale.</summary>
    public string? Of(string part) => _byPart.GetValueOrDefault(NameKeys.TwinKey(part));

    /// <summary>A message with an id is stored whole, so its default scale counts as stated.</summary>
    private static bool StatesScale(RawRecord declaration)
    {
        if (NamesInRecord.Of(declaration).Type != ComponentRecord.TypeName)
        {
            return false;
        }

        var record = RecordParser.Parse(declaration.Bytes, idIsOptional: true).Record;
        return record is not null
            && (
                record.Id != ""
                || JsonElement.Parse(StatedFields.Of(record, declaration.Bytes)).TryGetProperty("scale", out _)
            );
    }
}
