namespace ReliabilityPipeline.Fleet.Basics;

/// <summary>The days after one and up to another.</summary>
internal readonly record struct DaySpan(double From, double To)
{
    public double Length => To - From;

    public double Middle => (From + To) / 2;

    /// <summary>The share of the stretch that lies after the day.</summary>
    public double ShareAfter(double day) => Math.Clamp((To - day) / Length, 0, 1);

    public bool Contains(double day) => day > From && day <= To;

    /// <summary>The days that it shares with another stretch.</summary>
    public double Overlap(DaySpan other) => Math.Max(0, Math.Min(To, other.To) - Math.Max(From, other.From));
}
