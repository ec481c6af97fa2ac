using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Removals;

/// <summary>A fault code that is still set, and the chance that it takes a spare within the horizon.</summary>
internal readonly record struct OpenCode(int Vehicle, double Chance);

/// <summary>
/// Keeps, of the removals that rest on a fault code alone, the share that such codes' claims bear out.
/// </summary>
internal sealed class CodeSieve(CodeOutcomes outcomes, ICollection<Finding> findings)
{
    /// <summary>
    /// A code this sure to be claimed is a part that awaits its spare; a less sure one is an early sign.
    /// </summary>
    private const double AsGoodAsClaimed = 0.9;

    /// <summary>
    /// Lives need whole failures, so each doubtful code is kept or dropped, in proportion to its chance.
    /// </summary>
    private readonly EvenSequence _shares = new(Math.Sqrt(7));

    public List<OpenCode> OpenCodes { get; } = [];

    /// <summary>The removal as it counts, or null if it was none.</summary>
    /// <param name="isInService">A retired vehicle's open codes take no spare.</param>
    public Removal? Sift(Removal removal, int vehicle, bool isRecorded, bool isInService)
    {
        if (removal.First is not DiagnosticRecord code)
        {
            return removal;
        }

        if (removal.Claim is { } claim)
        {
            var isOwnFailure = removal.TakesSpare && outcomes.IsUnrelatedClaim(removal);
            return isOwnFailure ? removal with { First = claim, Cause = Episodes.CauseOf(claim) } : removal;
        }

        var chance = outcomes.ChanceOfSpare(removal, isRecorded);
        if (chance >= AsGoodAsClaimed)
        {
            return removal;
        }

        if (removal.Renewal is null && isInService)
        {
            OpenCodes.Add(new OpenCode(vehicle, chance));
        }

        if (chance > 0 && _shares.Next() < chance)
        {
            return removal with { Renewal = removal.Renewal ?? code };
        }

        var message =
            $"taken as no failure: it has no claim, and {outcomes.ShareClaimed(removal):0%} of such codes led to one";
        findings.Add(Finding.On(code, FindingKind.SetAside, message));
        return null;
    }
}
