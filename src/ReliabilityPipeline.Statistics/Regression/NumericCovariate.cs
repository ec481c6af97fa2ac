using System.Globalization;
using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>A covariate with one term: its value, or a stress transform of it.</summary>
internal sealed class NumericCovariate : Covariate
{
    /// <summary>Boltzmann's constant, in eV per kelvin.</summary>
    private const double Boltzmann = 8.617333262e-5;

    private const double KelvinAtZeroCelsius = 273.15;

    /// <summary>A typical value need not be exact, so a large sample's comes from about this many rows.</summary>
    private const int RowsForMedian = 10_000;

    private readonly double[] _values;
    private readonly Stress _stress;
    private readonly double _lowest;
    private readonly double _highest;

    public NumericCovariate(string name, double[] values, Stress stress)
        : base(name)
    {
        InvalidInputException.ThrowUnless(values.Length > 0, $"'{name}' has no values");
        _values = values;
        _stress = stress;
        _lowest = TensorPrimitives.Min<double>(values);
        _highest = TensorPrimitives.Max<double>(values);
        Check(_lowest);
        Check(_highest);
    }

    internal override int Rows => _values.Length;

    internal override IReadOnlyList<string> Terms => [Name];

    internal override bool IsTransformed => _stress != Stress.Linear;

    internal override string Typical
    {
        get
        {
            var stride = 1 + _values.Length / RowsForMedian;
            var sampled = Enumerable.Range(0, _values.Length / stride).Select(row => _values[row * stride]);
            return sampled.Median().ToString("G6", CultureInfo.InvariantCulture);
        }
    }

    internal override double[][] Columns() =>
        [_stress == Stress.Linear ? [.. _values] : Array.ConvertAll(_values, Transformed)];

    internal override double[] Encode(string value) => [Transformed(Parsed(value))];

    internal override bool IsOutsideData(string value) => Parsed(value) < _lowest || Parsed(value) > _highest;

    private double Transformed(double value) =>
        _stress switch
        {
            Stress.Arrhenius => 1 / (Boltzmann * (value + KelvinAtZeroCelsius)),
            Stress.InversePower => Math.Log(value),
            _ => value,
        };

    private double Parsed(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        InvalidInputException.ThrowUnless(isNumber, $"'{Name}' takes a number such as 12.5, but is given '{text}'");
        Check(value);
        return value;
    }

    private void Check(double value)
    {
        var need = _stress switch
        {
            _ when !double.IsFinite(value) => "a finite number",
            Stress.Arrhenius when value <= -KelvinAtZeroCelsius => "a temperature in °C, above absolute zero",
            Stress.InversePower when value <= 0 => "above 0 for an inverse-power stress",
            _ => null,
        };
        InvalidInputException.ThrowUnless(need is null, $"'{Name}' must be {need}, but one value is {value}");
    }
}
