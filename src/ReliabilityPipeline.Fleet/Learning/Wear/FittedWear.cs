using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Learning.Wear;

/// <summary>Takes a component's measurements, and gives the wear model that fits them, or why there is none.</summary>
/// <param name="Input">A digest of the paths and options behind the fit.</param>
/// <param name="Analysis">Null if the measurements are too few to fit.</param>
/// <param name="Obstacle">Why there is no fit.</param>
public sealed record FittedWear(string Input, DegradationAnalysis? Analysis, string? Obstacle)
{
    /// <summary>Null if the component has no measurements.</summary>
    /// <param name="earlier">Is returned if it succeeded on the same input.</param>
    internal static FittedWear? Of(
        ComponentHistory history,
        SelectionOptions selection,
        FittedWear? earlier,
        CancellationToken cancellation
    )
    {
        var wear = new WearHistory(history);
        if (!wear.HasMeasurements)
        {
            return null;
        }

        var data = wear.Data();
        var options = wear.Options(selection.Bootstrap, selection.Seed);
        var described = PipelineJson.Write(
            new
            {
                data.Characteristics,
                data.Paths,
                options,
            }
        );
        var input = $"{new Digest().Add(described).Value:x16}";
        if (earlier is { Analysis: not null } && earlier.Input == input)
        {
            return earlier;
        }

        try
        {
            return new FittedWear(
                input,
                DegradationAnalysis.Run(data, options, cancellation: cancellation),
                Obstacle: null
            );
        }
        catch (InvalidInputException tooLittle)
        {
            return new FittedWear(input, Analysis: null, tooLittle.Message);
        }
    }
}
