namespace ReliabilityPipeline.Statistics.Degradation;

/// <param name="Wear">By characteristic; NaN where it was not read.</param>
public sealed record WearReading(double Time, IReadOnlyList<double> Wear);

/// <summary>One part's readings. Its wear is 0 at time 0, unless it was read then.</summary>
public sealed record WearPath(string Unit, IReadOnlyList<WearReading> Readings)
{
    /// <summary>The greatest wear seen on each characteristic.</summary>
    public double[] Reached(int characteristics) =>
        [
            .. Enumerable
                .Range(0, characteristics)
                .Select(k => Readings.Select(reading => reading.Wear[k]).Where(double.IsFinite).DefaultIfEmpty().Max()),
        ];
}

/// <summary>The rises of some characteristics of one part over one and the same span.</summary>
/// <param name="From">An index into the distinct times, like <paramref name="To"/>.</param>
internal sealed record Increment(int From, int To, int[] Characteristics, double[] Rises);

/// <summary>
/// Wear paths as increments. The process only rises, so a flat or falling reading is merged into the next rise, as a missing
/// one is. Characteristics share their common effect wherever their increments span the same times.
/// </summary>
public sealed class WearData
{
    public WearData(IReadOnlyList<string> characteristics, IReadOnlyList<WearPath> paths)
    {
        (Characteristics, Paths) = (characteristics, paths);
        Times =
        [
            .. paths.SelectMany(path => path.Readings).Select(reading => reading.Time).Append(0).Distinct().Order(),
        ];
        InvalidInputException.ThrowUnless(
            Times[0] == 0 && double.IsFinite(Times[^1]),
            "inspection times must be 0 or more"
        );
        var increments = new List<Increment>();
        foreach (var path in paths)
        {
            var rises = new List<(int From, int To, int Characteristic, double Rise)>();
            for (var k = 0; k < characteristics.Count; k++)
            {
                var (from, level) = (0, 0.0);
                foreach (
                    var (time, wear) in path
                        .Readings.Select(reading => (reading.Time, Wear: reading.Wear[k]))
                        .Where(reading => double.IsFinite(reading.Wear))
                        .OrderBy(reading => reading.Time)
                        .ThenByDescending(reading => reading.Wear)
                )
                {
                    var to = Array.BinarySearch(Times, time);
                    if (to > from && wear > level)
                    {
                        rises.Add((from, to, k, wear - level));
                    }

                    if (to == 0 || (to > from && wear > level))
                    {
                        (from, level) = (to, wear);
                    }
                    else
                    {
                        MergedReadings++;
                    }
                }
            }

            increments.AddRange(
                rises
                    .GroupBy(rise => (rise.From, rise.To))
                    .Select(span => new Increment(
                        span.Key.From,
                        span.Key.To,
                        [.. span.Select(rise => rise.Characteristic)],
                        [.. span.Select(rise => rise.Rise)]
                    ))
            );
        }

        Increments = [.. increments];
    }

    private WearData(WearData design, Increment[] increments) =>
        (Characteristics, Paths, Times, Increments) = (design.Characteristics, [], design.Times, increments);

    public IReadOnlyList<string> Characteristics { get; }

    public IReadOnlyList<WearPath> Paths { get; }

    /// <summary>Flat or falling readings.</summary>
    public int MergedReadings { get; }

    public double LastTime => Times[^1];

    internal double[] Times { get; }

    internal Increment[] Increments { get; }

    public int RisesOf(int characteristic) =>
        Increments.Count(increment => increment.Characteristics.Contains(characteristic));

    /// <summary>A sample from the model, inspected at the same times.</summary>
    internal WearData Simulate(WearModel model, Numerics.SeededRandom random) =>
        new(
            this,
            [
                .. Increments.Select(increment =>
                {
                    double Draw(int process) =>
                        WearModel.Draw(
                            model.Drift(process, Times[increment.From], Times[increment.To]),
                            model.Gamma,
                            random
                        );
                    var common = Draw(0);
                    return increment with { Rises = [.. increment.Characteristics.Select(k => common + Draw(k + 1))] };
                }),
            ]
        );
}
