using System.Globalization;

namespace ReliabilityPipeline.Files.Cells;

/// <summary>
/// Digits with at most one point or comma among them. Nearly every number in a large file is written so, and needs no
/// general parser.
/// </summary>
internal readonly struct PlainNumber
{
    /// <summary>Few enough characters for their digits to fit in 64 bits.</summary>
    private const int MaxLength = 19;

    /// <summary>A double holds every whole number up to this.</summary>
    private const ulong LargestExact = 1UL << 53;

    private const int NoMark = -1;

    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = "," };

    private readonly string _text;
    private readonly int _markAt;

    /// <summary>The digits as a whole number, without the mark.</summary>
    private readonly ulong _digits;

    private PlainNumber(string text, int markAt, ulong digits)
    {
        _text = text;
        _markAt = markAt;
        _digits = digits;
    }

    /// <summary>The nearest double, if the mark is the decimal mark.</summary>
    public double Value
    {
        get
        {
            // Both numbers are exact, so the division rounds once, and rightly.
            if (_digits <= LargestExact)
            {
                return _digits / PowersOfTen[Decimals];
            }

            var format = IsUngroupedWith('.') ? NumberFormatInfo.InvariantInfo : DecimalComma;
            return double.Parse(_text, NumberStyles.AllowDecimalPoint, format);
        }
    }

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

    private int Decimals => _markAt == NoMark ? 0 : _text.Length - _markAt - 1;

    private bool CouldBeThousands => Decimals == 3 && _markAt is >= 1 and <= 3 && _text[0] != '0';

    /// <summary>Null for any other text.</summary>
    public static PlainNumber? Of(string text)
    {
        if (text.Length > MaxLength || text is "" or "." or ",")
        {
            return null;
        }

        var markAt = NoMark;
        ulong digits = 0;
        for (var i = 0; i < text.Length; i++)
        {
            var letter = text[i];
            if (char.IsAsciiDigit(letter))
            {
                digits = 10 * digits + (ulong)(letter - '0');
            }
            else if (letter is '.' or ',' && markAt == NoMark)
            {
                markAt = i;
            }
            else
            {
                return null;
            }
        }

        return new PlainNumber(text, markAt, digits);
    }

    /// <summary>Whether it has this decimal mark, or no mark.</summary>
    public bool IsUngroupedWith(char mark) => _markAt == NoMark || _text[_markAt] == mark;

    /// <summary>Whether it is a number where this is the decimal mark, and the other separates thousands.</summary>
    public bool Fits(char mark) => IsUngroupedWith(mark) || CouldBeThousands;
}
