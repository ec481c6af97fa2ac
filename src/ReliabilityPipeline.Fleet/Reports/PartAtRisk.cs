using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Pipeline;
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
    /// <param name="run">Its history must play the vehicle for itself.</param>
    /// <param name="vehicle">An index into the snapshot's vehicles.</param>
    public static PartAtRisk? Of(ComponentRun run, int vehicle, CancellationToken cancellation = default)
    {
        var place = run.History.Fitted.ToList().FindIndex(parts => parts.Vehicle == vehicle);
        if (place < 0 || !run.Methods.GoesByVehicles)
        {
            return null;
        }

        try
        {
            return Forecast(run, place, cancellation);
        }
        catch (InvalidInputException)
        {
            // The component has no stock level either, and its own page says why.
            return null;
        }
    }

    private static PartAtRisk Forecast(ComponentRun run, int place, CancellationToken cancellation)
    {
        var history = run.History;
        var fitted = history.Fitted[place];
        var options = ForecastOptions.For(history);
        var basis = run.VehiclesUnder(Assumptions.None, run.Methods);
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
