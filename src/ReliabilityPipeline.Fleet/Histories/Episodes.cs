using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>A part taken out of use.</summary>
/// <param name="First">The record at which the old part stopped.</param>
/// <param name="Renewal">The record at which the new part started; null while a spare is awaited.</param>
internal sealed record Removal(VehicleEventRecord First, VehicleEventRecord? Renewal, bool IsFailure, string? Position)
{
    /// <summary>When the failure became known. A fault code is known at once.</summary>
    public DateTime KnownAt => (First as WarrantyRecord)?.ReportedAt ?? First.At;
}

/// <summary>Joins the fault codes and claims of one component on one vehicle into removals, so that one failure counts once.</summary>
internal sealed class Episodes(double windowDays, ICollection<Finding> findings)
{
    private readonly List<Episode> _episodes = [];

    public IEnumerable<Removal> Resolve(IEnumerable<VehicleEventRecord> events)
    {
        foreach (var record in events.OrderBy(MatchingTime).ThenBy(Precedence))
        {
            if (record is WarrantyRecord claim)
            {
                Claim(claim);
            }
            else if (record is DiagnosticRecord { Status: DiagnosticStatus.Cleared } clearing)
            {
                Clear(clearing);
            }
            else if (
                record is DiagnosticRecord code
                && (code.Status ?? (code.Code is null ? DiagnosticStatus.Pending : DiagnosticStatus.Confirmed))
                    == DiagnosticStatus.Confirmed
            )
            {
                Confirm(code);
            }
        }

        return _episodes.Select(episode => new Removal(
            episode.First,
            (VehicleEventRecord?)episode.Claim ?? episode.Clearing,
            episode.First is not WarrantyRecord { Outcome: ClaimOutcome.Preventive },
            episode.Position
        ));
    }

    /// <summary>A claim with a bare date comes after the codes of that day.</summary>
    private static DateTime MatchingTime(VehicleEventRecord record) =>
        record is WarrantyRecord && record.At.TimeOfDay == TimeSpan.Zero
            ? record.At.AddDays(1).AddTicks(-1)
            : record.At;

    private static int Precedence(VehicleEventRecord record) =>
        record switch
        {
            WarrantyRecord claim => 2 + (int)claim.Outcome,
            DiagnosticRecord { Status: DiagnosticStatus.Cleared } => 1,
            _ => 0,
        };

    private void Confirm(DiagnosticRecord code)
    {
        var episode = Unclaimed(code.Position, code.At);
        if (
            episode is null
            && _episodes.FindLast(e =>
                e is { Claim: not null, Clearing: null }
                && e.Matches(code.Position)
                && e.Codes.Contains(code.Code ?? "")
                && IsWithinWindow(e.Claim.At, code.At)
            )
                is { } repaired
        )
        {
            findings.Add(
                Finding.On(
                    code,
                    FindingKind.SetAside,
                    $"taken as a repeat of the code that claim '{repaired.Claim!.Id}' repaired, since it was never cleared"
                )
            );
            return;
        }

        if (episode is null)
        {
            _episodes.Add(episode = new Episode(code));
        }

        episode.Position ??= code.Position;
        episode.Clearing = null;
        episode.Codes.Add(code.Code ?? "");
    }

    private void Clear(DiagnosticRecord clearing)
    {
        foreach (
            var episode in _episodes.Where(episode =>
                episode.Clearing is null && episode.Codes.Count > 0 && episode.Matches(clearing.Position)
            )
        )
        {
            episode.Codes.RemoveWhere(code =>
                clearing.Code is null
                || code.Length == 0
                || code.Equals(clearing.Code, StringComparison.OrdinalIgnoreCase)
            );
            if (episode.Codes.Count == 0)
            {
                episode.Clearing = clearing;
            }
        }
    }

    private void Claim(WarrantyRecord claim)
    {
        var episode = Unclaimed(claim.Position, claim.At);
        if (claim.Outcome == ClaimOutcome.NoFaultFound)
        {
            if (episode is not null && _episodes.Remove(episode))
            {
                findings.Add(
                    Finding.On(episode.First, FindingKind.SetAside, $"cancelled by claim '{claim.Id}': no fault found")
                );
            }

            return;
        }

        if (episode is null)
        {
            _episodes.Add(episode = new Episode(claim));
        }

        episode.Claim = claim;
        episode.Position ??= claim.Position;
    }

    /// <summary>The episode that a record joins: one at its own position before one at none.</summary>
    private Episode? Unclaimed(string? position, DateTime at) =>
        _episodes
            .Where(episode =>
                episode.Claim is null
                && episode.Matches(position)
                && (episode.Clearing is null || IsWithinWindow(episode.Clearing.At, at))
            )
            .MinBy(episode => episode.Position is null && position is not null);

    private bool IsWithinWindow(DateTime from, DateTime to) => (to - from).TotalDays <= windowDays;

    private sealed class Episode(VehicleEventRecord first)
    {
        public VehicleEventRecord First => first;

        public string? Position { get; set; }

        /// <summary>The codes now set; "" stands for a fault reported by component alone.</summary>
        public HashSet<string> Codes { get; } = new(StringComparer.OrdinalIgnoreCase);

        public DiagnosticRecord? Clearing { get; set; }

        public WarrantyRecord? Claim { get; set; }

        public bool Matches(string? position) =>
            position is null || Position is null || position.Equals(Position, StringComparison.OrdinalIgnoreCase);
    }
}
