using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Importing;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Naming;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files;

/// <summary>
/// Files that are read together, and what is already declared. Each file's names and units are matched to those of the
/// rest, so every file must be given to <see cref="RecordFile.Read"/> before the records of any are enumerated.
/// </summary>
/// <param name="now">The time of a stock list that has no date.</param>
public sealed class FileSet(int fileCount, DateTime now)
{
    private readonly List<RecordSource> _sources = [];
    private readonly List<FieldRecord> _stored = [];
    private readonly Declarations _declared = new();
    private readonly HashSet<string> _unscaledParts = [];
    private List<string> _undeclaredParts = [];
    private bool _isSurveyed;

    /// <summary>The scale that the user gave for the component, or for every undeclared part.</summary>
    public string? Scale { get; init; }

    /// <summary>The component that <see cref="Scale"/> declares. If null, it declares every undeclared part.</summary>
    public string? Component { get; init; }

    /// <summary>The mappings of earlier imports, if the files go into a store.</summary>
    public MappingMemory? Memory { get; init; }

    /// <summary>The parts that claims, issues or lifetimes name, and that only <see cref="Scale"/> declares.</summary>
    public IReadOnlyList<string> UndeclaredParts
    {
        get
        {
            Survey();
            return _undeclaredParts;
        }
    }

    internal bool IsOneFile => fileCount == 1;

    internal DateTime Now => now;

    internal MappingFit Fit { get; } = new();

    /// <summary>The unit of an odometer whose heading gives none.</summary>
    internal UsageUnit BareDistance { get; private set; } = UsageUnit.Kilometres;

    /// <summary>The scales in use, as far as they are known.</summary>
    internal List<string> Scales { get; private set; } = [];

    /// <summary>Tells it the vehicles, components and stock counts that a store holds.</summary>
    public void Know(IEnumerable<FieldRecord> stored) => _stored.AddRange(stored);

    /// <summary>
    /// The rows that the terms stand for: of the component, or else of every undeclared part. A part that a file
    /// declares without a scale takes only the scale.
    /// </summary>
    public List<ParsedRecord> Declare(ComponentTerms terms)
    {
        if (Component is not null)
        {
            return [terms.Declare(PartNamed(Component))];
        }

        var undeclared = UndeclaredParts.Select(terms.Declare).ToList();
        var scaleAlone = new ComponentTerms { Scale = terms.Scale };
        return [.. undeclared, .. _unscaledParts.Select(PartNamed).Distinct().Select(scaleAlone.Declare)];
    }

    /// <summary>The declared spelling of a part's name.</summary>
    public string PartNamed(string name)
    {
        Survey();
        return _declared.Parts.Match(name) ?? name;
    }

    /// <summary>Null if it is not known.</summary>
    internal string? ScaleOf(string part)
    {
        var isGiven = Component is not null && NameBook.TwinKey(Component) == NameBook.TwinKey(part);
        var declared = _declared.Component(part)?.Scale;
        return (isGiven ? Scale ?? declared : declared ?? Scale)?.ToLowerInvariant();
    }

    internal double? LeadTimeOf(string part) => _declared.Component(part)?.LeadTimeDays;

    /// <summary>The source's records, with their names as they are declared.</summary>
    internal IEnumerable<RawRecord> Add(RecordSource source)
    {
        _sources.Add(source);
        return Matched(source);
    }

    /// <summary>Finds what the files declare. It reads them, so it comes before any of them is streamed.</summary>
    /// <exception cref="Statistics.InvalidInputException">A mapping fits none of the files.</exception>
    public void Survey()
    {
        if (_isSurveyed)
        {
            return;
        }

        _isSurveyed = true;
        if (Fit.Unused() is { } refusal)
        {
            throw refusal;
        }

        var declarations = WithScales([.. _sources.SelectMany(source => source.Declarations)]);
        _declared.AddStored(_stored);
        _declared.AddNew(declarations);
        DeclareByScale();
        WarnOfTwins();

        Scales = [.. _declared.Scales.Append(Scale?.ToLowerInvariant()).OfType<string>().Distinct()];
        BareDistance = OdometerComparison.BareUnit(_sources, [.. _stored, .. declarations]) ?? DistanceOfScales();
    }

