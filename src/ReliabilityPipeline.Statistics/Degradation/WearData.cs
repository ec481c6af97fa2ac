using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>One inspection of a part.</summary>
/// <param name="Time">The part's age, 0 or more, in any one unit.</param>
/// <param name="Wear">Since new, by characteristic; NaN where it was not read.</param>
public sealed record WearReading(double Time, IReadOnlyList<double> Wear);

/// <summary>One part's readings. Its wear is 0 at time 0, unless it was read then.</summary>
/// <param name="Unit">The part's name.</param>
/// <param name="Readings">In any order.</param>
public sealed record WearPath(string Unit, IReadOnlyList<WearReading> Readings)
{
    /// <summary>The greatest wear seen on each characteristic; 0 for one that was never read.</summary>
    /// <param name="characteristics">How many characteristics a reading has.</param>
    public double[] Reached(int characteristics) => [.. Enumerable.Range(0, characteristics).Select(GreatestWear)];

    private double GreatestWear(int characteristic)
    {
        var read = Readings.Select(reading => reading.Wear[characteristic]).Where(double.IsFinite);
        return read.DefaultIfEmpty().Max();
    }
}

/// <summary>
/// The rises of some characteristics of one part over one and the same span. <paramref name="From"/> and
/// <paramref name="To"/> are indices into <see cref="WearData.Times"/>.
/// </summary>
internal sealed record Increment(int From, int To, int[] Characteristics, double[] Rises);

/// <summary>
/// Wear paths as increments. The process only rises, so a flat or falling reading is merged into the next rise, as a
/// missing one is. Characteristics share their common effect wherever their increments span the same times.
/// </summary>
public sealed class WearData
{
    /// <summary>Turns the paths into increments.</summary>
    /// <param name="characteristics">The names of what was measured.</param>
    /// <param name="paths">One for each part. Every reading has a value, or NaN, for each characteristic.</param>
    /// <exception cref="InvalidInputException">A time is negative, infinite or NaN.</exception>
    public WearData(IReadOnlyList<string> characteristics, IReadOnlyList<WearPath> paths)
    {
        Characteristics = characteristics;
        Paths = paths;

        var times = paths.SelectMany(path => path.Readings).Select(reading => reading.Time);
        Times = [.. times.Append(0).Distinct().Order()];
        InvalidInputException.ThrowUnless(
            Times[0] == 0 && double.IsFinite(Times[^1]),
            "inspection times must be 0 or more"
        );

        var increments = new List<Increment>();
        foreach (var path in paths)
        {
            var rises = new List<Rise>();
            for (var k = 0; k < characteristics.Count; k++)
            {
                MergedReadings += AddRises(path, k, rises);
            }

            increments.AddRange(BySpan(rises));
        }

        Increments = [.. increments];
    }

    private WearData(WearData design, Increment[] increments)
    {
        Characteristics = design.Characteristics;
        Paths = [];
        Times = design.Times;
        Increments = increments;
    }

    /// <summary>The names of what was measured, in the order of <see cref="WearReading.Wear"/>.</summary>
    public IReadOnlyList<string> Characteristics { get; }

    /// <summary>The parts' readings, as they were given.</summary>
    public IReadOnlyList<WearPath> Paths { get; }

    /// <summary>How many readings were flat or falling, or repeated a time.</summary>
    public int MergedReadings { get; }

    /// <summary>The greatest age at which any part was inspected; 0 without readings.</summary>
    public double LastTime => Times[^1];

    /// <summary>The distinct inspection times, in rising order from 0.</summary>
    internal double[] Times { get; }

    internal Increment[] Increments { get; }

    /// <summary>How often a characteristic rose, over all parts.</summary>
    /// <param name="characteristic">An index into <see cref="Characteristics"/>.</param>
    public int RisesOf(int characteristic) =>
        Increments.Count(increment => increment.Characteristics.Contains(characteristic));

    /// <summary>A sample from the model, inspected at the same times.</summary>
    internal WearData Simulate(WearModel model, SeededRandom random)
    {
        return new WearData(this, Array.ConvertAll(Increments, Redraw));

        Increment Redraw(Increment increment)
        {
            var common = Draw(0, increment);
            var rises = Array.ConvertAll(increment.Characteristics, k => common + Draw(k + 1, increment));
            return increment with { Rises = rises };
        }

        double Draw(int process, Increment increment)
        {
            var drift = model.Drift(process, Times[increment.From], Times[increment.To]);
            return WearModel.Draw(drift, model.Gamma, random);
        }
    }

    /// <summary>
    /// Adds the rises of one characteristic along a path, and returns how many of its readings were merged.
    /// </summary>
    private int AddRises(WearPath path, int characteristic, List<Rise> rises)
    {
        // Of several readings at one time, the greatest counts.
        var readings = path
            .Readings.Where(reading => double.IsFinite(reading.Wear[characteristic]))
            .OrderBy(reading => reading.Time)
            .ThenByDescending(reading => reading.Wear[characteristic]);

        var merged = 0;
        var from = 0;
        double level = 0;
        foreach (var reading in readings)
        {
            var wear = reading.Wear[characteristic];
            var to = Array.BinarySearch(Times, reading.Time);
            if (to == 0)
            {
                level = wear;
            }
            else if (to > from && wear > level)
            {
                rises.Add(new Rise(from, to, characteristic, wear - level));
                from = to;
                level = wear;
            }
            else
            {
                merged++;
            }
        }

        return merged;
    }

    private static IEnumerable<Increment> BySpan(List<Rise> rises)
    {
        foreach (var span in rises.GroupBy(rise => (rise.From, rise.To)))
        {
            int[] characteristics = [.. span.Select(rise => rise.Characteristic)];
            double[] amounts = [.. span.Select(rise => rise.Amount)];
            yield return new Increment(span.Key.From, span.Key.To, characteristics, amounts);
        }
    }

    /// <summary>One characteristic's share of an <see cref="Increment"/>.</summary>
    private readonly record struct Rise(int From, int To, int Characteristic, double Amount);
}
