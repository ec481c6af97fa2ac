using System.Text;
using System.Text.Json;

namespace ReliabilityPipeline.Files.Records;

/// <summary>Splits a body (one object, an array, or JSON Lines) into records. Whatever is not a record comes back as an error with its bytes.</summary>
public static class MessageParser
{
    public static List<ParsedRecord> Parse(ReadOnlyMemory<byte> body) =>
        [.. Split(body).Select(piece => RecordParser.Parse(piece.Bytes, piece.Line))];

    internal static List<(ReadOnlyMemory<byte> Bytes, long Line)> Split(ReadOnlyMemory<byte> original)
    {
        var body = WithoutByteOrderMark(original);
        var pieces = new List<(ReadOnlyMemory<byte> Bytes, long Line)>();
        var (broken, line) = SplitValues(body, pieces);
        if (broken < 0)
        {
            return pieces;
        }

        if (body.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            return [(original, 1)];
        }

        // One broken line must not take the lines after it along. Where lines are not records, the rest is one reject.
        var lines = SplitLines(body[broken..], line);
        var linesAreRecords = lines.Exists(piece => IsObject(piece.Bytes.Span));
        return linesAreRecords ? [.. pieces, .. lines]
            : pieces.Count == 0 ? [(original, 1)]
            : [.. pieces, (body[broken..], line)];
    }

    public static bool IsObject(ReadOnlySpan<byte> bytes)
    {
        var reader = new Utf8JsonReader(bytes, new JsonReaderOptions { MaxDepth = int.MaxValue });
        try
        {
            return bytes is [(byte)'{', .., (byte)'}']
                && reader.Read()
                && reader.TrySkip()
                && reader.BytesConsumed == bytes.Length;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static ReadOnlyMemory<byte> WithoutByteOrderMark(ReadOnlyMemory<byte> body) =>
        body.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => body[3..],
            [0xFF, 0xFE, ..] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(body.Span[2..])),
            [0xFE, 0xFF, ..] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(body.Span[2..])),
            _ => body,
        };

    /// <summary>Returns where the JSON breaks and on which line, or −1 if it does not.</summary>
    private static (int Offset, long Line) SplitValues(
        ReadOnlyMemory<byte> body,
        List<(ReadOnlyMemory<byte>, long)> pieces
    )
    {
        // Depth is judged record by record, so that one deep record does not condemn the array.
        var reader = new Utf8JsonReader(
            body.Span,
            new JsonReaderOptions
            {
                AllowMultipleValues = true,
                AllowTrailingCommas = true,
                MaxDepth = int.MaxValue,
            }
        );
        var (done, counted, line) = (0, 0, 1L);
        try
        {
            while (reader.Read())
            {
                if (reader is not { CurrentDepth: 0, TokenType: JsonTokenType.StartArray or JsonTokenType.EndArray })
                {
                    var start = (int)reader.TokenStartIndex;
                    reader.Skip();
                    pieces.Add((body[start..(int)reader.BytesConsumed], LineAt(start)));
                    done = (int)reader.BytesConsumed;
                }
                else if (reader.TokenType == JsonTokenType.EndArray)
                {
                    done = (int)reader.BytesConsumed;
                }
            }

            return done > 0 ? (-1, 0) : (0, 1);
        }
        catch (JsonException)
        {
            var blank = done == 0 ? 0 : body.Span[done..].IndexOfAnyExcept(" \t\r\n,"u8);
            return (done + Math.Max(0, blank), LineAt(done + Math.Max(0, blank)));
        }

        long LineAt(int offset)
        {
            line += body.Span[counted..offset].Count((byte)'\n');
            counted = offset;
            return line;
        }
    }

    private static List<(ReadOnlyMemory<byte> Bytes, long Line)> SplitLines(ReadOnlyMemory<byte> body, long line)
    {
        var lines = new List<(ReadOnlyMemory<byte>, long)>();
        foreach (var range in body.Span.Split((byte)'\n'))
        {
            var text = body[range].Trim(" \t\r,"u8);
            if (text.Span is not ([] or [(byte)'['] or [(byte)']']))
            {
                lines.Add((text, line));
            }

            line++;
        }

        return lines;
    }
}
