using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Values;

/// <summary>A table's columns of text enter, and leave as columns of numbers, dates or events.</summary>
/// <remarks>
/// A decimal mark or an order of day and month is decided for a whole column, never for one cell. So ask for all the
/// columns, then <see cref="Settle"/>, and only then read any.
/// </remarks>
internal sealed class Conventions(Table table)
{
    private readonly List<IColumnConvention> _columns = [];

    public NumberColumn Number(int column) => Shared(column, () => new NumberColumn(table, column));

    public DateColumn Date(int column) => Shared(column, () => new DateColumn(table, column));

    public EventColumn Event(int column, bool meansCensored) =>
        Shared(column, () => new EventColumn(table, column, meansCensored));

    /// <summary>One pass over the whole table.</summary>
    public void Settle()
    {
        foreach (var row in table.Rows.Where(row => row.Problem is null))
        {
            Observe(row);
        }

        _columns.ForEach(column => column.Settle(_columns));
    }

    /// <summary>
    /// As <see cref="ReadAll"/>, but in one pass where it can. The rows are read while the columns are observed, and
    /// read again only if one was refused or a column turned out to be written another way.
    /// </summary>
    /// <param name="read">Refuses a row with a <see cref="FormatException"/>.</param>
    /// <param name="forget">Undoes all that <paramref name="read"/> has done.</param>
    public void ReadEach(Action<Row> read, Action forget)
    {
        var isSound = true;
        foreach (var row in table.Rows)
        {
            if (row.Problem is null)
            {
                Observe(row);
            }

            isSound = isSound && row.Problem is null && Accepts(read, row);
        }

        _columns.ForEach(column => column.Settle(_columns));
        if (isSound && _columns.TrueForAll(column => column.ReadsAsBefore))
        {
            return;
        }

        forget();
        foreach (var row in table.Rows)
        {
            ReadOne(row, Read);
        }

        bool Read(Row row)
        {
            read(row);
            return true;
        }
    }

    /// <summary>For a first look at a cell. Null if it is bad, as its row is refused when it is read.</summary>
    public static T? Peek<T>(Func<T?> read)
        where T : struct
    {
        try
        {
            return read();
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <summary>Settles the columns, then reads every row, stopping at the first bad one with its line.</summary>
    /// <param name="read">Refuses a row with a <see cref="FormatException"/>.</param>
    public IEnumerable<T> ReadAll<T>(Func<Row, T> read)
    {
        Settle();
        return table.Rows.Select(row => ReadOne(row, read));
    }

    private static bool Accepts(Action<Row> read, Row row)
    {
        try
        {
            read(row);
            return true;
        }
        catch (FormatException)
        {
            // The second pass reports it, unless the settled columns can read it.
            return false;
        }
    }

    private void Observe(Row row)
    {
        foreach (var column in _columns)
        {
            column.Observe(row);
        }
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
