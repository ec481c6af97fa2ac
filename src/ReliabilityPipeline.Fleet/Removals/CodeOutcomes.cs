using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Removals;

/// <summary>How often one component's fault codes have led to a claim.</summary>
internal sealed class CodeOutcomes
{
    /// <summary>A part with fewer claims may not be claimed for at all, so their absence after a code proves little.</summary>
    private const int MinClaims = 5;

    /// <summary>The newest so many episodes fix a chance to a few percent, and bound the cost of finding it.</summary>
    private const int MaxEpisodes = 1000;

    private readonly double _asOf;
    private readonly double _windowDays;
    private readonly double _horizonDays;
    private readonly Fate[] _all;
    private readonly Dictionary<string, Fate[]> _byCode;

    /// <summary>The share of codes that are failures, before any has been followed up.</summary>
    private readonly double _usualShare;

    private CodeOutcomes(
        List<Fate> fates,
        int codes,
        double[] claimDays,
        double asOf,
        double windowDays,
        double horizonDays
    )
    {
        _asOf = asOf;
        _windowDays = windowDays;
        _horizonDays = horizonDays;

        // Codes cannot be more failures than the claims' pace would have given since the first was heard.
        var recorded = fates.OrderBy(fate => fate.Day).ToList();
        var claimsPerDay = claimDays.Length / (claimDays[^1] - claimDays[0] + 1);
        var daysHeard = asOf - recorded.Select(fate => fate.Day).FirstOrDefault(asOf);
        _usualShare = Math.Min(1, (1 + claimsPerDay * daysHeard) / Math.Max(1, codes));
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
    /// <param name="removals">Each with whether a claim for it would be on record.</param>
    /// <param name="horizonDays">A claim later than this after a code is no consequence of it.</param>
    public static CodeOutcomes? Learn(
        IEnumerable<(Removal Removal, bool IsRecorded)> removals,
        double asOf,
        double windowDays,
        double horizonDays
    )
    {
        var all = removals.ToList();
        var codes = all.Count(one => one.Removal.First is DiagnosticRecord);
        var covered = all.Where(one => one.IsRecorded).Select(one => one.Removal).ToList();
        var fates = covered.Where(removal => removal.First is DiagnosticRecord).Select(Fate.Of).ToList();
        double[] claimDays =
        [
            .. covered
                .Select(removal => removal.Claim)
                .OfType<WarrantyRecord>()
                .Select(claim => Days.Of(claim.At))
                .Order(),
        ];
        return codes > 0 && claimDays.Length >= MinClaims
            ? new CodeOutcomes(fates, codes, claimDays, asOf, windowDays, Math.Max(windowDays, horizonDays))
            : null;
    }

    /// <summary>Whether a claim came so long after its code that it is a failure of its own date.</summary>
    public bool IsUnrelatedClaim(Removal claimed) => !LedToClaim(Fate.Of(claimed));

    /// <summary>The chance that a code with no claim on record took a spare, or will take one.</summary>
    public double ChanceOfSpare(Removal unclaimed, bool wouldBeRecorded)
    {
        var own = Fate.Of(unclaimed);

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
        var overall = usual ?? Share(_all, fate => IsSettled(fate, 0), 0, _usualShare);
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
