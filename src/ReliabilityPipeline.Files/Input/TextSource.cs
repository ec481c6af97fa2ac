using System.Text;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Input;

/// <summary>A file as text, in whatever encoding it has.</summary>
internal sealed class TextSource
{
    /// <summary>How much is read at a time; far below the limit on a line, which is checked between blocks.</summary>
    public const int BlockSize = 1 << 16;

    /// <summary>Later lines may be shorter than the first, and spare room costs little.</summary>
    private const double SpareLines = 1.1;

    /// <summary>Bounds the room that is made for a file that only starts with short lines.</summary>
    private const int MostLikelyLines = 1 << 22;

    private readonly InputFile _file;
    private readonly Encoding _encoding;

    public TextSource(InputFile file)
    {
        _file = file;
        _encoding = EncodingDetector.Detect(file);

        using var reader = Open();
        var block = new char[BlockSize];
        var read = reader.ReadBlock(block);
        Start = new string(block, 0, read);

        if (Start.Contains('\0', StringComparison.Ordinal))
        {
            throw file.Error("is not a text file or a workbook");
        }

        if (string.IsNullOrWhiteSpace(Start) && reader.Peek() < 0)
        {
            throw file.Error("is empty");
        }

        var blocks = (double)file.Rewind().Length / _encoding.GetByteCount(Start);
        LikelyLines = (int)Math.Min(MostLikelyLines, SpareLines * blocks * Start.Count('\n'));
        file.Understood($"encoding: {_encoding.WebName}");
    }

    /// <summary>The first block, from which the format is told.</summary>
    public string Start { get; }

    /// <summary>A generous guess, from the lines in the first block.</summary>
    public int LikelyLines { get; }

    public TextReader Open() => new ShortLineReader(_file, _encoding);

    /// <summary>Refuses a line past the limit before it is held in memory.</summary>
    private sealed class ShortLineReader(InputFile file, Encoding encoding) : TextReader
    {
        private readonly StreamReader _inner = new(
            file.Rewind(),
            encoding,
            detectEncodingFromByteOrderMarks: false,
            BlockSize,
            leaveOpen: true
        );
        private long _line = 1;
        private long _lineLength;

        public override int Peek() => _inner.Peek();

        public override string ReadToEnd() => _inner.ReadToEnd();

        public override int Read(char[] buffer, int index, int count)
        {
            var read = _inner.Read(buffer, index, Math.Min(count, BlockSize));
            if (_lineLength > Limits.RecordBytes)
            {
                throw file.Error(_line, $"the line is longer than the limit of {Limits.RecordBytes} characters");
            }

            var block = buffer.AsSpan(index, read);
            var lastBreak = block.LastIndexOfAny('\n', '\r');
            _line += block.Count('\n');
            _lineLength = lastBreak >= 0 ? read - lastBreak : _lineLength + read;
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            _inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
