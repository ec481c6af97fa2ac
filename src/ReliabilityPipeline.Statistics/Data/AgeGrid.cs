namespace ReliabilityPipeline.Statistics.Data;

/// <summary>Gathers ages into a bounded number of narrow cells, each standing at its members' mean.</summary>
internal sealed class AgeGrid
{
    private readonly List<double> _upperEdges = [];
    private readonly List<double> _centres = [];

    /// <summary>With no more distinct ages than <paramref name="cells"/>, every age keeps its value.</summary>
    public AgeGrid(double[] ages, double[] weights, int cells)
    {
        var sorted = AgeOrder.Sorted(ages, weights);
        IsExact = CountDistinct(sorted.Ages) <= cells;
        FillCells(sorted.Ages, sorted.Weights, new CellScale(sorted.Ages, cells));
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

    private static int CountDistinct(double[] sortedAges)
    {
        var distinct = Math.Min(sortedAges.Length, 1);
        for (var i = 1; i < sortedAges.Length; i++)
        {
            distinct += RowTally.Bit(sortedAges[i] > sortedAges[i - 1]);
        }

        return distinct;
    }

    private void FillCells(double[] ages, double[] weights, CellScale scale)
    {
        var first = 0;
        double? firstPosition = null;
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
            firstPosition = null;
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
            if (IsExact || ages[last] == 0)
            {
                return false;
            }

            firstPosition ??= scale.Position(first);
            return scale.Position(next) - firstPosition < 1;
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
