using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Layouts;

namespace ReliabilityPipeline.Files.Spelling;

/// <summary>
/// A source's records enter with their names as the file spells them, and leave with each vehicle, part and depot as it
/// is declared. A name that has no single declared twin stays as it is.
/// </summary>
internal static class Respelling
{
    /// <summary>After the last record, the source's reading says what it held and what was respelt.</summary>
    public static IEnumerable<RecordDraft> Of(RecordSource source, Declarations declared)
    {
        WarnOfUnusedVehicles(source, declared.Vehicles);

        var vehicles = new NameMatches(declared.Vehicles, "vehicle");
        var parts = new NameMatches(declared.Parts, "part");
        var depots = new NameMatches(declared.Depots, "depot");
        var tally = new RecordTally();
        string[] fields = ["vehicle", "component", "depot", "suppliedBy"];
        foreach (var record in source.Records)
        {
            var matched = record;
            foreach (var field in record.Type == "transfer" ? [.. fields, "from", "to"] : fields)
            {
                var names =
                    field == "vehicle" ? vehicles
                    : field == "component" ? parts
                    : depots;
                var name = record.Json[field] is JsonValue ? record.Text(field) : null;
                if (names == depots && name is not null && declared.Depots.Match(name) is null)
                {
                    // A depot with no vehicle is known by its first spelling.
                    declared.Depots.Add(name);
                }

                if (name is not null && names.Match(name) is var match && match != name)
                {
                    matched = matched.Copy();
                    matched.Json[field] = match;
                }
            }

            tally.Add(matched);
            yield return matched;
        }

        NameMatches[] matches = [vehicles, parts, depots];
        var respellings = matches.Select(names => names.Respellings()).OfType<string>();
        source.Reading.Statement = string.Join("; ", [tally.ToString(), .. source.Remarks(), .. respellings]);
        foreach (var nearMisses in matches.Select(names => names.NearMisses()).OfType<string>())
        {
            source.File.Warn(nearMisses);
        }
    }

    /// <summary>Issues that name declared vehicles are repairs, and say more if they are read as such.</summary>
    private static void WarnOfUnusedVehicles(RecordSource source, NameBook vehicles)
    {
        var unused = source.Reading.Columns.Where(column => column is { Field: null, Samples.Count: > 0 });
        var named = unused.FirstOrDefault(column => column.Samples.All(value => vehicles.Match(value) is not null));
        if (source.Reading.Types is [IssueRecord.TypeName] && named is not null)
        {
            source.File.Warn(
                $"column {Names.Quote(named.Heading)} names vehicles, but the rows are taken as issues to none; "
                    + $"to read them as repairs, give --map \"vehicle={named.Heading}\""
            );
        }
    }
}
