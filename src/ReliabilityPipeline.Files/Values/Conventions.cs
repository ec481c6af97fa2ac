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
    private readonly List<ColumnConvention> _columns = [];

    public NumberColumn Number(int column) => Shared(new NumberColumn(table, column));

    public DateColumn Date(int column) => Shared(new DateColumn(table, column));

    public EventColumn Event(int column, bool meansCensored) => Shared(new EventColumn(table, column, meansCensored));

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

            // The second pass reports a bad row, unless the settled columns can read it.
            isSound = isSound && row.Problem is null && TryRead(row);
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

        bool TryRead(Row row)
        {
            try
            {
                return Read(row);
            }
            catch (FormatException)
            {
                return false;
            }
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

    private void Observe(Row row)
    {
        foreach (var column in _columns)
        {
            column.Observe(row);
        }
    }

    private T ReadOne<T>(Row row, Func<Row, T> read) =>
        table.File.OnLine(row.Line, () => row.Problem is null ? read(row) : throw new FormatException(row.Problem));

    private T Shared<T>(T created)
        where T : ColumnConvention
    {
        var known = _columns.OfType<T>().FirstOrDefault(other => other.Column == created.Column);
        _columns.AddRange(known is null ? [created] : []);
        return known ?? created;
    }
}
