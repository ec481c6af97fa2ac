using ReliabilityPipeline.Files.Cells;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Something about a column that only all of its cells together can settle.</summary>
internal interface IColumnConvention
{
    int Column { get; }

    /// <summary>Once it is settled: whether its cells read just as they did before.</summary>
    bool ReadsAsBefore { get; }

    void Observe(Row row);

    /// <summary>Decides, with the file's other columns as evidence; refuses the file where it cannot.</summary>
    void Settle(IReadOnlyList<IColumnConvention> all);
}

/// <summary>The first cell of a column that shows some way of writing, kept for messages.</summary>
internal sealed record ExampleCell(long Line, string Text)
{
    public string Quoted => Names.Quote(Text);
}
