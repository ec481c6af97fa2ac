using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Spelling;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// Files that are read together. Their records and what a store holds enter, and each file's records leave with their
/// names, units and returns matched to those of the rest.
/// </summary>
/// <remarks>
/// The files are surveyed once, when the first record or declared name is asked for. So every file must have been given
/// to <c>RecordFile.Read</c>, and the store's records to <see cref="Know"/>, before that.
/// </remarks>
/// <param name="now">The time of a stock list that has no date.</param>
public sealed class FileSet(int fileCount, DateTime now)
{
    private readonly List<RecordSource> _sources = [];
    private readonly List<FieldRecord> _stored = [];
    private IReadOnlyDictionary<string, string[]> _stated = new Dictionary<string, string[]>();
    private Returns? _returns;

    /// <summary>The scale that the user gave for the component, or for every part that has none.</summary>
    public string? Scale { get; init; }

    /// <summary>The component that the options are about; if null, every part that the files name.</summary>
    public string? Component { get; init; }

    /// <summary>The mappings of earlier imports, if the files go into a store.</summary>
    public MappingMemory? Memory { get; init; }

    /// <summary>The parts that the files name, and what the options say of them.</summary>
    public PartsInFiles Parts
    {
        get
        {
            Survey();
            return field!;
        }
        private set;
    }

    /// <summary>What the files reach to, which is known as they are streamed.</summary>
    public FileExtents Extents => field ??= new FileExtents(() => Context.Declared.Parts.All);

    internal bool IsOneFile => fileCount == 1;

    internal MappingFit Fit { get; } = new();

    internal TableContext Context => field ??= new TableContext(now) { GivenScale = Scale, GivenComponent = Component };

    /// <summary>Tells it a store's vehicles and components, and its recent claims, readings and issues.</summary>
    /// <param name="stated">By part, the names of the fields that were stated. Of any other part, all were.</param>
    public void Know(IEnumerable<FieldRecord> stored, IReadOnlyDictionary<string, string[]>? stated = null)
    {
        _stored.AddRange(stored);
        _stated = stated ?? _stated;
    }

    /// <summary>Finds what the files declare. It reads them, so it comes before any of them is streamed.</summary>
    /// <exception cref="InvalidInputException">A mapping fits no file, or no counter feeds a scale.</exception>
    public void Survey()
    {
        if (_returns is not null)
        {
            return;
        }

        if (Fit.Unused() is { } refusal)
        {
            throw refusal;
        }

        var declared = Context.Declared;
        declared.AddStored(_stored, _stated);
        var declarations = _sources.SelectMany(DeclarationsIn).ToList();
        declared.AddNew(declarations);
        if (declared.Vehicles.Twins.Concat(declared.Parts.Twins).FirstOrDefault() is { } twins)
        {
            var file = _sources.Find(source => DeclarationsIn(source).Any())?.File;
            file?.Warn($"{string.Join(" and ", twins.Select(Names.Quote))} are each declared, so they are kept apart");
        }

        var scales = declared.Components.Select(Context.ScaleOf).Append(Scale).Select(scale => Unit.Named(scale ?? ""));
        Context.ScaleUnits = [.. scales.OfType<Unit>().Where(unit => unit.IsOfUsage).Distinct()];
        var here = declarations.ConvertAll(row => row.Record!);
        Context.BareDistance = OdometerComparison.BareUnit(_sources, [.. _stored, .. here]);
        Context.UtcOffset = _sources.Max(source => source.UtcOffset) ?? Memory?.UtcOffset;
        Parts = new PartsInFiles(Context, _sources, here, _stored);
        _returns = new Returns(_sources, _stored);
    }

    /// <summary>The source's records, with their names as they are declared.</summary>
    internal IEnumerable<RecordDraft> Add(RecordSource source)
    {
        _sources.Add(source);
        return Matched(source);
    }

    /// <summary>The valid records that declare a vehicle or a part, and the messages that name a depot.</summary>
    private static IEnumerable<ParsedRecord> DeclarationsIn(RecordSource source)
    {
        var drafts = source.MayHold(Declares) ? source.Records.Where(draft => Declares(draft.Type)) : [];
        return drafts
            .Select(draft => RecordParser.Parse(draft.Serialised().Bytes, idIsOptional: true))
            .Where(row => row.Record is not null);

        bool Declares(string? type) =>
            type is VehicleRecord.TypeName or ComponentRecord.TypeName
            || (type == StockRecord.TypeName && source.HoldsMessages);
    }

    /// <summary>The survey waits for the first record, as other files may still be added until then.</summary>
    private IEnumerable<RecordDraft> Matched(RecordSource source)
    {
        Survey();
        source.LeftOut.Clear();
        var drafts = Respelling.Of(source with { Records = _returns!.ApplyTo(source) }, Context.Declared);
        var isLedger = source.Reading.Types.Contains(IssueRecord.TypeName);
        foreach (var draft in isLedger ? DroppedIssues.Noting(drafts, source.File, _stored) : drafts)
        {
            yield return draft;
        }
    }
}
