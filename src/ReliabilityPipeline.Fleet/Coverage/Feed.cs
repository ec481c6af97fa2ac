using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// The records of one kind that come together, and the edges that they show. All its parts fall silent together, so
/// one part's silence beside the others' records is a true fall.
/// </summary>
/// <param name="Parts">Null for the feed of all parts that no <c>feed</c> record names.</param>
internal sealed record Feed(DemandSource Source, IReadOnlySet<string>? Parts, Arrivals Arrivals, SourceWindow Inferred)
{
    /// <summary>
    /// After a scoped <c>complete</c> record, records of about a quarter may come before the next one does.
    /// </summary>
    private const double UsualPartialDays = 90;

    /// <summary>The depot, for a ledger that comes on its own.</summary>
    public string? Depot { get; init; }

    /// <summary>Such as "Issues of belt and 3 more".</summary>
    public string Name
    {
        get
        {
            var kind = Source switch
            {
                DemandSource.Warranty => "Claims",
                DemandSource.Diagnostic => "Fault codes",
                _ => "Issues",
            };
            var others = Parts?.Count > 1 ? $" and {Parts.Count - 1} more" : "";
            var parts = Parts is null ? "" : $" of {Parts.Min(StringComparer.Ordinal)}{others}";
            return Depot is null ? kind + parts : $"{kind}{parts} at {Depot}";
        }
    }

    public static Feed Of(DemandSource source, IReadOnlySet<string>? parts, IEnumerable<Arrival> records, double today)
    {
        var known = records.Where(record => record.Day <= today).ToList();
        var arrivals = new Arrivals(known.Select(record => record.Day));
        var end = Silences.End(known, arrivals, today);
        var gaps = Silences.Gaps(arrivals).FindAll(gap => gap.From < end.Day);

        // An end in doubt keeps some of the silent days, but none that are surely missing.
        if (gaps is [.., var last] && last.To >= end.Day)
        {
            end = end with { Day = last.From };
            gaps.Remove(last);
        }

        return new Feed(source, parts, arrivals, new SourceWindow(Edge.Always, end, gaps));
    }

    public Feed StartingAt(Edge start) => this with { Inferred = Inferred with { Start = start } };

    /// <summary>What is inferred, as far as the <c>complete</c> records leave it open.</summary>
    /// <param name="part">Null for the feed as a whole.</param>
    public SourceWindow WindowOf(string? part, FleetSnapshot fleet)
    {
        var declared = Declarations(part, fleet);
        if (declared.Count == 0)
        {
            return Inferred;
        }

        var from = declared.Min(record => record.From) is { } time
            ? new Edge(Days.Of(time), EdgeBasis.Declared)
            : Inferred.Start;
        var gaps = Inferred.Gaps.Where(gap => !declared.Exists(record => Spans(record, gap)));
        var newest = declared.MaxBy(record => (record.Until, record.PartialUntil))!;
        return new SourceWindow(from, EndUnder(newest, fleet.AsOfDay), [.. gaps]);
    }

    /// <summary>Whether a <c>complete</c> record vouches for a part's records up to their end.</summary>
    public bool IsVouchedFor(string? part, FleetSnapshot fleet)
    {
        var endDay = Math.Min(fleet.AsOfDay, WindowOf(part, fleet).End.Day);
        return Declarations(part, fleet).Exists(record => EndOf(record) >= endDay);
    }

    /// <summary>A bare date takes in the records of that day.</summary>
    private static double EndOf(CompleteRecord record) =>
        record.Until.TimeOfDay == TimeSpan.Zero ? Math.BitDecrement(Days.Of(record.Until) + 1) : Days.Of(record.Until);

    private static bool Spans(CompleteRecord record, DaySpan gap) =>
        record.From is { } start && Days.Of(start) <= gap.From && EndOf(record) >= gap.To;

    /// <summary>Those that speak for this kind of record, and for the part or for all.</summary>
    private List<CompleteRecord> Declarations(string? part, FleetSnapshot fleet)
    {
        var byPart = fleet.Basis.Shared.Of(() =>
            fleet.Clock.Completions.ToLookup(record =>
                record.Component is { } number ? fleet.Supersession.Newest(number) : null
            )
        );
        var speaking = part is null ? byPart[null] : byPart[null].Concat(byPart[part]);
        return [.. speaking.Where(record => (record.Source ?? Source) == Source)];
    }

    private Edge EndUnder(CompleteRecord declared, double today)
    {
        var until = EndOf(declared);
        if (until >= today)
        {
            return Edge.Never;
        }

        var isScoped = declared.Source is not null || declared.Component is not null;
        var partialUntil = declared.PartialUntil ?? (isScoped ? declared.Until.AddDays(UsualPartialDays) : null);
        var setsEnd = partialUntil is { } limit && Arrivals.Count(Days.Of(limit), today) <= Silences.MostStrays;
        // One that an import has worked out from its files is an inference, and is named as such.
        var basis = RecordVersion.IsImplied(declared) ? EdgeBasis.Inferred : EdgeBasis.Declared;
        return setsEnd || Inferred.End.Day <= until ? new Edge(until, basis) : Inferred.End;
    }
}
