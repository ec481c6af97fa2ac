using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A reading, and the record that carried it.</summary>
internal readonly record struct CounterSource(VehicleEventRecord Record, CounterReading Reading)
{
    public double Day => Reading.Day;

    public double Value => Reading.Value;

    /// <summary>Any other reading is a report, which the vehicle gave of its own accord.</summary>
    public bool CameWithFailure => Record is WarrantyRecord or DiagnosticRecord { Measurements: null };

    public CounterSource With(double value) => this with { Reading = Reading with { Value = value } };
}
