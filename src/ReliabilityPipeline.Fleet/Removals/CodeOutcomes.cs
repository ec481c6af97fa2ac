using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Removals;

/// <summary>How often one component's fault codes have led to a claim.</summary>
internal sealed class CodeOutcomes
{
    /// <summary>With fewer claims since the codes began, their absence after a code proves little.</summary>
    private const int MinClaims = 5;

    /// <summary>
    /// A stretch whose codes should have brought this many claims, and brought none, has no claims feed.
    /// </summary>
    private const double ImplausibleSilence = 5;

    /// <summary>The newest so many episodes fix a chance to a few percent, and bound the cost of finding it.</summary>
    private const int MaxEpisodes = 1000;

    private readonly double _asOf;
    private readonly double _windowDays;
    private readonly double _horizonDays;
    private readonly Fate[] _all;
    private readonly Dictionary<string, Fate[]> _byCode;
    private readonly double _firstRecordedDay;
    private readonly double _lastRecordedDay;

    private CodeOutcomes(List<Fate> fates, double[] claimDays, double asOf, double windowDays, double horizonDays)
    {
        _asOf = asOf;
        _windowDays = windowDays;
        _horizonDays = horizonDays;

        var from = claimDays[0] - windowDays;
        var until = claimDays[^1];
        var amongClaims = fates.FindAll(fate => fate.Day >= from && fate.Day <= until);
        var share = (amongClaims.Count(LedToClaim) + 0.5) / (amongClaims.Count + 1);

        var earlier = fates.Count(fate => fate.Day < from);
        var settledLater = fates.Count(fate => fate.Day > until && fate.Day < asOf - horizonDays);
        _firstRecordedDay = share * earlier >= ImplausibleSilence ? from : double.NegativeInfinity;
        _lastRecordedDay = share * settledLater >= ImplausibleSilence ? until : double.PositiveInfinity;

        var recorded = fates.Where(fate => AreClaimsRecordedOn(fate.Day)).OrderBy(fate => fate.Day).ToList();
        _all = [.. recorded.TakeLast(MaxEpisodes)];
        _byCode = recorded
            .GroupBy(fate => fate.Code, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(
                same => same.Key,
                same => same.TakeLast(MaxEpisodes).ToArray(),
                StringComparer.OrdinalIgnoreCase
            );
    }

    /// <summary>Null if there are no claims to learn from, in which case every code stays a failure.</summary>
    /// <param name="covered">The removals inside the warranty cover.</param>
    /// <param name="horizonDays">A claim later than this after a code is no consequence of it.</param>
    public static CodeOutcomes? Learn(
        IReadOnlyList<Removal> covered,
        double asOf,
        double windowDays,
        double horizonDays
    )
    {
        var fates = covered.Where(removal => removal.First is DiagnosticRecord).Select(Fate.Of).ToList();
        if (fates.Count == 0)
        {
            return null;
        }

        var firstCodeDay = fates.Min(fate => fate.Day);
        double[] claimDays =
        [
            .. covered
                .Select(removal => removal.Claim)
                .OfType<WarrantyRecord>()
                .Select(claim => Days.Of(claim.At))
                .Order(),
        ];
        var hasEnoughClaims = claimDays.Count(day => day >= Math.Floor(firstCodeDay)) >= MinClaims;
        return hasEnoughClaims
            ? new CodeOutcomes(fates, claimDays, asOf, windowDays, Math.Max(windowDays, horizonDays))
            : null;
    }

    /// <summary>Whether a claim came so long after its code that it is a failure of its own date.</summary>
    public bool IsUnrelatedClaim(Removal claimed) => !LedToClaim(Fate.Of(claimed));

    /// <summary>The chance that a code with no claim on record took a spare, or will take one.</summary>
    public double ChanceOfSpare(Removal unclaimed, bool isCovered)
    {
        var own = Fate.Of(unclaimed);
        var wouldBeRecorded = isCovered && AreClaimsRecordedOn(own.Day);
        if (unclaimed.ClearedAt is null)
        {
            var daysOpen = _asOf - own.Day;
            return Chance(own.Code, fate => fate.OpenDays >= daysOpen && IsSettled(fate, daysOpen), daysOpen);
        }

        if (!wouldBeRecorded)
        {
            return Chance(own.Code, fate => IsSettled(fate, 0), 0);
        }

        // A workshop may clear the code and file its claim some weeks later.
        var daysSinceClearing = _asOf - own.Day - own.ClearedAfter;
        return daysSinceClearing > _windowDays
            ? 0
            : Chance(
                own.Code,
                fate => fate.ClearedAfter + daysSinceClearing < fate.ClaimedAfter && HasHadItsWindow(fate),
                0,
                usual: 0
            );
    }

    /// <summary>The share of such codes that led to a claim.</summary>
    public double ShareClaimed(Removal removal) => Chance(Fate.Of(removal).Code, fate => IsSettled(fate, 0), 0);

    private bool AreClaimsRecordedOn(double day) => day >= _firstRecordedDay && day <= _lastRecordedDay;

    private bool LedToClaim(Fate fate) => fate.ClaimedAfter <= _horizonDays;

    private bool HasHadItsWindow(Fate fate) => fate.Day + fate.ClearedAfter + _windowDays <= _asOf;

    /// <summary>Whether it is known by now what became of the episode in the horizon after so many days.</summary>
    private bool IsSettled(Fate fate, double afterDays) =>
        double.IsFinite(fate.OpenDays) || fate.Day + afterDays + _horizonDays <= _asOf;

    /// <summary>
    /// The share of comparable episodes that were claimed within a horizon after so many days. Each level leans on
    /// the one above by one episode: this code's on all codes', and theirs on the usual share.
    /// </summary>
    private double Chance(string code, Func<Fate, bool> isComparable, double afterDays, double? usual = null)
    {
        var overall = usual ?? Share(_all, fate => IsSettled(fate, 0), 0, leanOn: 0.5);
        var ofAllCodes = Share(_all, isComparable, afterDays, overall);
        return Share(_byCode.GetValueOrDefault(code, []), isComparable, afterDays, ofAllCodes);
    }

    private double Share(Fate[] fates, Func<Fate, bool> isComparable, double afterDays, double leanOn)
    {
        var comparable = 0;
        var claimed = 0;
        foreach (var fate in fates.Where(isComparable))
        {
            comparable++;
            claimed += fate.ClaimedAfter <= afterDays + _horizonDays ? 1 : 0;
        }

        return (claimed + leanOn) / (comparable + 1);
    }

    /// <summary>What became of one episode, in days from its first code; infinite for what has not happened.</summary>
    private readonly record struct Fate(string Code, double Day, double ClearedAfter, double ClaimedAfter)
    {
        public double OpenDays => Math.Min(ClearedAfter, ClaimedAfter);

        public static Fate Of(Removal removal)
        {
            var code = (DiagnosticRecord)removal.First;
            double After(DateTime? time) => (time - code.At)?.TotalDays ?? double.PositiveInfinity;

            // A claim that took no spare ended the episode as a clearing would.
            var claimedAfter = Math.Max(0, After(removal.Claim?.At));
            var clearedAfter = After(removal.ClearedAt);
            return removal.TakesSpare
                ? new Fate(code.Code ?? "", Days.Of(code.At), clearedAfter, claimedAfter)
                : new Fate(
                    code.Code ?? "",
                    Days.Of(code.At),
                    Math.Min(clearedAfter, claimedAfter),
                    double.PositiveInfinity
                );
        }
    }
}
