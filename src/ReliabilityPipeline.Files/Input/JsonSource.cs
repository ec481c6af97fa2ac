using System.Text;
using ReliabilityPipeline.Records.Messages;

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
        file.RefuseIfLarge(" for a JSON document; use JSON Lines, which stream");

        using var reader = text.Open();
        return Split(reader.ReadToEnd(), firstLine: 1);
    }

    private static bool IsObjectLine(string line) => MessageParser.IsObject(Encoding.UTF8.GetBytes(line.Trim()));

    private static IEnumerable<RawRecord> ValuesOn(string line, int index) =>
        line.Trim().Trim('\uFEFF') switch
        {
            "" => [],
            ['[', ..] and var list => Split(list, index + 1),
            var value => [new RawRecord(Encoding.UTF8.GetBytes(value), index + 1)],
        };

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

    /// <summary>The lines, read in blocks so that the limit on their length holds.</summary>
    private IEnumerable<string> Lines()
    {
        using var reader = text.Open();
        var block = new char[TextSource.BlockSize];
        var rest = "";
        for (int read; (read = reader.Read(block, 0, block.Length)) > 0; )
        {
            // A CR LF may lie across two blocks, so a CR at the end waits for the next.
            var pending = string.Concat(rest, block.AsSpan(0, read));
            var lines = pending.Split(["\r\n", "\n", "\r"], StringSplitOptions.None);
            var whole = pending.EndsWith('\r') ? lines.Length - 2 : lines.Length - 1;
            rest = string.Join('\r', lines[whole..]);
            foreach (var line in lines[..whole])
            {
                yield return line;
            }
        }

        yield return rest;
    }
}
