using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files;

/// <summary>Scenario, mapping and system files: JSON written by hand, in which a misspelt field must not pass unnoticed.</summary>
public static class JsonFile
{
    private static readonly JsonSerializerOptions Strict = new(PipelineJson.Options)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        RespectNullableAnnotations = true,
        MaxDepth = Limits.Nesting,
    };

    public static T Read<T>(InputFile file)
    {
        if (file.Rewind().Length > Limits.DocumentBytes)
        {
            throw file.Error($"is larger than the limit of {Limits.DocumentBytes >> 20} MB");
        }

        using var reader = new TextSource(file).Open();
        return Parse<T>(Encoding.UTF8.GetBytes(reader.ReadToEnd()), file.Name);
    }

    public static T Parse<T>(ReadOnlySpan<byte> json, string source)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json.StartsWith(Encoding.UTF8.Preamble) ? json[3..] : json, Strict)
                ?? throw new InvalidInputException($"{source}: must be a JSON object");
        }
        catch (JsonException fault)
        {
            var cause = fault.Message switch
            {
                var text when text.Contains("could not be mapped", StringComparison.Ordinal) =>
                    "there is no such field",
                var text when text.Contains("could not be converted", StringComparison.Ordinal) =>
                    "the value is not of the kind that the field takes",
                var text when text.Contains("missing required properties", StringComparison.Ordinal) =>
                    $"a required field is missing: {text.Split(": ")[^1].TrimEnd('.')}",
                var text when text.Contains("doesn't allow", StringComparison.Ordinal) => "must not be null",
                _ => $"not valid JSON: {RecordParser.Cause(fault)}",
            };
            var field = fault.Path is null or "$" ? "" : $"field {Names.Quote(fault.Path.TrimStart('$', '.'))}: ";
            throw new InvalidInputException($"{source}, line {fault.LineNumber + 1 ?? 1}: {field}{cause}", fault);
        }
    }
}
