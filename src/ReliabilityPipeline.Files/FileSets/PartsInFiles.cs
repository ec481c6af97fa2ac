using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// The parts and counters that the files of one command name. Options without a component are about those parts: each
/// gives its value to every one that has none of its own, and says so where it cannot.
/// </summary>
public sealed class PartsInFiles
{
    /// <summary>Enough readings of a table to show its counters.</summary>
    private const int ReadingsSampled = 5000;

    private readonly TableContext _context;
    private readonly List<RecordSource> _sources;
    private readonly List<FieldRecord> _stored;
    private readonly List<FieldRecord> _declaredHere;
    private readonly List<string> _mentions = [];
    private readonly HashSet<string> _withClaims = [];
    private readonly HashSet<string> _withLives = [];
    private readonly SortedSet<string> _counters = new(StringComparer.Ordinal);
    private List<string>? _undeclared;

    internal PartsInFiles(
        TableContext context,
        List<RecordSource> sources,
        List<ParsedRecord> declarations,
        List<FieldRecord> stored
    )
    {
        _context = context;
        _sources = sources;
        _stored = stored;
        _declaredHere = declarations.ConvertAll(row => row.Record!);
        if (context.GivenScale is not null)
        {
            context.Declared.Parts.AddCommonest(context.GivenComponent is null ? Undeclared : [context.GivenComponent]);
        }

        var inTables = sources.Exists(source => source.Reading.Types.Contains(ComponentRecord.TypeName));
        if (
            context.GivenScale is not null
            || (inTables && sources.Exists(source => source.Reading.Types.Contains(WarrantyRecord.TypeName)))
        )
        {
            RequireCounters();
        }
    }

    /// <summary>The parts that claims, issues or lifetimes name, and that nothing declares.</summary>
    public IReadOnlyList<string> Undeclared => Search();

    /// <summary>What an option did not change, in words.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The scales to choose from, if a part with claims or lifetimes has none and there is any to choose.</summary>
    public List<string> ScalesToChoose()
    {
        Search();
        var stored = _stored
            .OfType<WarrantyRecord>()
            .Select(claim => claim.Component)
            .Where(part => _context.Declared.TermsOf(part) is not null);
        var lacksScale = (string part) => _context.Declared.TermsOf(part)?["scale"] is null && IsTarget(part);
        string[] ofLives = _withLives.Any(lacksScale) ? ["km", "miles", "hours", "cycles"] : [];
        string[] distances = _counters.Overlaps(["km", "miles"]) ? ["km", "miles"] : [];
        var found = (_withClaims.Concat(stored).Any(lacksScale) ? _counters.Union(distances) : [])
            .Union(ofLives)
            .ToList();
        return found.Count == 0 ? [] : [.. found, ComponentRecord.CalendarScale];
    }

    /// <summary>The declared spelling of a part's name.</summary>
    public string Named(string part) => _context.Declared.Parts.Match(part) ?? part;

    /// <summary>The rows that the terms stand for.</summary>
    /// <param name="declaresUnscaled">Whether a part may be declared with no scale, to get one later.</param>
    public List<ParsedRecord> Declare(ComponentTerms terms, bool declaresUnscaled = false)
    {
        if (_context.GivenComponent is { } component)
        {
            var isKnown = _context.Declared.TermsOf(component) is not null;
            return [terms.Declare(Named(component), isKnown || declaresUnscaled)];
        }

        InvalidInputException.ThrowUnless(terms.Replaces is null, "--replaces needs --component");
        InvalidInputException.ThrowUnless(
            Undeclared.Count == 0 || terms.Scale is not null || declaresUnscaled,
            $"the part {Names.Quote(Undeclared.Count == 0 ? "" : Undeclared[0])} is not declared, so the options need --scale as well"
        );

        // Where the files name no part, as readings do not, the options can only be meant for those in the store.
        var unscaled =
            declaresUnscaled && terms.Scale is not null
                ? _stored.OfType<WarrantyRecord>().Select(claim => claim.Component)
                : [];
        var named = _mentions
            .Concat(unscaled.Where(part => _context.Declared.TermsOf(part) is { } own && own["scale"] is null))
            .Distinct()
            .Concat(_declaredHere.OfType<ComponentRecord>().Select(part => part.Component))
            .Select(Named)
            .Distinct()
            .ToList();
        var declared = (named.Count > 0 ? named : _context.Declared.Components).Where(part =>
            _context.Declared.TermsOf(part) is not null
        );
        var given = JsonSerializer.SerializeToNode(terms, PipelineJson.Options)!.AsObject();
        foreach (var (field, value) in given)
        {
            var others = declared
                .Where(part => _context.Declared.TermsOf(part)![field] is { } own && !JsonNode.DeepEquals(own, value))
                .ToList();
            if (others is [var first, ..])
            {
                Notes.Add(
                    $"{field} {value} does not apply to {Names.Counted(others.Count, "part")} with another of their own, such as "
                        + $"{Names.Quote(first)} with {_context.Declared.TermsOf(first)![field]}; to change one, name it as the component"
                );
            }
        }

        var rows = Undeclared
            .Select(part => terms.Declare(part, mayBeUnscaled: true))
            .Concat(declared.Select(Unstated).OfType<ParsedRecord>())
            .ToList();
        Notes.AddRange(
            given.Count > 0 && !declared.Concat(Undeclared).Any()
                ? ["the options apply to no part, as none is named or stored"]
                : []
        );
        return rows;

        ParsedRecord? Unstated(string part)
        {
            var open = given.Where(field => _context.Declared.TermsOf(part)![field.Key] is null).ToDictionary();
            return open.Count == 0
                ? null
                : PipelineJson.Read<ComponentTerms>(JsonSerializer.Serialize(open)).Declare(part, mayBeUnscaled: true);
        }
    }

