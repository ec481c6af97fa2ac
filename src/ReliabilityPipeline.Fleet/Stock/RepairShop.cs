using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Supplies;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// Each spare that is taken sends a part for repair, of which a share comes back after the turnaround.
/// </summary>
/// <param name="Sent">The spares taken so far.</param>
internal sealed record RepairShop(RepairLoop Loop, IReadOnlyList<Withdrawal> Sent, double Today)
{
    /// <summary>For a part that is always scrapped.</summary>
    public static RepairShop None { get; } = new(new RepairLoop(Share: 0, TurnaroundDays: 0), [], Today: 0);

    public static RepairShop Of(ComponentHistory history) =>
        history.Component.Repairable is { } loop
            ? new RepairShop(loop, [.. Withdrawal.Of(history)], history.Fleet.AsOfDay)
            : None;

    public bool Repairs => Loop.Share > 0;

    public RepairShop Of(string? depot) => this with { Sent = [.. Sent.Where(sent => sent.Depot == depot)] };

    /// <summary>Of the demand of so many days, the days' worth that is then scrapped or still in repair.</summary>
    public double DaysOutstanding(double days) =>
        (1 - Loop.Share) * days + Loop.Share * Math.Min(days, Loop.TurnaroundDays);

    /// <summary>The parts now in repair whose turnaround ends within so many days, to be scrapped or not.</summary>
    public int DueWithin(double days)
    {
        var due = Sent.Where(sent => BackOn(sent) > Today && BackOn(sent) <= Today + days);
        return Supply.Capped(Math.Max(0, due.Sum(sent => (long)sent.Quantity)));
    }

    /// <summary>The parts that should be back by now, as spares returned to their shelves.</summary>
    public IEnumerable<Withdrawal> Returns()
    {
        foreach (var ofDepot in Sent.Where(sent => BackOn(sent) <= Today).GroupBy(sent => sent.Depot))
        {
            // Fractions of a part are carried on to the next return.
            double repaired = 0;
            foreach (var sent in ofDepot.OrderBy(sent => sent.Day))
            {
                repaired += Loop.Share * sent.Quantity;
                var whole = (int)repaired;
                repaired -= whole;
                yield return sent with
                {
                    Day = BackOn(sent),
                    Quantity = -whole,
                };
            }
        }
    }

    private double BackOn(Withdrawal sent) => sent.Day + Loop.TurnaroundDays;
}
