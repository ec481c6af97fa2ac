using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Supplies;

/// <summary>Spares that left a shelf, for a repair or as an issue.</summary>
/// <param name="Quantity">Negative for spares that were returned.</param>
internal readonly record struct Withdrawal(double Day, double Quantity, string Number, string? Depot)
{
    /// <summary>All of a component's. A part that still awaits its spare has taken none.</summary>
    public static IEnumerable<Withdrawal> Of(ComponentHistory history)
    {
        var component = history.Component.Component;
        foreach (var removal in history.Removals)
        {
            if (removal.TakesSpare && double.IsFinite(removal.RenewedDay))
            {
                var depot = history.Fleet.Vehicles[removal.Vehicle].Record.Depot;
                yield return new Withdrawal(removal.RenewedDay, Quantity: 1, removal.Number ?? component, depot);
            }
        }

        foreach (var issue in history.Fleet.Issues.Of(component).Count > 0 ? history.Coverage.Issues.Unclaimed : [])
        {
            yield return new Withdrawal(Days.Of(issue.At), issue.Quantity, issue.Component, issue.Depot);
        }

        foreach (var spare in UnrecordedSpares.Of(history))
        {
            yield return new Withdrawal(spare.Day, spare.Quantity, component, spare.Depot);
        }
    }
}