    internal static IEnumerable<FieldRecord> Parsed(IEnumerable<RawRecord> records) =>
        records.Select(raw => RecordParser.Parse(raw.Bytes, idIsOptional: true).Record).OfType<FieldRecord>();

    /// <summary>The declarations, with the scale that each part will have once its row is merged.</summary>
    private List<FieldRecord> WithScales(List<RawRecord> declarations)
    {
        var scales = new PartScales(_stored, declarations);
        return [.. Parsed(declarations).Select(record => record is ComponentRecord part ? WithScale(part) : record)];

        ComponentRecord WithScale(ComponentRecord part)
        {
            var scale = scales.Of(part.Component);
            if (scale is null && Scale is not null && Component is null)
            {
                _unscaledParts.Add(part.Component);
                scale = Scale.ToLowerInvariant();
            }

            return part with
            {
                Scale = scale ?? part.Scale,
            };
        }
    }

    private UsageUnit DistanceOfScales()
    {
        var distances = Scales.Select(UsageUnit.Named).Where(unit => unit is { IsDistance: true }).Distinct();
        return distances.ToList() is [var only] && only == UsageUnit.Miles ? only : UsageUnit.Kilometres;
    }

    private void DeclareByScale()
    {
        if (Scale is null)
        {
            return;
        }

        var mentions = Component is null ? PartsInUse() : [Component];
        _undeclaredParts = Declarations.AddCommonestSpellings(_declared.Parts, mentions);
    }

    private IEnumerable<string> PartsInUse() =>
        _sources
            .Where(source => source.MayNameParts)
            .SelectMany(source => source.Records)
            .Select(RecordNames.Of)
            .Where(names => names.Type is WarrantyRecord.TypeName or IssueRecord.TypeName or LifetimeRecord.TypeName)
            .Where(names => !names.IsVoid)
            .Select(names => names.Component)
            .OfType<string>();

    private void WarnOfTwins()
    {
        var twins = _declared.Vehicles.Twins.Concat(_declared.Parts.Twins).FirstOrDefault();
        if (twins is not null && _sources.Find(source => source.Declarations.Any()) is { } declaring)
        {
            var spellings = string.Join(" and ", twins.Select(Names.Quote));
            declaring.File.Warn($"{spellings} are each declared, so they are kept apart");
        }

        var alike = _undeclaredParts.GroupBy(NameBook.LooseKey).FirstOrDefault(parts => parts.Count() > 1);
        if (alike is not null)
        {
            var spellings = string.Join(" and ", alike.Select(Names.Quote));
            _sources.First(source => source.MayNameParts).File.Warn($"{spellings} look alike, but are kept apart");
        }
    }

    private IEnumerable<RawRecord> Matched(RecordSource source)
    {
        Survey();

        source.WarnOfUnusedVehicles(_declared.Vehicles);

        var vehicles = new NameMatches(_declared.Vehicles, "vehicle");
        var parts = new NameMatches(_declared.Parts, "part");
        var depots = new NameMatches(_declared.Depots, "depot");
        var tally = new RecordTally();
        foreach (var record in source.Records)
        {
            var names = RecordNames.Of(record);
            if (names.Depot is { } depot && _declared.Depots.Match(depot) is null && names.Type == IssueRecord.TypeName)
            {
                // A depot with no vehicle and no count is known by its first spelling.
                _declared.Depots.Add(depot);
            }

            var matched = names with
            {
                Vehicle = vehicles.Match(names.Vehicle),
                Component = parts.Match(names.Component),
                Depot = depots.Match(names.Depot),
            };
            tally.Add(matched);
            yield return matched == names ? record : matched.WrittenInto(record);
        }

        NameMatches[] matches = [vehicles, parts, depots];
        var respellings = matches.Select(names => names.Respellings()).OfType<string>();
        source.Reading.Statement = string.Join("; ", [tally.ToString(), .. source.Remarks(), .. respellings]);
        foreach (var nearMisses in matches.Select(names => names.NearMisses()).OfType<string>())
        {
            source.File.Warn(nearMisses);
        }
    }
}
