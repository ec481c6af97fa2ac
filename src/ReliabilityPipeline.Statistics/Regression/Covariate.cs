namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>How a number enters a regression.</summary>
public enum Stress
{
    /// <summary>As it is.</summary>
    Linear,

    /// <summary>A temperature in °C enters as 1/kT, so its coefficient is an activation energy in eV.</summary>
    Arrhenius,

    /// <summary>A load or voltage enters as its logarithm, so life goes as a power of it.</summary>
    InversePower,
}

/// <summary>Something known of every unit that may change its life.</summary>
public abstract class Covariate
{
    private protected Covariate(string name) => Name = name;

    /// <summary>What results and messages call it.</summary>
    public string Name { get; }

    /// <summary>The number of rows for which it has a value.</summary>
    internal abstract int Rows { get; }

    /// <summary>The names of its columns in the design, each of which gets a coefficient.</summary>
    internal abstract IReadOnlyList<string> Terms { get; }

    /// <summary>Whether its term is a function of its value, and not the value itself.</summary>
    internal virtual bool IsTransformed => false;

    /// <summary>The median, or the commonest level.</summary>
    internal abstract string Typical { get; }

    /// <summary>A measured quantity.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="values">One for each row.</param>
    /// <param name="stress">How it enters the model.</param>
    /// <exception cref="InvalidInputException">A value is not finite, or impossible under that stress.</exception>
    public static Covariate Numeric(string name, IReadOnlyList<double> values, Stress stress = Stress.Linear) =>
        new NumericCovariate(name, [.. values], stress);

    /// <summary>A class, such as a supplier. Each level is compared with the first in ordinal order.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="values">One level for each row.</param>
    /// <exception cref="InvalidInputException">There is only one level, or there are over 100.</exception>
    public static Covariate Categorical(string name, IReadOnlyList<string> values) =>
        new CategoricalCovariate(name, values);

    /// <summary>A new array for each term, with a value for each row.</summary>
    internal abstract double[][] Columns();

    /// <summary>The terms' values for a unit that has this value.</summary>
    /// <exception cref="InvalidInputException">The value is not one that this covariate can take.</exception>
    internal abstract double[] Encode(string value);

    /// <summary>Whether a value lies beyond those seen, so that a life there is an extrapolation.</summary>
    internal virtual bool IsOutsideData(string value) => false;
}
