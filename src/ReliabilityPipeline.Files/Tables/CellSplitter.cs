using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>
/// Cuts delimited text into cells, as RFC 4180 says. Like a spreadsheet, it takes a quote for an ordinary character
/// unless the cell starts with it.
/// </summary>
internal sealed class CellSplitter(TextReader reader, char delimiter)
{
    private const char Quote = '"';

    private char[] _buffer = new char[TextSource.BlockSize];
    private int _start;
    private int _end;
    private bool _isExhausted;

    /// <summary>The line that reading has reached, from 1.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>How many quotes have been read, whatever they stood for.</summary>
    public long Quotes { get; private set; }

    public bool HasMore => Has(0);

    /// <summary>The next cell without its quotes. The text is valid until the next call.</summary>
    /// <exception cref="InvalidDataException">The cell is longer than <see cref="Limits.RecordBytes"/>.</exception>
    public ReadOnlySpan<char> ReadCell()
    {
        while (Has(0) && _buffer[_start] == ' ')
        {
            _start++;
        }

        var isQuoted = Has(0) && _buffer[_start] == Quote;
        var quotedLength = isQuoted ? QuotedLength() : 0;
        var length = EndOfCell(quotedLength);

        var cell = _buffer.AsSpan(_start, length);
        _start += length;
        return isQuoted ? Unquoted(cell, quotedLength) : cell;
    }

    /// <summary>Passes what follows a cell. True for a delimiter, and false at the end of the row.</summary>
    public bool ReadSeparator()
    {
        if (!Has(0))
        {
            return false;
        }

        var separator = _buffer[_start];
        _start++;
        if (separator == delimiter)
        {
            return true;
        }

        if (separator == '\r' && Has(0) && _buffer[_start] == '\n')
        {
            _start++;
        }

        Line++;
        return false;
    }

    /// <summary>The length up to and with the closing quote, or of all that is left if there is none.</summary>
    private int QuotedLength()
    {
        var isOpen = true;
        var length = 1;
        Quotes++;
        while (Has(length))
        {
            var letter = _buffer[_start + length];
            if (letter == Quote)
            {
                isOpen = !isOpen;
                Quotes++;
            }
            else if (!isOpen)
            {
                break;
            }
            else if (letter == '\r' || (letter == '\n' && _buffer[_start + length - 1] != '\r'))
            {
                Line++;
            }

            length++;
        }

        return length;
    }

    /// <summary>The offset of the first delimiter or line break from <paramref name="offset"/> on.</summary>
    private int EndOfCell(int offset)
    {
        while (Has(offset))
        {
            // Most cells are too short for a vectorised search to pay for its start.
            foreach (var letter in _buffer.AsSpan((_start + offset).._end))
            {
                if (letter == delimiter || letter is '\n' or '\r')
                {
                    ThrowIfTooLong(offset);
                    return offset;
                }

                Quotes += letter == Quote ? 1 : 0;
                offset++;
            }
        }

        ThrowIfTooLong(offset);
        return offset;
    }

    /// <summary>
    /// Between the quotes, two quotes stand for one. What follows the closing quote is kept as it is.
    /// </summary>
    private static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell, int quotedLength)
    {
        var quoted = cell[1..quotedLength];
        var isClosed = quoted.Count(Quote) % 2 == 1;
        var inside = isClosed ? quoted[..^1] : quoted;
        var after = cell[quotedLength..];
        if (after.IsEmpty && !inside.Contains(Quote))
        {
            return inside;
        }

        var unescaped = inside.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        return string.Concat(unescaped, after);
    }

    /// <summary>Whether the text goes on to this offset from the start of the cell; reads more if need be.</summary>
    private bool Has(int offset) => _start + offset < _end || ReadMore();

    private bool ReadMore()
    {
        if (_isExhausted)
        {
            return false;
        }

        var unread = _buffer.AsSpan(_start.._end);
        ThrowIfTooLong(unread.Length);
        if (unread.Length == _buffer.Length)
        {
            _buffer = new char[2 * _buffer.Length];
        }

        unread.CopyTo(_buffer);
        var read = reader.Read(_buffer, unread.Length, _buffer.Length - unread.Length);
        _start = 0;
        _end = unread.Length + read;
        _isExhausted = read == 0;
        return !_isExhausted;
    }

    private static void ThrowIfTooLong(int length)
    {
        if (length > Limits.RecordBytes)
        {
            throw new InvalidDataException($"a cell is longer than the limit of {Limits.RecordBytes} characters");
        }
    }
}
