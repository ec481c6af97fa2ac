namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A day, and the vehicle's usage on the component's scale at that day.</summary>
internal readonly record struct Moment(double Day, double Usage);
