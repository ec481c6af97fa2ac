using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>What a roster says of a vehicle in fields of fixed size. Times are in ticks.</summary>
/// <param name="Version">A hash of its stored history.</param>
/// <param name="NewestAt">Of its newest event; 0 if it has none.</param>
/// <param name="Digest">Of all that a part takes from it beside that part's events.</param>
/// <param name="EarlierDigest">The same without the readings of its newest day.</param>
/// <param name="Groups">How many strata it is in; none until it is declared.</param>
internal readonly record struct RosterEntry(
    long Key,
    long Version,
    long NewestAt,
    long ValidFrom,
    long ValidUntil,
    long Digest,
    long EarlierDigest,
    int Waiting,
    int SetAside,
    int Mentions,
    short Groups,
    VehicleMarks Marks
)
{
    public long DigestOn(DateTime? openDay) => new DateTime(NewestAt).Date == openDay ? EarlierDigest : Digest;
}

/// <summary>What a vehicle's history has any of.</summary>
[Flags]
internal enum VehicleMarks : short
{
    None = 0,
    Claims = 1,
    Diagnostics = 2,
    Findings = 4,
}

/// <summary>One vehicle's events about one component or code.</summary>
/// <param name="Subject">See <see cref="RosterLine.NumberOf"/>.</param>
/// <param name="Events">Those that count. The digest takes in its unused claims too.</param>
internal readonly record struct Mention(long Subject, long Digest, long Events);

/// <summary>A vehicle in brief: enough to sample it, to count it, and to know which parts need its history.</summary>
public sealed class RosterLine
{
    /// <param name="bytes">The history, as it is stored.</param>
    public RosterLine(VehicleHistory history, byte[] bytes)
    {
        var events = history.Events.Outline().ToList();
        var unusedClaims = history
            .Findings.Where(finding => finding.UnusedClaimFor is not null)
            .Select(finding =>
                (
                    Subject: new Subject(finding.UnusedClaimFor!, IsCode: false),
                    Digest: new Digest().Add(finding.Record).Value,
                    Events: 0L
                )
            );
        var bySubject = events
            .Select(one => (one.Subject, one.Digest, Events: 1L))
            .Concat(unusedClaims)
            .GroupBy(one => one.Subject)
            .ToList();

        Subjects = [.. bySubject.Select(about => about.Key)];
        Mentions =
        [
            .. bySubject.Select(about => new Mention(
                NumberOf(about.Key),
                Digest.Sum(about.Select(one => one.Digest)),
                about.Sum(one => one.Events)
            )),
        ];
        Groups = history.Declaration is { } declaration ? Strata.Of(declaration) : [];

        var marks =
            (events.Exists(one => one.Event.IsClaim) ? VehicleMarks.Claims : VehicleMarks.None)
            | (events.Exists(one => !one.Event.IsClaim) ? VehicleMarks.Diagnostics : VehicleMarks.None)
            | (history.Findings.Count > 0 ? VehicleMarks.Findings : VehicleMarks.None);
        Entry = new RosterEntry(
            history.Key,
            Version: Digest.Of(bytes, history.Id),
            NewestAt: history.NewestEvent?.At.Ticks ?? 0,
            history.ValidFrom.Ticks,
            history.ValidUntil?.Ticks ?? long.MaxValue,
            DigestOf(history),
            DigestOf(history.BeforeNewestDay),
            Waiting: history.Findings.Count(finding => finding.Kind == FindingKind.Waiting),
            SetAside: history.Findings.Count(finding => finding.Kind == FindingKind.SetAside),
            Mentions.Length,
            (short)Groups.Length,
            marks
        );
    }

    public long Key => Entry.Key;

    /// <summary>The same only for equal histories.</summary>
    public long Version => Entry.Version;

    internal RosterEntry Entry { get; }

    internal long[] Groups { get; }

    internal Mention[] Mentions { get; }

    internal Subject[] Subjects { get; }

    /// <summary>No record of it is left in force.</summary>
    internal bool IsEmpty => Groups.Length == 0 && Entry.Marks == VehicleMarks.None;

    internal static long NumberOf(Subject subject) => new Digest().Add(subject.Name).Add(subject.IsCode ? 1 : 0).Value;

    private static long DigestOf(VehicleHistory history)
    {
        var vehicle = history.Declaration;
        var digest = new Digest().Add(history.DigestOfDescription).Add(history.DigestOfReadings);

        // A day of sale is imputed to lie before the first event, whichever part that is about.
        digest.Add(vehicle?.InServiceAt is null ? history.FirstEventDay : 0);

        return digest
            .AddAll([vehicle?.InServiceAt?.Ticks ?? 0, vehicle?.BuiltAt?.Ticks ?? 0, vehicle?.RetiredAt?.Ticks ?? 0])
            .Value;
    }
}
