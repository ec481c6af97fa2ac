using System.Text;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Input;

/// <summary>The values of a JSON or JSON Lines file. JSON Lines stream; a document is read whole.</summary>
internal sealed class JsonSource(InputFile file, TextSource text)
{
    /// <summary>The first line may be broken, so this many after it also have a say on the format.</summary>
    private const int LaterLinesJudged = 3;

    public static bool IsJson(TextSource text)
    {
        var start = text.Start.AsSpan().TrimStart();
        var opensObject = start is ['{', ..];

        // A heading such as "[km]" starts with a bracket too.
        var opensArray = start is ['[', .. var rest] && rest.TrimStart() is [] or ['{' or ']' or '[', ..];
        return opensObject || opensArray || text.Start.Split('\n').Skip(1).Take(LaterLinesJudged).Any(IsObjectLine);
    }

    public IEnumerable<RawRecord> Values()
    {
        if (IsJsonLines())
        {
            file.Understood("JSON Lines");
            return Lines().SelectMany(ValuesOn);
        }

        file.Understood("JSON");
        if (file.Rewind().Length > Limits.DocumentBytes)
        {
            throw file.Error(
                $"is a JSON document of over {Limits.DocumentBytes >> 20} MB; use JSON Lines, which stream"
            );
        }

        using var reader = text.Open();
        return Split(reader.ReadToEnd(), firstLine: 1);
    }

    private static bool IsObjectLine(string line) => MessageParser.IsObject(Encoding.UTF8.GetBytes(line.Trim()));

    private static IEnumerable<RawRecord> ValuesOn(NumberedLine line)
    {
        var isArray = line.Text.TrimStart().StartsWith('[');
        return isArray
            ? Split(line.Text, line.Number)
            : [new RawRecord(Encoding.UTF8.GetBytes(line.Text), line.Number)];
    }

    private static IEnumerable<RawRecord> Split(string json, long firstLine) =>
        MessageParser.Split(Encoding.UTF8.GetBytes(json)).Select(raw => raw with { Line = raw.Line + firstLine - 1 });

    /// <summary>A document's second line goes on from its first; in JSON Lines each starts an object.</summary>
    private bool IsJsonLines()
    {
        var lines = text
            .Start.Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !string.IsNullOrWhiteSpace(line))
            .Take(1 + LaterLinesJudged)
            .ToList();
        if (lines.Count < 2 || lines[0].TrimStart().StartsWith('['))
        {
            return false;
        }

        return IsObjectLine(lines[0]) || lines.Skip(1).All(line => line.StartsWith('{'));
    }

    /// <summary>The lines that are not blank, read in blocks so that the limit on their length holds.</summary>
    private IEnumerable<NumberedLine> Lines()
    {
        using var reader = text.Open();
        var block = new char[TextSource.BlockSize];
        var pending = new StringBuilder();
        var number = 1L;
        var lastBlockEndedInReturn = false;

        var read = reader.Read(block, 0, block.Length);
        while (read > 0)
        {
            // A CR LF may lie across two blocks.
            var start = lastBlockEndedInReturn && block[0] == '\n' ? 1 : 0;
            var end = NextLineBreak(block, start, read);
            while (end >= 0)
            {
                pending.Append(block, start, end - start);
                var line = pending.ToString().Trim().Trim('\uFEFF');
                if (line != "")
                {
                    yield return new NumberedLine(line, number);
                }

                pending.Clear();
                number++;

                var breakLength = block.AsSpan(end..read).StartsWith("\r\n") ? 2 : 1;
                start = end + breakLength;
                end = NextLineBreak(block, start, read);
            }

            pending.Append(block, start, read - start);
            lastBlockEndedInReturn = block[read - 1] == '\r';
            read = reader.Read(block, 0, block.Length);
        }

        var lastLine = pending.ToString().Trim();
        if (lastLine != "")
        {
            yield return new NumberedLine(lastLine, number);
        }
    }

    /// <summary>The index in <paramref name="block"/>, or −1.</summary>
    private static int NextLineBreak(char[] block, int start, int end)
    {
        var offset = block.AsSpan(start..end).IndexOfAny('\n', '\r');
        return offset < 0 ? -1 : start + offset;
    }

    private readonly record struct NumberedLine(string Text, long Number);
}
