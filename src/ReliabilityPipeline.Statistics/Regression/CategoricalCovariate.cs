namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>A covariate with a term for each level but the first, which is 1 on that level's rows.</summary>
internal sealed class CategoricalCovariate : Covariate
{
    /// <summary>The work grows with the square of the terms, and a column with more is likely a serial number.</summary>
    private const int MaxLevels = 100;

    private readonly string[] _levels;
    private readonly int[] _levelOfRow;

    public CategoricalCovariate(string name, IReadOnlyList<string> values)
        : base(name)
    {
        _levels = [.. values.ToHashSet().Order(StringComparer.Ordinal)];
        InvalidInputException.ThrowUnless(_levels.Length > 1, $"'{name}' has only one value, so it explains nothing");
        InvalidInputException.ThrowUnless(
            _levels.Length <= MaxLevels,
            $"'{name}' has {_levels.Length} different values, and a category may have at most {MaxLevels}"
        );

        var numbers = _levels.Index().ToDictionary(level => level.Item, level => level.Index);
        _levelOfRow = [.. values.Select(value => numbers[value])];
    }

    internal override int Rows => _levelOfRow.Length;

    internal override IReadOnlyList<string> Terms => [.. _levels.Skip(1).Select(level => $"{Name}={level}")];

    internal override string Typical
    {
        get
        {
            var commonest = Enumerable.Range(0, _levels.Length).MaxBy(level => _levelOfRow.AsSpan().Count(level));
            return _levels[commonest];
        }
    }

    internal override double[][] Columns()
    {
        var columns = Array.ConvertAll(_levels[1..], _ => new double[Rows]);
        for (var row = 0; row < _levelOfRow.Length; row++)
        {
            if (_levelOfRow[row] > 0)
            {
                columns[_levelOfRow[row] - 1][row] = 1;
            }
        }

        return columns;
    }

    internal override double[] Encode(string value)
    {
        InvalidInputException.ThrowUnless(
            _levels.Contains(value),
            $"'{Name}' has no value '{value}'; it has {string.Join(", ", _levels)}"
        );
        return Array.ConvertAll(_levels[1..], level => level == value ? 1.0 : 0);
    }
}
