using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts.Lifetimes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.Files.Reading;

/// <summary>Lives, and covariates with a value for each.</summary>
/// <param name="Statement">How the file was read, in a line.</param>
public sealed record RegressionSample(LifeData Lives, IReadOnlyList<Covariate> Covariates, string Statement);

/// <summary>A <see cref="LifetimeFile"/> with further columns that may explain its lives.</summary>
public static class CovariateFile
{
    public static RegressionSample Read(
        InputFile file,
        IReadOnlyList<CovariateColumn> columns,
        LifetimeChoices? choices = null
    )
    {
        CovariateReader[] readers = [.. columns.Select(column => new CovariateReader(column))];
        var reading = LifetimeFile.ReadRows(file, (choices ?? new LifetimeChoices()) with { Covariates = readers });
        var lives = new LifeData(reading.Rows.Select(row => row.Life));

        var statement = $"{reading.Statement}; {string.Join(", ", readers.Select(reader => reader.Reading))}";
        try
        {
            return new RegressionSample(lives, Array.ConvertAll(readers, reader => reader.Covariate()), statement);
        }
        catch (InvalidInputException unusable)
        {
            throw file.Error(unusable.Message);
        }
    }
}
