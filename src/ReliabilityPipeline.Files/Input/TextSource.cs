using System.Text;

namespace ReliabilityPipeline.Files.Input;

/// <summary>A file as text: in UTF-8, or in what its byte-order mark or the user says. Nothing is guessed.</summary>
internal sealed class TextSource
{
    /// <summary>How much is read at a time; far below the limit on a line, which is checked between blocks.</summary>
    public const int BlockSize = 1 << 16;

    /// <summary>Later lines may be shorter than the first, and spare room costs little.</summary>
    private const double SpareLines = 1.1;

    /// <summary>Bounds the room that is made for a file that only starts with short lines.</summary>
    private const int MostLikelyLines = 1 << 22;

    /// <summary>No text holds it, so it stands for bytes that are no text until their line is named.</summary>
    private const char Undecodable = '\uFFFF';

    private readonly InputFile _file;
    private readonly Encoding _encoding;

    static TextSource() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public TextSource(InputFile file)
    {
        _file = file;
        _encoding = Named(file.Options.Encoding ?? "utf-8");

        var magic = new byte[ParquetMagic.Length];
        file.Rewind().ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        file.RefuseIf(
            magic.SequenceEqual(ParquetMagic),
            "is a Parquet file, which cannot be read; save it as CSV or JSON Lines"
        );

        using var reader = Open();
        var block = new char[BlockSize];
        Start = new string(block, 0, reader.ReadBlock(block));
        file.RefuseIf(string.IsNullOrWhiteSpace(Start) && reader.Peek() < 0, "is empty");

        file.Understood($"encoding: {reader.CurrentEncoding.WebName}");
        var blocks = (double)file.Rewind().Length / reader.CurrentEncoding.GetByteCount(Start);
        LikelyLines = (int)Math.Min(MostLikelyLines, SpareLines * blocks * Start.Count('\n'));
    }

    /// <summary>The first block, from which the format is told.</summary>
    public string Start { get; }

    /// <summary>A generous guess, from the lines in the first block.</summary>
    public int LikelyLines { get; }

    /// <summary>With the first byte of the first page, since a heading may start with those four letters.</summary>
    private static ReadOnlySpan<byte> ParquetMagic => "PAR1\u0015"u8;

    /// <summary>Reads to the end, and so raises any fault of the file's bytes.</summary>
    public static bool ReadsWhole(InputFile file)
    {
        using var reader = new TextSource(file).Open();
        var block = new char[BlockSize];
        while (reader.Read(block, 0, block.Length) > 0) { }

        return true;
    }

    public StreamReader Open() => new CheckedReader(_file, _encoding);

    private Encoding Named(string name)
    {
        var fallback = new DecoderReplacementFallback($"{Undecodable}");
        try
        {
            return int.TryParse(name, out var codePage)
                ? Encoding.GetEncoding(codePage, EncoderFallback.ReplacementFallback, fallback)
                : Encoding.GetEncoding(name, EncoderFallback.ReplacementFallback, fallback);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw _file.Error($"the encoding {Names.Quote(name)} is unknown");
        }
    }

    /// <summary>Refuses bytes that are no text, and a line past the limit before it is held in memory.</summary>
    private sealed class CheckedReader(InputFile file, Encoding encoding)
        : StreamReader(file.Rewind(), encoding, detectEncodingFromByteOrderMarks: true, BlockSize, leaveOpen: true)
    {
        private long _line = 1;
        private long _lineLength;

        public override string ReadToEnd() => new(Checked(base.ReadToEnd()));

        public override int Read(char[] buffer, int index, int count)
        {
            if (_lineLength > Limits.RecordBytes)
            {
                throw file.Error(_line, $"the line is longer than the limit of {Limits.RecordBytes} characters");
            }

            return Checked(buffer.AsSpan(index, base.Read(buffer, index, Math.Min(count, BlockSize)))).Length;
        }

        private ReadOnlySpan<char> Checked(ReadOnlySpan<char> block)
        {
            if (block.IndexOfAny(Undecodable, '\0') is >= 0 and var place)
            {
                var problem =
                    block[place] == '\0'
                        ? "is not a text file or a workbook, or"
                        : "holds bytes that are not text, so it";
                var cause = $"{problem} has an encoding other than {CurrentEncoding.WebName}";
                var line = _line + block[..place].Count('\n');
                throw file.Ask(line, $"{cause}. Save it as UTF-8, or name its encoding", ReadOptions.Encodings);
            }

            var lastBreak = block.LastIndexOfAny('\n', '\r');
            _line += block.Count('\n');
            _lineLength = lastBreak >= 0 ? block.Length - lastBreak : _lineLength + block.Length;
            return block;
        }
    }
}
