namespace ReliabilityPipeline.Statistics.Data;

/// <summary>Gathers ages into a bounded number of narrow cells, each standing at its members' mean.</summary>
internal sealed class AgeGrid
{
    private readonly List<double> _upperEdges = [];
    private readonly List<double> _centres = [];

    /// <summary>With no more distinct ages than <paramref name="cells"/>, every age keeps its value.</summary>
    public AgeGrid(IEnumerable<(double Age, double Weight)> members, int cells)
    {
        var all = members.ToArray();
        double[] ages = [.. all.Select(member => member.Age)],
            weights = [.. all.Select(member => member.Weight)];
        Array.Sort(ages, weights);
        IsExact = ages.Where((age, i) => i == 0 || age > ages[i - 1]).Count() <= cells;
        double smallest = ages.FirstOrDefault(age => age > 0),
            largest = ages.LastOrDefault();
        double weight = 0,
            moment = 0;
        for (int i = 0, first = 0; i < ages.Length; i++)
        {
            weight += weights[i];
            moment += weights[i] * ages[i];
            var goesOn =
                i + 1 < ages.Length
                && (ages[i + 1] == ages[i] || (!IsExact && ages[i] > 0 && Position(i + 1) - Position(first) < 1));
            if (goesOn)
            {
                continue;
            }

            _upperEdges.Add(ages[i]);
            _centres.Add(ages[first] == ages[i] ? ages[i] : moment / weight);
            (first, weight, moment) = (i + 1, 0, 0);
        }

        // Cells are narrow in rank, in age and in log age at once, so that both tails stay sharp.
        double Position(int i) =>
            cells
            / 3.0
            * (
                (double)i / ages.Length
                + (ages[i] - smallest) / (largest - smallest)
                + Math.Log(ages[i] / smallest) / Math.Log(largest / smallest)
            );
    }

    public bool IsExact { get; }

    /// <summary>The centre of a member's cell.</summary>
    public double Snap(double age)
    {
        var index = _upperEdges.BinarySearch(age);
        return _centres[index < 0 ? ~index : index];
    }
}
