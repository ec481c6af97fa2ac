using System.Text;
using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.Files.Input;

/// <summary>
/// Scenario, mapping and system files: JSON written by hand, in which a misspelt field must not pass unnoticed.
/// </summary>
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
        file.RefuseIfLarge();

        using var reader = new TextSource(file).Open();
        return Parse<T>(Encoding.UTF8.GetBytes(reader.ReadToEnd()), file.Name);
    }

    /// <param name="source">What to call the JSON in an error.</param>
    public static T Parse<T>(ReadOnlySpan<byte> json, string source)
    {
        var byteOrderMark = Encoding.UTF8.Preamble;
        json = json.StartsWith(byteOrderMark) ? json[byteOrderMark.Length..] : json;

        try
        {
            return JsonSerializer.Deserialize<T>(json, Strict)
                ?? throw new InvalidInputException($"{source}: must be a JSON object");
        }
        catch (JsonException fault)
        {
            var line = (fault.LineNumber ?? 0) + 1;
            var field = fault.Path is null or "$" ? "" : $"field {Names.Quote(fault.Path.TrimStart('$', '.'))}: ";
            throw new InvalidInputException($"{source}, line {line}: {field}{InPlainWords(fault)}", fault);
        }
    }

    /// <summary>The serialiser's own messages speak of .NET types.</summary>
    private static string InPlainWords(JsonException fault)
    {
        var says = (string words) => fault.Message.Contains(words, StringComparison.Ordinal);
        return fault switch
        {
            _ when says("could not be mapped") => "there is no such field",
            _ when says("could not be converted") => "the value is not of the kind that the field takes",
            _ when says("missing required properties") =>
                $"a required field is missing: {fault.Message.Split(": ")[^1].TrimEnd('.')}",
            _ when says("doesn't allow") => "must not be null",
            _ => $"not valid JSON: {RecordParser.Cause(fault)}",
        };
    }
}
