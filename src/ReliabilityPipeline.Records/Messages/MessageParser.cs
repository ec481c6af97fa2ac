using System.Text;
using System.Text.Json;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Records.Messages;

/// <summary>
/// A body (one object, an array, or JSON Lines) enters, and its records leave in their order. Whatever is not a record
/// comes back as an error with its bytes.
/// </summary>
/// <remarks>
/// A broken value takes none of the values before it along, nor any later line that is an object of its own.
/// </remarks>
public static class MessageParser
{
    /// <summary>Depth is judged record by record, so that one deep record does not condemn the array.</summary>
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        MaxDepth = int.MaxValue,
    };

    public static List<ParsedRecord> Parse(ReadOnlyMemory<byte> body) =>
        [.. MessagePiece.AllOf(body).SelectMany(piece => piece.Parse())];

    /// <summary>Whether the bytes are exactly one well-formed JSON object.</summary>
    public static bool IsObject(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [(byte)'{', .., (byte)'}'])
        {
            return false;
        }

        var reader = new Utf8JsonReader(bytes, new JsonReaderOptions { MaxDepth = int.MaxValue });
        try
        {
            return reader.Read() && reader.TrySkip() && reader.BytesConsumed == bytes.Length;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    /// <param name="admits">Says which values to list. By default all are.</param>
    public static List<RawRecord> Split(ReadOnlyMemory<byte> original, Predicate<RawRecord>? admits = null)
    {
        var body = WithoutByteOrderMark(original);
        var values = new List<RawRecord>();
        if (SplitValues(body, values, admits) is not { } broken)
        {
            return values;
        }

        var wholeBody = new RawRecord(original, 1);
        if (body.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            return [wholeBody];
        }

        // One broken line must not take the lines after it along.
        var lines = SplitLines(broken, admits);
        if (lines.Exists(line => IsObject(line.Bytes.Span)))
        {
            return [.. values, .. lines];
        }

        // Where lines are not records, the rest is one reject.
        return values.Count == 0 ? [wholeBody] : [.. values, broken];
    }

    private static ReadOnlyMemory<byte> WithoutByteOrderMark(ReadOnlyMemory<byte> body) =>
        body.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => body[3..],
            [0xFF, 0xFE, ..] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(body.Span[2..])),
            [0xFE, 0xFF, ..] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(body.Span[2..])),
            _ => body,
        };

    /// <summary>Adds each well-formed value to <paramref name="values"/>.</summary>
    /// <returns>The rest of the body from where the JSON breaks, or null if it does not.</returns>
    private static RawRecord? SplitValues(
        ReadOnlyMemory<byte> body,
        List<RawRecord> values,
        Predicate<RawRecord>? admits
    )
    {
        var reader = new Utf8JsonReader(body.Span, Lenient);
        var wellFormedUntil = 0;
        var linesCountedUntil = 0;
        var line = 1L;
        try
        {
            while (reader.Read())
            {
                var opensOuterArray = reader is { CurrentDepth: 0, TokenType: JsonTokenType.StartArray };
                if (opensOuterArray)
                {
                    continue;
                }

                var closesOuterArray = reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndArray };
                if (!closesOuterArray)
                {
                    var start = (int)reader.TokenStartIndex;
                    reader.Skip();
                    var value = new RawRecord(body[start..(int)reader.BytesConsumed], LineAt(start));
                    if (admits?.Invoke(value) ?? true)
                    {
                        values.Add(value);
                    }
                }

                wellFormedUntil = (int)reader.BytesConsumed;
            }

            return wellFormedUntil > 0 ? null : new RawRecord(body, 1);
        }
        catch (JsonException)
        {
            var separators = wellFormedUntil == 0 ? 0 : body.Span[wellFormedUntil..].IndexOfAnyExcept(" \t\r\n,"u8);
            var start = wellFormedUntil + Math.Max(0, separators);
            return new RawRecord(body[start..], LineAt(start));
        }

        // Offsets only rise, so each byte is counted once.
        long LineAt(int offset)
        {
            line += body.Span[linesCountedUntil..offset].Count((byte)'\n');
            linesCountedUntil = offset;
            return line;
        }
    }

    private static List<RawRecord> SplitLines(RawRecord broken, Predicate<RawRecord>? admits)
    {
        var lines = new List<RawRecord>();
        var line = broken.Line;
        foreach (var range in broken.Bytes.Span.Split((byte)'\n'))
        {
            var text = broken.Bytes[range].Trim(" \t\r,"u8);
            var isBlankOrBracket = text.Span is [] or [(byte)'['] or [(byte)']'];
            var value = new RawRecord(text, line);
            if (!isBlankOrBracket && (admits?.Invoke(value) ?? true))
            {
                lines.Add(value);
            }

            line++;
        }

        return lines;
    }
}
