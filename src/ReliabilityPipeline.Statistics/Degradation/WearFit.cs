namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>A maximum of a wear model's likelihood, found with quadrature of this <paramref name="Order"/>.</summary>
internal sealed record WearFit(
    WearCoordinates Coordinates,
    double[] Point,
    double LogLikelihood,
    bool Converged,
    int Order
)
{
    public WearModel Model => Coordinates.ToModel(Point);

    public double Aic => 2 * (Coordinates.ParameterCount - LogLikelihood);
}