    private bool IsTarget(string part) =>
        _context.GivenComponent is not { } given || NameKeys.TwinKey(given) == NameKeys.TwinKey(part);

    /// <summary>One pass over the files, which gives the undeclared parts.</summary>
    private List<string> Search()
    {
        if (_undeclared is not null)
        {
            return _undeclared;
        }

        _counters.UnionWith(_stored.OfType<VehicleEventRecord>().SelectMany(record => record.Counters?.Keys ?? []));
        foreach (
            var draft in _sources.SelectMany(source =>
                source.MayNameParts ? source.Records : source.Records.Take(ReadingsSampled)
            )
        )
        {
            _counters.UnionWith(
                (draft.Json["counters"] as JsonObject)?.Select(counter => counter.Key.ToLowerInvariant()) ?? []
            );
            var users = draft.Type switch
            {
                WarrantyRecord.TypeName => _withClaims,
                LifetimeRecord.TypeName => _withLives,
                _ => null,
            };
            if (
                (users is not null || draft.Type == IssueRecord.TypeName)
                && !draft.IsVoid
                && draft.Text("component") is { } part
            )
            {
                _mentions.Add(part);
                users?.Add(part);
            }
        }

        _undeclared = new NameBook().AddCommonest(_mentions.Where(part => _context.Declared.Parts.Match(part) is null));
        if (
            _undeclared.GroupBy(NameKeys.LooseKey).FirstOrDefault(parts => parts.Count() > 1) is { } alike
            && _context.GivenComponent is null
        )
        {
            _sources
                .First(source => source.MayNameParts)
                .File.Warn($"{string.Join(" and ", alike.Select(Names.Quote))} look alike, but are kept apart");
        }

        return _undeclared;
    }

    /// <summary>With no counter at all, and no option for a whole fleet, the readings may be still to come.</summary>
    private void RequireCounters()
    {
        Search();
        var accepted = _stored
            .OfType<ComponentRecord>()
            .Where(_ => _counters.Count > 0)
            .Select(part => (part.Component, part.Scale))
            .ToHashSet();
        var mayBeToCome =
            _counters.Count == 0
            && (_context.GivenScale is null || !_declaredHere.Exists(record => record is VehicleRecord));
        foreach (var part in mayBeToCome ? [] : _withClaims.Select(Named).Order(StringComparer.Ordinal).ToList())
        {
            if (
                _context.ScaleOf(part) is { } scale and not ComponentRecord.CalendarScale
                && !accepted.Contains((part, scale))
                && !_counters.Any(counter => Feeds(counter, scale))
            )
            {
                var found =
                    _counters.Count == 0 ? "there are no readings" : $"the counters are {string.Join(", ", _counters)}";
                throw new InvalidInputException(
                    $"no counter feeds the scale {Names.Quote(scale)} of {Names.Quote(part)}: {found}. Add the readings, or choose another scale, such as calendar"
                );
            }
        }

        static bool Feeds(string counter, string scale) =>
            counter == scale || UsageUnit.Named(counter)?.FactorTo(UsageUnit.Named(scale)) is not null;
    }
}
