using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>
/// The records of several files with no store: what importing them together, in their order, would give.
/// </summary>
public sealed class RecordSet
{
    /// <summary>Every version, since the fleet reports their conflicts.</summary>
    private readonly List<FieldRecord> _messages = [];

    private readonly OrderedDictionary<RecordName, KnownRecord> _known = [];
    private int _files;

    public List<FieldRecord> Records()
    {
        var asSent = _messages.Where(message => IsUntouched(_known[RecordName.Of(message)]));
        var merged = _known.Values.Where(known => !IsUntouched(known)).Select(known => known.Record);
        return [.. asSent, .. merged];
    }

    /// <param name="source">What to call the file in an error.</param>
    /// <exception cref="InvalidInputException">A row is bad.</exception>
    public void Add(IEnumerable<ParsedRecord> file, string source)
    {
        var rows = new List<StatedRow>();
        foreach (var parsed in file)
        {
            if (StatedRow.Of(parsed) is { } row)
            {
                rows.Add(row);
            }
            else
            {
                AddMessage(parsed.Record ?? throw Refusal(parsed, parsed.Error!));
            }
        }

        foreach (var match in new RowMatcher(_known.Values, $"{++_files}").Match(rows))
        {
            if (match.Refusal is { } refusal)
            {
                throw Refusal(match.Row.Source, refusal);
            }

            if (match.After is { } record && match.ChangesRecord)
            {
                _known[RecordName.Of(record)] = new KnownRecord(record) { Alias = AliasAfter(match) };
            }
        }

        foreach (var known in _known.Values)
        {
            known.IsTaken = false;
            known.KeepsKind = true;
        }

        InvalidInputException Refusal(ParsedRecord parsed, string cause) =>
            new($"{source}, line {parsed.Line}: {cause}");
    }

    /// <summary>A message that a row displaced is a retraction by now, though nothing was merged into it.</summary>
    private static bool IsUntouched(KnownRecord known) => known.IsAsSent && known.Record is not Retraction;

    private string? AliasAfter(RowMatch match) => _known.GetValueOrDefault(RecordName.Of(match.After!))?.Alias;

    private void AddMessage(FieldRecord message)
    {
        _messages.Add(message);

        var name = RecordName.Of(message);
        var holder = _known.GetValueOrDefault(name);
        if (holder is null || RecordVersion.Of(message).Outranks(RecordVersion.Of(holder.Record), !holder.IsAsSent))
        {
            _known[name] = new KnownRecord(message) { IsAsSent = true };
        }
    }
}
