using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Records.Messages;

/// <summary>
/// Neighbouring records of a message, not yet parsed. A large message is parsed and stored a piece at a time, so that
/// its size decides neither the memory that it takes nor how long other writers wait.
/// </summary>
public sealed class MessagePiece
{
    public const int MostRecords = 10_000;

    /// <summary>A piece closes once it has this many bytes.</summary>
    private const int EnoughBytes = 4 << 20;

    private readonly Func<List<ParsedRecord>> _parse;

    private MessagePiece(int bytes, Func<List<ParsedRecord>> parse)
    {
        Bytes = bytes;
        _parse = parse;
    }

    public int Bytes { get; }

    /// <summary>The pieces of a body, in order. One that holds no record has none.</summary>
    /// <param name="map">Makes the records of each value. By default a value is one record.</param>
    public static IEnumerable<MessagePiece> AllOf(
        ReadOnlyMemory<byte> body,
        Func<RawRecord, IEnumerable<ParsedRecord>>? map = null
    )
    {
        var sent = body;
        if (Gzip.IsPacked(sent) && Gzip.TryUnpack(sent, Limits.BodyBytes, out body) is { } cause)
        {
            yield return new MessagePiece(sent.Length, () => [new ParsedRecord(sent, Record: null, cause)]);
            yield break;
        }

        var scraps = new ScrapLimit();
        var values = MessageParser.Split(body, scraps.Admits);

        for (var next = 0; next < values.Count; )
        {
            var first = next;
            var bytes = 0;
            while (next < values.Count && next - first < MostRecords && bytes < EnoughBytes)
            {
                bytes += values[next].Bytes.Length;
                next++;
            }

            var records = values[first..next];
            yield return new MessagePiece(bytes, () =>
                map is null ? records.ConvertAll(Parse) : [.. records.SelectMany(map)]
            );
        }

        // A body with no record in any line, such as a table, is one reject already.
        if (scraps.LeftOut > 0 && values.Count > 1)
        {
            var reason =
                $"{scraps.LeftOut} more values of this message are too short to be records; "
                + "they are not listed one by one, but the whole message is kept here";
            yield return new MessagePiece(body.Length, () => [new ParsedRecord(body, Record: null, reason)]);
        }
    }

    public List<ParsedRecord> Parse() => _parse();

    private static ParsedRecord Parse(RawRecord raw) => RecordParser.Parse(raw.Bytes, raw.Line);

    /// <summary>
    /// A list of numbers sent by mistake would make millions of rejects, each a hundred times its own size. So only the
    /// first values that cannot be records get a reject of their own.
    /// </summary>
    private sealed class ScrapLimit
    {
        /// <summary>Every record has a type, an id and at least one more field, which do not fit in this.</summary>
        private const int ScrapBytes = 24;

        private const int MostListed = 10_000;

        private int _seen;

        public int LeftOut => Math.Max(0, _seen - MostListed);

        public bool Admits(RawRecord value)
        {
            if (value.Bytes.Length > ScrapBytes)
            {
                return true;
            }

            _seen++;
            return _seen <= MostListed;
        }
    }
}
