using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Something about a column that only all of its cells together can settle.</summary>
internal abstract class ColumnConvention(Table table, int column)
{
    public int Column => column;

    public string Name => Names.Quote(table.Header[column]);

    protected Table Table => table;

    /// <summary>Once it is settled: whether its cells read just as they did before.</summary>
    public abstract bool ReadsAsBefore { get; }

    public abstract void Observe(Row row);

    /// <summary>Decides, with the file's other columns as evidence; refuses the file where it cannot.</summary>
    public abstract void Settle(IReadOnlyList<ColumnConvention> all);
}

/// <summary>The first cell of a column that shows some way of writing, kept for messages.</summary>
internal sealed record ExampleCell(long Line, string Text)
{
    public string Quoted => Names.Quote(Text);
}
