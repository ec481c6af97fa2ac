using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Spelling;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// Files that are read together. Their records and a store's declarations enter, and each file's records leave with
/// their names and units matched to those of the rest.
/// </summary>
/// <remarks>
/// The files are surveyed once, when the first record or declared name is asked for. So every file must have been given
/// to <c>RecordFile.Read</c>, and the store's records to <see cref="Know"/>, before that. What is stored keeps its
/// spelling.
/// </remarks>
/// <param name="now">The time of a stock list that has no date.</param>
public sealed class FileSet(int fileCount, DateTime now)
{
    private readonly List<RecordSource> _sources = [];
    private readonly List<FieldRecord> _stored = [];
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

    internal MappingFit Fit { get; } = new();

    internal TableContext Context => field ??= new TableContext(now) { GivenScale = Scale, GivenComponent = Component };

    private Declarations Declared => Context.Declared;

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
        return Declared.Parts.Match(name) ?? name;
    }

    /// <summary>The source's records, with their names as they are declared.</summary>
    internal IEnumerable<RawRecord> Add(RecordSource source)
    {
        _sources.Add(source);
        return Respelt(source);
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

        var declarations = WithScales([.. _sources.SelectMany(DeclarationsIn)]);
        Declared.AddStored(_stored);
        Declared.AddNew(declarations);
        DeclareByScale();
        WarnOfTwins();

        Context.Scales = [.. Declared.Scales.Append(Scale?.ToLowerInvariant()).OfType<string>().Distinct()];
        Context.BareDistance = OdometerComparison.BareUnit(_sources, [.. _stored, .. declarations])
            ?? DistanceOfScales();
    }

    /// <summary>
    /// The records that bring a name into being: of a vehicle, of a part or, for a stock count, of a depot.
    /// </summary>
    private static IEnumerable<RawRecord> DeclarationsIn(RecordSource source) =>
        source.MayHold(Declares) ? source.Records.Where(record => Declares(NamesInRecord.Of(record).Type)) : [];

    private static bool Declares(string? type) =>
        type is VehicleRecord.TypeName or ComponentRecord.TypeName or StockRecord.TypeName;

    /// <summary>The declarations, with the scale that each part will have once its row is merged.</summary>
    private List<FieldRecord> WithScales(List<RawRecord> declarations)
    {
        var scales = new PartScales(_stored, declarations);
        return
        [
            .. RecordParser
                .ValidAmong(declarations)
                .Select(record => record is ComponentRecord part ? WithScale(part) : record),
        ];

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
        var distances = Context.Scales.Select(UsageUnit.Named).Where(unit => unit is { IsDistance: true }).Distinct();
        return distances.ToList() is [var only] && only == UsageUnit.Miles ? only : UsageUnit.Kilometres;
    }

    private void DeclareByScale()
    {
        if (Scale is null)
        {
            return;
        }

        var mentions = Component is null ? PartsInUse() : [Component];
        _undeclaredParts = Declarations.AddCommonestSpellings(Declared.Parts, mentions);
    }

    private IEnumerable<string> PartsInUse() =>
        _sources
            .Where(source => source.MayNameParts)
            .SelectMany(source => source.Records)
            .Select(NamesInRecord.Of)
            .Where(names => names.Type is WarrantyRecord.TypeName or IssueRecord.TypeName or LifetimeRecord.TypeName)
            .Where(names => !names.IsVoid)
            .Select(names => names.Component)
            .OfType<string>();

    private void WarnOfTwins()
    {
        var twins = Declared.Vehicles.Twins.Concat(Declared.Parts.Twins).FirstOrDefault();
        if (twins is not null && _sources.Find(source => DeclarationsIn(source).Any()) is { } declaring)
        {
            var spellings = string.Join(" and ", twins.Select(Names.Quote));
            declaring.File.Warn($"{spellings} are each declared, so they are kept apart");
        }

        var alike = _undeclaredParts.GroupBy(NameKeys.LooseKey).FirstOrDefault(parts => parts.Count() > 1);
        if (alike is not null)
        {
            var spellings = string.Join(" and ", alike.Select(Names.Quote));
            _sources.First(source => source.MayNameParts).File.Warn($"{spellings} look alike, but are kept apart");
        }
    }

    /// <summary>The survey waits for the first record, as other files may still be added until then.</summary>
    private IEnumerable<RawRecord> Respelt(RecordSource source)
    {
        Survey();
        foreach (var record in Respelling.Of(source, Declared))
        {
            yield return record;
        }
    }
}
