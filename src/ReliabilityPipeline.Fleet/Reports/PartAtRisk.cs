using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Reports;

/// <summary>What one vehicle is likely to take of one component, by the model behind the stock level.</summary>
/// <param name="Ages">Of the parts now fitted, on the component's scale, oldest first.</param>
/// <param name="Chance">That the vehicle takes at least one spare within the horizon.</param>
/// <param name="AwaitingSpare">Parts that have failed already.</param>
public sealed record PartAtRisk(
    string Component,
    string Scale,
    IReadOnlyList<double> Ages,
    double HorizonDays,
    double Chance,
    double ExpectedSpares,
    int AwaitingSpare,
    int OpenCodes
)
{
    /// <summary>Null if the vehicle does not carry the component, or no forecast of it rests on vehicles.</summary>
    /// <param name="vehicle">An index into the snapshot's vehicles.</param>
    public static PartAtRisk? Of(
        FleetSnapshot fleet,
        int vehicle,
        string component,
        FittedModels knowledge,
        CancellationToken cancellation = default
    )
    {
        var history = ComponentHistory.Pooled(fleet, fleet.Components[component], playedAlone: vehicle);
        var place = history.Fitted.ToList().FindIndex(parts => parts.Vehicle == vehicle);
        var hasForecast =
            StockAdvice.Obstacle(history, knowledge.Life) is null
            && !StockAdvice.GoesByIssuesAlone(history, knowledge.Life);
        if (place < 0 || !hasForecast)
        {
            return null;
        }

        try
        {
            return Forecast(history, place, knowledge, cancellation);
        }
        catch (InvalidInputException)
        {
            // The component has no stock level either, and its own page says why.
            return null;
        }
    }

    private static PartAtRisk Forecast(
        ComponentHistory history,
        int place,
        FittedModels knowledge,
        CancellationToken cancellation
    )
    {
        var fitted = history.Fitted[place];
        var options = StockAdvice.OptionsFor(history);
        var basis = knowledge.Basis(history, cancellation);
        var ownVehicle = basis.Fleet.Vehicles[place];
        var coming = basis
            .Engine(options, cancellation)
            .ByVehicles([
                [ownVehicle],
            ])[0];

        var ownCodes = history.OpenCodes.Where(code => code.Vehicle == fitted.Vehicle);
        var own = options with
        {
            AwaitingSpare = fitted.AwaitingSpare,
            OpenCodes = [.. ownCodes.Select(code => code.Chance)],
        };
        var demand = own.WithSparesDue(coming);
        var chanceOfNone = demand.First == 0 ? demand.Probabilities[0] : 0;

        return new PartAtRisk(
            history.Component.Component,
            history.Component.Scale,
            [.. fitted.Ages.OrderDescending()],
            options.Horizon,
            Chance: 1 - chanceOfNone,
            ExpectedSpares: demand.Mean,
            fitted.AwaitingSpare,
            own.OpenCodes.Count
        );
    }
}
