using System.Buffers;
using System.Text;
using System.Text.Unicode;
using ReliabilityPipeline.Records.Text;
using UtfUnknown;

namespace ReliabilityPipeline.Files.Input;

/// <summary>The one place where a file's encoding is found out.</summary>
internal static class EncodingDetector
{
    /// <summary>The longest byte-order mark, that of UTF-32.</summary>
    private const int MarkLength = 4;

    /// <summary>A less confident guess gives way to the Western code page.</summary>
    private const float LeastConfidence = 0.7f;

    private const int WesternCodePage = 1252;

    /// <summary>Cyrillic, Greek, Hebrew, Japanese, Chinese and Korean.</summary>
    private static readonly int[] NonLatinCodePages = [1251, 20866, 1253, 1255, 932, 936, 950, 54936, 949];

    static EncodingDetector() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>What the first bytes show; else what the user says; else UTF-8 if it fits; else a guess.</summary>
    public static Encoding Detect(InputFile file)
    {
        if (FromFirstBytes(file) is { } unicode)
        {
            return unicode;
        }

        if (file.Options.Encoding is { } given)
        {
            return Named(given, file);
        }

        if (FirstInvalidUtf8(file.Rewind()) is not { } invalid)
        {
            return Encoding.UTF8;
        }

        var guess = Guess(invalid.Block);
        file.Warn(
            $"line {invalid.Line} is not UTF-8, so the file is read as {guess.WebName}; "
                + "if names look wrong, give --encoding"
        );
        return guess;
    }

    /// <summary>A byte-order mark, or the zeros that UTF-16 puts between ASCII letters.</summary>
    private static Encoding? FromFirstBytes(InputFile file)
    {
        var head = new byte[MarkLength];
        var read = file.Rewind().ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head[..read] switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => null,
        };
    }

    private static Encoding Named(string name, InputFile file)
    {
        try
        {
            return int.TryParse(name, out var codePage) ? Encoding.GetEncoding(codePage) : Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw file.Error($"the encoding {Names.Quote(name)} is unknown");
        }
    }

    /// <summary>The Latin code pages cannot be told apart from a few accents; other scripts can.</summary>
    private static Encoding Guess(byte[] sample)
    {
        var guess = CharsetDetector.DetectFromBytes(sample).Detected;
        if (
            guess is { Confidence: > LeastConfidence, Encoding: { } likely }
            && NonLatinCodePages.Contains(likely.CodePage)
        )
        {
            return likely;
        }

        return Encoding.GetEncoding(WesternCodePage);
    }

    private static InvalidUtf8? FirstInvalidUtf8(Stream stream)
    {
        var bytes = new byte[TextSource.BlockSize];
        var decoded = new char[TextSource.BlockSize];
        var carried = 0;
        var line = 1L;
        while (true)
        {
            var read = stream.Read(bytes, carried, bytes.Length - carried);
            var block = bytes.AsSpan(0, carried + read);
            if (block.IsEmpty)
            {
                return null;
            }

            var status = Utf8.ToUtf16(
                block,
                decoded,
                out var validBytes,
                out _,
                replaceInvalidSequences: false,
                isFinalBlock: read == 0
            );
            line += block[..validBytes].Count((byte)'\n');
            if (status == OperationStatus.InvalidData)
            {
                return new InvalidUtf8(line, block.ToArray());
            }

            // A character cut by the end of this block starts the next.
            block[validBytes..].CopyTo(bytes);
            carried = block.Length - validBytes;
        }
    }

    /// <summary>The first line that is not UTF-8, and the block of bytes around it.</summary>
    private sealed record InvalidUtf8(long Line, byte[] Block);
}
