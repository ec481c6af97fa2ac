using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>The lives of a history as they were seen between two days.</summary>
internal sealed class LifeWindow(ComponentHistory history, double fromDay, double untilDay)
{
    public LifeData Lifetimes()
    {
        var lives = history.Lives.Where(life => life.To.Day >= fromDay && life.From.Day < untilDay);
        return new LifeData(lives.Select(Cut));
    }

    private Lifetime Cut(PartLife life)
    {
        Moment On(double day) => new(day, history.UsageAt(life, day));

        var outlasts = life.To.Day >= untilDay;
        var from = life.From.Day < fromDay ? On(fromDay) : life.From;
        var to = outlasts ? On(untilDay) : life.To;
        var hasFailed = life.Failed && !outlasts && to.Usage > life.FittedAt;
        return (life with { From = from, To = to, Failed = hasFailed }).ToLifetime();
    }
}
