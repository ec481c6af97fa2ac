using System.Globalization;
using CsCheck;
using CsvHelper;
using CsvHelper.Configuration;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Cells and plain numbers read as CsvHelper and the runtime read them.</summary>
public class CellReadingTests
{
    private static readonly Gen<string> PlainCell = AnyOf("", "5", " 1.5 ", "pump", "5\" pipe", "a b");

    private static readonly Gen<string> QuotedCell = Gen.Select(
        AnyOf("", " "),
        AnyOf("a", " ", ",", "\"\"", "\n", "\r\n").Array[0, 4],
        AnyOf("", " "),
        (before, inside, after) => $"{before}\"{string.Concat(inside)}\"{after}"
    );

    private static readonly Gen<string> Row = Gen.Select(
        Gen.OneOf(PlainCell, QuotedCell).Array[1, 4],
        AnyOf("\n", "\r\n", "\r"),
        (cells, lineBreak) => string.Join(',', cells) + lineBreak
    );

    [Fact]
    public void Cells_and_their_lines_are_those_that_CsvHelper_finds() =>
        Row.Array[1, 6]
            .Select(rows => string.Concat(rows))
            .Sample(text => Assert.Equal(ByCsvHelper(text), Split(new OneLetterReader(text))), iter: 5000);

    [Theory]
    [InlineData("\"a\" b,c", "1: a b|c")]
    [InlineData("\"a\"b\"c,d", "1: ab\"c|d")]
    [InlineData("a,\"b,c", "1: a|b,c")]
    [InlineData("a,", "1: a|")]
    public void A_stray_quote_or_a_missing_line_break_loses_nothing(string text, string row) =>
        Assert.Equal([row], Split(new StringReader(text)));

    [Fact]
    public void A_cell_may_be_longer_than_a_block()
    {
        var cell = new string('x', 3 * TextSource.BlockSize);

        var rows = Split(new StringReader($"a,\"{cell}\",{cell}\nb"));

        Assert.Equal([$"1: a|{cell}|{cell}", "2: b"], rows);
    }

    [Fact]
    public void A_plain_number_is_the_nearest_double() =>
        Gen.Select(Gen.String[Gen.Char['0', '9'], 1, 18], Gen.Int[0, 18], AnyOf(".", ","))
            .Sample(
                (digits, place, mark) =>
                {
                    var text = digits.Insert(Math.Min(place, digits.Length), mark);
                    var expected = double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);

                    Assert.Equal(expected, PlainNumber.Of(text)?.Value);
                },
                iter: 20_000
            );

    private static Gen<string> AnyOf(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(i => texts[i]);

    private static List<string> Split(TextReader reader)
    {
        var splitter = new CellSplitter(reader, ',');
        var rows = new List<string>();
        while (splitter.HasMore)
        {
            var line = splitter.Line;
            var cells = new List<string>();
            do
            {
                cells.Add(splitter.ReadCell().ToString());
            } while (splitter.ReadSeparator());

            rows.Add(Spelled(line, cells));
        }

        return rows;
    }

    private static List<string> ByCsvHelper(string text)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);

        var rows = new List<string>();
        var line = 1;
        while (parser.Read())
        {
            rows.Add(Spelled(line, parser.Record!));
            line = parser.RawRow + 1;
        }

        return rows;
    }

    private static string Spelled(long line, IEnumerable<string> cells) =>
        $"{line}: {string.Join('|', cells.Select(cell => cell.Trim()))}";

    /// <summary>Puts the end of a block between every two letters.</summary>
    private sealed class OneLetterReader(string text) : StringReader(text)
    {
        public override int Read(char[] buffer, int index, int count) => base.Read(buffer, index, 1);
    }
}
