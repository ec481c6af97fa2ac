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
        double[] ages = [.. all.Select(member => member.Age)];
        double[] weights = [.. all.Select(member => member.Weight)];
        Array.Sort(ages, weights);

        var distinctAges = ages.Where((age, i) => i == 0 || age > ages[i - 1]).Count();
        IsExact = distinctAges <= cells;
        FillCells(ages, weights, new CellScale(ages, cells));
    }

    /// <summary>No age had to be moved.</summary>
    public bool IsExact { get; }

    /// <summary>The centre of a member's cell.</summary>
    public double Snap(double age)
    {
        var index = _upperEdges.BinarySearch(age);
        var cell = index < 0 ? ~index : index;
        return _centres[cell];
    }

    private void FillCells(double[] ages, double[] weights, CellScale scale)
    {
        var first = 0;
        double weight = 0;
        double moment = 0;
        for (var i = 0; i < ages.Length; i++)
        {
            weight += weights[i];
            moment += weights[i] * ages[i];
            if (NextJoinsCell(i))
            {
                continue;
            }

            var holdsOneAge = ages[first] == ages[i];
            _upperEdges.Add(ages[i]);
            _centres.Add(holdsOneAge ? ages[i] : moment / weight);

            first = i + 1;
            weight = 0;
            moment = 0;
        }

        bool NextJoinsCell(int last)
        {
            var next = last + 1;
            if (next == ages.Length)
            {
                return false;
            }

            if (ages[next] == ages[last])
            {
                return true;
            }

            // Age 0 has no logarithm, and keeps a cell to itself.
            var mayMerge = !IsExact && ages[last] > 0;
            return mayMerge && scale.Position(next) - scale.Position(first) < 1;
        }
    }

    /// <summary>
    /// A scale on which a cell is 1 wide. Cells are narrow in rank, in age and in log age at once, so that both tails
    /// stay sharp.
    /// </summary>
    private sealed class CellScale(double[] sortedAges, int cells)
    {
        private readonly double _smallest = sortedAges.FirstOrDefault(age => age > 0);
        private readonly double _largest = sortedAges.LastOrDefault();

        public double Position(int rank)
        {
            var age = sortedAges[rank];
            var byRank = (double)rank / sortedAges.Length;
            var byAge = (age - _smallest) / (_largest - _smallest);
            var byLogAge = Math.Log(age / _smallest) / Math.Log(_largest / _smallest);
            return cells / 3.0 * (byRank + byAge + byLogAge);
        }
    }
}
