using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Identity;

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
        List<FieldRecord> here,
        List<FieldRecord> stored
    )
    {
        _context = context;
        _sources = sources;
        _stored = stored;
        _declaredHere = here;
        if (context.GivenScale is not null)
        {
            context.Declared.Parts.AddCommonest(context.GivenComponent is null ? Undeclared : [context.GivenComponent]);
        }

        var types = sources.SelectMany(source => source.Reading.Types).ToHashSet();
        if (context.GivenScale is not null || types.IsSupersetOf([ComponentRecord.TypeName, WarrantyRecord.TypeName]))
        {
            RequireCounters();
        }
    }

    /// <summary>The parts that claims, issues or lifetimes name, and that nothing declares.</summary>
    public IReadOnlyList<string> Undeclared => Search();

    /// <summary>What an option did not change, in words.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The scales to choose from, if a part with claims or lifetimes has none.</summary>
    public List<string> ScalesToChoose()
    {
        Search();
        var lacksScale = (string part) => TermsOf(part)?["scale"] is null && IsTarget(part);
        string[] ofLives = _withLives.Any(lacksScale) ? ["km", "miles", "hours", "cycles"] : [];
        string[] distances = _counters.Overlaps(["km", "miles"]) ? ["km", "miles"] : [];
        var ofClaims = _withClaims.Concat(StoredUnscaled()).Any(lacksScale) ? _counters.Union(distances) : [];
        var found = ofClaims.Union(ofLives).ToList();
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
            return [terms.Declare(Named(component), IsDeclared(component) || declaresUnscaled)];
        }

        InvalidInputException.ThrowUnless(terms.Replaces is null, "--replaces needs --component");
        if (Undeclared is [var first, ..] && terms.Scale is null && !declaresUnscaled)
        {
            throw new InvalidInputException(
                $"the part {Names.Quote(first)} is not declared, so the options need --scale as well"
            );
        }

        // Where the files name no part, as readings do not, the options can only be meant for those in the store.
        var unscaled = declaresUnscaled && terms.Scale is not null ? StoredUnscaled() : [];
        var declaredHere = _declaredHere.OfType<ComponentRecord>().Select(part => part.Component);
        var named = _mentions.Union(unscaled).Union(declaredHere).Select(Named).Distinct().ToList();
        var declared = (named.Count > 0 ? named : _context.Declared.Components).Where(IsDeclared).ToList();

        var given = JsonSerializer.SerializeToNode(terms, PipelineJson.Options)!.AsObject();
        var stated = given.Where(term => term.Value is not null).ToList();
        Notes.AddRange(stated.Select(term => Exceptions(term.Key, term.Value, declared)).OfType<string>());
        if (stated.Count > 0 && declared.Count + Undeclared.Count == 0)
        {
            Notes.Add("the options apply to no part, as none is named or stored");
        }

        var added = Undeclared.Select(part => terms.Declare(part, mayBeUnscaled: true));
        return [.. added, .. declared.Select(part => Unstated(part, given)).OfType<ParsedRecord>()];
    }

    /// <summary>Null if no part has another value of its own.</summary>
    private string? Exceptions(string field, JsonNode? value, List<string> parts)
    {
        var others = parts.FindAll(part => TermsOf(part)![field] is { } own && !JsonNode.DeepEquals(own, value));
        return others is not [var first, ..]
            ? null
            : $"{field} {value} does not apply to {Names.Counted(others.Count, "part")} with another of their own, "
                + $"such as {Names.Quote(first)} with {TermsOf(first)![field]}; "
                + "to change one, name it as the component";
    }

    /// <summary>The row that gives a part those of the terms that it lacks; null if it has them all.</summary>
    private ParsedRecord? Unstated(string part, JsonObject given)
    {
        var open = given.Where(field => TermsOf(part)![field.Key] is null).ToDictionary();
        var terms = PipelineJson.Read<ComponentTerms>(JsonSerializer.Serialize(open));
        return open.Count == 0 ? null : terms.Declare(part, mayBeUnscaled: true);
    }

    private JsonObject? TermsOf(string part) => _context.Declared.TermsOf(part);

    private bool IsDeclared(string part) => TermsOf(part) is not null;

    /// <summary>The declared parts with claims in the store, and no scale so far.</summary>
    private IEnumerable<string> StoredUnscaled()
    {
        var parts = _stored.OfType<WarrantyRecord>().Select(claim => claim.Component).Distinct();
        return parts.Where(part => TermsOf(part) is { } terms && terms["scale"] is null);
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
        var drafts = _sources.SelectMany(one => one.MayNameParts ? one.Records : one.Records.Take(ReadingsSampled));
        foreach (var draft in drafts)
        {
            var counters = draft.Json["counters"] as JsonObject;
            _counters.UnionWith(counters?.Select(counter => counter.Key.ToLowerInvariant()) ?? []);
            var users = draft.Type switch
            {
                WarrantyRecord.TypeName => _withClaims,
                LifetimeRecord.TypeName => _withLives,
                _ => null,
            };
            var usesPart = users is not null || draft.Type == IssueRecord.TypeName;
            if (usesPart && !draft.IsVoid && draft.Text("component") is { } part)
            {
                _mentions.Add(part);
                users?.Add(part);
            }
        }

        _undeclared = new NameBook().AddCommonest(_mentions.Where(part => _context.Declared.Parts.Match(part) is null));
        var alike = _undeclared.GroupBy(NameKeys.LooseKey).FirstOrDefault(parts => parts.Count() > 1);
        if (alike is not null && _context.GivenComponent is null)
        {
            var file = _sources.First(source => source.MayNameParts).File;
            file.Warn($"{string.Join(" and ", alike.Select(Names.Quote))} look alike, but are kept apart");
        }

        return _undeclared;
    }

    /// <summary>With no counter at all, and no option for a whole fleet, the readings may be still to come.</summary>
    private void RequireCounters()
    {
        Search();
        var storedParts = _counters.Count > 0 ? _stored.OfType<ComponentRecord>() : [];
        var accepted = storedParts.Select(part => (part.Component, part.Scale)).ToHashSet();
        var isOfFleet = _context.GivenScale is not null && _declaredHere.Exists(record => record is VehicleRecord);
        var mayBeToCome = _counters.Count == 0 && !isOfFleet;
        var found = _counters.Count == 0 ? "there are no readings" : $"the counters are {string.Join(", ", _counters)}";
        foreach (var part in mayBeToCome ? [] : _withClaims.Select(Named).Order(StringComparer.Ordinal).ToList())
        {
            var scale = _context.ScaleOf(part) ?? ComponentRecord.CalendarScale;
            var isFed = scale == ComponentRecord.CalendarScale || _counters.Any(counter => Feeds(counter, scale));
            InvalidInputException.ThrowUnless(
                isFed || accepted.Contains((part, scale)),
                $"no counter feeds the scale {Names.Quote(scale)} of {Names.Quote(part)}: {found}. "
                    + "Add the readings, or choose another scale, such as calendar"
            );
        }

        static bool Feeds(string counter, string scale) =>
            counter == scale || UsageUnit.Named(counter)?.FactorTo(UsageUnit.Named(scale)) is not null;
    }
}
