using System.Numerics.Tensors;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>What a layer of the hazard describes.</summary>
internal enum LayerKind
{
    /// <summary>The level and the Weibull shape, which are always present.</summary>
    Age,

    /// <summary>A smooth departure from the Weibull, such as a bathtub.</summary>
    Bend,
    Cohort,
    Version,
    Vintage,

    /// <summary>A range of dates that the scan found bad.</summary>
    Batch,
    Replacement,
    Season,
    Drift,
    Shocks,
    Step,
}

/// <summary>One form and size that a layer may take: its effects are Σ column × a standard normal weight.</summary>
/// <param name="Prior">Its probability among the layer's variants.</param>
/// <param name="Columns">By the factor's levels. Calendar columns run on into the coming months.</param>
internal sealed record Variant(double Prior, double[][] Columns)
{
    /// <summary>Columns that are 0 throughout the past, so that no data bear on their weights.</summary>
    public double[][] FutureColumns { get; init; } = [];

    /// <summary>For a step, the day on which it comes.</summary>
    public double? StepDay { get; init; }

    public static Variant Scaled(double prior, double size, IEnumerable<double[]> unitColumns) =>
        new(prior, [.. unitColumns.Select(column => Scale(column, size))]);

    public static double[] Scale(double[] column, double size)
    {
        var scaled = new double[column.Length];
        TensorPrimitives.Multiply(column, size, scaled);
        return scaled;
    }
}

/// <summary>
/// One term of the log hazard. The data choose among its variants, of which the first is the default.
/// </summary>
internal sealed record Layer(LayerKind Kind, Factor Factor, IReadOnlyList<Variant> Variants)
{
    /// <summary>A layer whose first variant is no effect at all, with the prior that the others leave.</summary>
    public static Layer Optional(LayerKind kind, Factor factor, IEnumerable<Variant> variants)
    {
        var present = variants.ToList();
        var absent = new Variant(1 - present.Sum(variant => variant.Prior), []);
        return new Layer(kind, factor, [absent, .. present]);
    }

    /// <summary>Variants of one form in several sizes, which share the chance that the layer is present.</summary>
    public static IEnumerable<Variant> InSizes(double chance, IReadOnlyList<double> sizes, double[][] unitColumns) =>
        sizes.Select(size => Variant.Scaled(chance / sizes.Count, size, unitColumns));
}
