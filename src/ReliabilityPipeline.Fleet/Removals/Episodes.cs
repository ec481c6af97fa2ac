using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Removals;

/// <summary>
/// Joins the fault codes and claims of one component on one vehicle into removals, so that one failure counts once.
/// </summary>
/// <param name="windowDays">Records this close together describe one failure.</param>
/// <remarks>
/// One vehicle's codes and claims enter, and its removals leave. Every claim is in exactly one removal.
/// </remarks>
internal sealed class Episodes(double windowDays, ICollection<Finding> findings)
{
    /// <summary>Stands for the code of a fault that is reported by component alone.</summary>
    private const string NoCode = "";

    private readonly List<Episode> _episodes = [];

    public static RemovalCause CauseOf(WarrantyRecord claim) =>
        claim switch
        {
            { Outcome: ClaimOutcome.NoFaultFound } => RemovalCause.NoFaultFound,
            { Outcome: ClaimOutcome.Preventive } or { Campaign: not null } => RemovalCause.Preventive,
            _ => RemovalCause.Failure,
        };

    /// <summary>Includes those in which no fault was found, whether or not they took a spare.</summary>
    public IEnumerable<Removal> Resolve(IEnumerable<VehicleEventRecord> events)
    {
        foreach (var record in events.OrderBy(MatchingTime).ThenBy(Precedence))
        {
            switch (record)
            {
                case WarrantyRecord { Outcome: ClaimOutcome.NoFaultFound } claim:
                    Cancel(claim);
                    break;
                case WarrantyRecord claim:
                    Claim(claim);
                    break;
                case DiagnosticRecord { Status: DiagnosticStatus.Cleared } clearing:
                    Clear(clearing);
                    break;
                case DiagnosticRecord fault when IsConfirmed(fault):
                    Confirm(fault);
                    break;
            }
        }

        return _episodes.Select(episode => episode.ToRemoval());
    }

    /// <summary>A claim with a bare date comes after the codes of that day.</summary>
    private static DateTime MatchingTime(VehicleEventRecord record)
    {
        var isClaimWithBareDate = record is WarrantyRecord && record.At.TimeOfDay == TimeSpan.Zero;
        return isClaimWithBareDate ? record.At.AddDays(1).AddTicks(-1) : record.At;
    }

    /// <summary>At one time, codes come first, then clearings, then claims in the order of their outcomes.</summary>
    private static int Precedence(VehicleEventRecord record) =>
        record switch
        {
            WarrantyRecord claim => 2 + (int)claim.Outcome,
            DiagnosticRecord { Status: DiagnosticStatus.Cleared } => 1,
            _ => 0,
        };

    /// <summary>Without a status, a record is confirmed if it has a code, and pending if it has none.</summary>
    private static bool IsConfirmed(DiagnosticRecord record) =>
        record.Status is { } status ? status == DiagnosticStatus.Confirmed : record.Code is not null;

    private void Confirm(DiagnosticRecord fault)
    {
        var episode = FindUnclaimed(fault.Position, fault.At);
        if (episode is null && FindRepairOf(fault) is { } repair)
        {
            var message =
                $"taken as a repeat of the code that claim '{repair.Id}' repaired, since it was never cleared";
            findings.Add(Finding.On(fault, FindingKind.SetAside, message));
            return;
        }

        episode ??= Open(fault);
        episode.Position ??= fault.Position;
        episode.Clearing = null;
        episode.Codes.Add(fault.Code ?? NoCode);
    }

    private void Clear(DiagnosticRecord clearing)
    {
        foreach (var episode in _episodes)
        {
            var hasCodesSet = episode.Clearing is null && episode.Codes.Count > 0;
            if (!hasCodesSet || !episode.Matches(clearing.Position))
            {
                continue;
            }

            episode.Codes.RemoveWhere(code => Clears(clearing, code));
            if (episode.Codes.Count == 0)
            {
                episode.Clearing = clearing;
            }
        }
    }

    /// <summary>A clearing without a code clears every code, and any clearing clears a fault without one.</summary>
    private static bool Clears(DiagnosticRecord clearing, string code) =>
        clearing.Code is null || code == NoCode || code.Equals(clearing.Code, StringComparison.OrdinalIgnoreCase);

    private void Claim(WarrantyRecord claim)
    {
        var episode = FindUnclaimed(claim.Position, claim.At) ?? Open(claim);
        episode.Claim = claim;
        episode.Position ??= claim.Position;
    }

    /// <summary>The workshop found no fault, so the codes that led to the claim were no failure.</summary>
    private void Cancel(WarrantyRecord claim)
    {
        if (FindUnclaimed(claim.Position, claim.At) is { } episode)
        {
            var message = $"cancelled by claim '{claim.Id}': no fault found";
            findings.Add(Finding.On(episode.First, FindingKind.SetAside, message));
        }

        Claim(claim);
    }

    private Episode Open(VehicleEventRecord first)
    {
        var episode = new Episode(first);
        _episodes.Add(episode);
        return episode;
    }

    /// <summary>The episode that a record joins: one at its own position before one at none.</summary>
    private Episode? FindUnclaimed(string? position, DateTime at)
    {
        Episode? firstWithoutPosition = null;
        foreach (var episode in _episodes)
        {
            var isOpenOrJustCleared = episode.Clearing is null || IsWithinWindow(episode.Clearing.At, at);
            var canBeJoined = episode.Claim is null && isOpenOrJustCleared && episode.Matches(position);
            if (!canBeJoined)
            {
                continue;
            }

            if (position is null || episode.Position is not null)
            {
                return episode;
            }

            firstWithoutPosition ??= episode;
        }

        return firstWithoutPosition;
    }

    /// <summary>The latest claim within the window that repaired this fault and left its code set.</summary>
    private WarrantyRecord? FindRepairOf(DiagnosticRecord fault)
    {
        for (var i = _episodes.Count - 1; i >= 0; i--)
        {
            var episode = _episodes[i];
            if (episode.Claim is not { Outcome: not ClaimOutcome.NoFaultFound } claim || episode.Clearing is not null)
            {
                continue;
            }

            var isSameFault = episode.Matches(fault.Position) && episode.Codes.Contains(fault.Code ?? NoCode);
            if (isSameFault && IsWithinWindow(claim.At, fault.At))
            {
                return claim;
            }
        }

        return null;
    }

    private bool IsWithinWindow(DateTime from, DateTime to) => (to - from).TotalDays <= windowDays;

    /// <summary>The records of one removal, as far as they have been read.</summary>
    private sealed class Episode(VehicleEventRecord first)
    {
        public VehicleEventRecord First => first;

        public string? Position { get; set; }

        /// <summary>The codes that are set and not yet cleared.</summary>
        public HashSet<string> Codes { get; } = new(StringComparer.OrdinalIgnoreCase);

        /// <summary>The record that cleared the last code; null again if a code returns.</summary>
        public DiagnosticRecord? Clearing { get; set; }

        public WarrantyRecord? Claim { get; set; }

        /// <summary>An unknown position, on either side, matches any.</summary>
        public bool Matches(string? position) =>
            position is null || Position is null || position.Equals(Position, StringComparison.OrdinalIgnoreCase);

        public Removal ToRemoval()
        {
            var renewal = (VehicleEventRecord?)Claim ?? Clearing;
            var decides = Claim is { Outcome: ClaimOutcome.NoFaultFound } ? Claim : First as WarrantyRecord;
            var cause = decides is null ? RemovalCause.Failure : CauseOf(decides);
            return new Removal(First, renewal, cause, Position) { ClearedAt = Clearing?.At };
        }
    }
}
