namespace ReliabilityPipeline.Files.Tables;

/// <summary>The typed columns of a table. Ask for them all, then <see cref="Settle"/> before reading any.</summary>
internal sealed class Conventions(Table table)
{
    private readonly List<IColumnConvention> _columns = [];

    /// <summary>How many rows the columns were settled on.</summary>
    public long RowCount { get; private set; }

    public NumberColumn Number(int column) => Shared(column, () => new NumberColumn(table, column));

    public DateColumn Date(int column) => Shared(column, () => new DateColumn(table, column));

    public EventColumn Event(int column, bool meansCensored) =>
        Shared(column, () => new EventColumn(table, column, meansCensored));

    /// <summary>One pass over the whole table.</summary>
    public void Settle()
    {
        foreach (var row in table.Rows.Where(row => row.Problem is null))
        {
            RowCount++;
            foreach (var column in _columns)
            {
                column.Observe(row);
            }
        }

        foreach (var column in _columns)
        {
            column.Settle(_columns);
        }
    }

    /// <summary>Settles the columns, then reads every row, stopping at the first bad one with its line.</summary>
    /// <param name="read">Refuses a row with a <see cref="FormatException"/>.</param>
    public IEnumerable<T> ReadAll<T>(Func<Row, T> read)
    {
        Settle();
        return table.Rows.Select(row => ReadOne(row, read));
    }

    private T ReadOne<T>(Row row, Func<Row, T> read)
    {
        if (row.Problem is not null)
        {
            throw table.File.Error(row.Line, row.Problem);
        }

        try
        {
            return read(row);
        }
        catch (FormatException bad)
        {
            throw table.File.Error(row.Line, bad.Message);
        }
    }

    private T Shared<T>(int column, Func<T> create)
        where T : IColumnConvention
    {
        if (_columns.OfType<T>().FirstOrDefault(known => known.Column == column) is { } existing)
        {
            return existing;
        }

        var created = create();
        _columns.Add(created);
        return created;
    }
}
