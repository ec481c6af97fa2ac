using Parquet;
using Parquet.Schema;

namespace ReliabilityPipeline.Files.Export;

/// <summary>JSON objects enter, and a Parquet file leaves with the columns that a CSV file would have, each typed.</summary>
public static class ParquetExporter
{
    /// <summary>Bounds the memory.</summary>
    private const int RowsPerGroup = 20_000;

    /// <param name="rows">Compact JSON objects. They are gone through twice, first to find the columns.</param>
    /// <param name="shapes">
    /// The types that the rows were written from. One type gives all its columns, even with no rows. Of several, only
    /// the columns in use are written.
    /// </param>
    public static async Task WriteAsync(
        IEnumerable<byte[]> rows,
        IReadOnlyList<Type> shapes,
        Stream output,
        CancellationToken cancellation
    )
    {
        var types = new ColumnTypes(shapes);
        var inUse = rows.SelectMany(row => Exporter.Cells(row).Keys)
            .Distinct()
            .Where(name => types.Of(name) is not null)
            .ToList();
        var columns = shapes.Count == 1 || inUse.Count == 0 ? types.Declared.Union(inUse) : inUse;
        var fields = columns.Select(name => FieldOf(name, types.Of(name)!)).ToList();

        await using var file = await ParquetWriter.CreateAsync(
            new ParquetSchema(fields),
            output,
            cancellationToken: cancellation
        );
        foreach (var some in rows.Select(Exporter.Cells).Chunk(RowsPerGroup))
        {
            cancellation.ThrowIfCancellationRequested();
            using var group = file.CreateRowGroup();
            foreach (var field in fields)
            {
                await WriteAsync(
                    group,
                    field,
                    Array.ConvertAll(some, cells => cells.GetValueOrDefault(field.Name).Text)
                );
            }
        }
    }

    /// <summary>The library's own choice for a time is a form that Parquet has given up.</summary>
    private static DataField FieldOf(string name, Type type) =>
        type == typeof(DateTime)
            ? new DateTimeDataField(
                name,
                DateTimeFormat.Timestamp,
                isAdjustedToUTC: true,
                DateTimeTimeUnit.Micros,
                isNullable: true
            )
            : new DataField(name, type, isNullable: true);

    private static Task WriteAsync(ParquetRowGroupWriter group, DataField field, string?[] texts)
    {
        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Int64 => WriteParsedAsync(text => long.Parse(text, CultureInfo.InvariantCulture)),
            TypeCode.Double => WriteParsedAsync(text => double.Parse(text, CultureInfo.InvariantCulture)),
            TypeCode.Boolean => WriteParsedAsync(bool.Parse),
            TypeCode.DateTime => WriteParsedAsync(text =>
                DateTime.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind)
            ),
            _ => group.WriteAsync(field, texts),
        };

        Task WriteParsedAsync<T>(Func<string, T> parse)
            where T : struct =>
            group.WriteAsync<T>(field, Array.ConvertAll(texts, text => text is null ? (T?)null : parse(text)));
    }
}
