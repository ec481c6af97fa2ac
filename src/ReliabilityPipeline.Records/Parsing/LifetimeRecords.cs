using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>What a lifetime record means, so that it is checked on arrival as it will be fitted.</summary>
public static class LifetimeRecords
{
    public static Lifetime ToLifetime(this LifetimeRecord record)
    {
        if (record.Time is not { } time)
        {
            var lower = record.Lower ?? 0;
            var upper = record.Upper ?? double.PositiveInfinity;
            return new Lifetime(lower, upper, record.Entry, record.Count, record.Mode);
        }

        var isSurvivor = record.Event is 0;
        return isSurvivor
            ? new Lifetime(time, double.PositiveInfinity, record.Entry, record.Count, null)
            : new Lifetime(time, time, record.Entry, record.Count, record.Mode);
    }
}
