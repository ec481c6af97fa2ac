using System.Text;
using UtfUnknown;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>A file as text: the one place where encodings are found out.</summary>
internal sealed class TextSource
{
    private readonly InputFile _file;
    private readonly Encoding _encoding;

    static TextSource() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public TextSource(InputFile file)
    {
        _file = file;
        _encoding = Detect();
        using var reader = Open();
        var start = new char[1 << 16];
        Start = new string(start, 0, reader.ReadBlock(start));
        if (Start.Contains('\0', StringComparison.Ordinal))
        {
            throw file.Error("is not a text file or a workbook");
        }

        if (string.IsNullOrWhiteSpace(Start) && reader.Peek() < 0)
        {
            throw file.Error("is empty");
        }

        file.Understood($"encoding: {_encoding.WebName}");
    }

    /// <summary>The first 64K characters.</summary>
    public string Start { get; }

    public TextReader Open() => new ShortLineReader(_file, _encoding);

    private Encoding Detect()
    {
        var head = new byte[4096];
        head = head[.._file.Rewind().ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        switch (head)
        {
            case [0xFF, 0xFE, 0, 0, ..]:
                return Encoding.UTF32;
            case [0, 0, 0xFE, 0xFF, ..]:
                return new UTF32Encoding(bigEndian: true, byteOrderMark: true);
            case [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..]:
                return Encoding.Unicode;
            case [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..]:
                return Encoding.BigEndianUnicode;
            case [0xEF, 0xBB, 0xBF, ..]:
                return Encoding.UTF8;
        }

        try
        {
            if (_file.Options.Encoding is { } given)
            {
                return int.TryParse(given, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(given);
            }
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw _file.Error($"the encoding {Names.Quote(_file.Options.Encoding!)} is unknown");
        }

        if (FirstLineThatIsNotUtf8() is not var (line, sample))
        {
            return Encoding.UTF8;
        }

        // The Latin code pages cannot be told apart from a few accents; other scripts can.
        var guess = CharsetDetector.DetectFromBytes(sample).Detected;
        var encoding = guess
            is {
                Confidence: > 0.7f,
                Encoding.CodePage: 1251 or 1253 or 1255 or 932 or 936 or 949 or 950 or 54936 or 20866
            }
            ? guess.Encoding
            : Encoding.GetEncoding(1252);
        _file.Warn(
            $"line {line} is not UTF-8, so the file is read as {encoding.WebName}; if names look wrong, give --encoding"
        );
        return encoding;
    }

    private (long Line, byte[] Sample)? FirstLineThatIsNotUtf8()
    {
        var stream = _file.Rewind();
        var (bytes, chars, kept, line) = (new byte[1 << 16], new char[1 << 16], 0, 1L);
        for (int read; (read = stream.Read(bytes, kept, bytes.Length - kept)) + kept > 0; )
        {
            var block = bytes.AsSpan(0, kept + read);
            var status = System.Text.Unicode.Utf8.ToUtf16(
                block,
                chars,
                out var valid,
                out _,
                replaceInvalidSequences: false,
                isFinalBlock: read == 0
            );
            line += block[..valid].Count((byte)'\n');
            if (status == System.Buffers.OperationStatus.InvalidData)
            {
                return (line, block.ToArray());
            }

            block[valid..].CopyTo(bytes);
            kept = block.Length - valid;
        }

        return null;
    }

    /// <summary>Refuses a line past the limit before it is held in memory.</summary>
    private sealed class ShortLineReader(InputFile file, Encoding encoding) : TextReader
    {
        private readonly StreamReader _inner = new(
            file.Rewind(),
            encoding,
            detectEncodingFromByteOrderMarks: false,
            1 << 16,
            leaveOpen: true
        );
        private long _line = 1,
            _length;

        public override int Peek() => _inner.Peek();

        public override string ReadToEnd() => _inner.ReadToEnd();

        public override int Read(char[] buffer, int index, int count)
        {
            var read = _inner.Read(buffer, index, Math.Min(count, 1 << 16));
            var block = buffer.AsSpan(index, read);
            if (_length > Limits.RecordBytes)
            {
                throw file.Error(_line, $"the line is longer than the limit of {Limits.RecordBytes} characters");
            }

            _line += block.Count('\n');
            _length = block.LastIndexOfAny('\n', '\r') is >= 0 and var last ? read - last : _length + read;
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            _inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
