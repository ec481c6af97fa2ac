using System.Text.Json;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.App.Commands.Reporting;

/// <summary>What is to be exported: JSON objects, and the types that they were written from.</summary>
internal sealed record ExportRows(IEnumerable<byte[]> Json, IReadOnlyList<Type> Shapes)
{
    public static ExportRows Of<T>(IEnumerable<T> rows) =>
        new(rows.Select(row => JsonSerializer.SerializeToUtf8Bytes(row, PipelineJson.Options)), [typeof(T)]);
}
