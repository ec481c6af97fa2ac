using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace ReliabilityPipeline.TestBed.Fuzzing;

/// <summary>
/// Spoils good input a little. Most changes keep its form and alter one value, so that they get past the first check.
/// </summary>
internal sealed partial class Mutator(Random random)
{
    /// <summary>More changes would mostly be refused at the first of them.</summary>
    private const int MostChanges = 4;

    /// <summary>Enough to pass the limits on nesting, columns, names and entries.</summary>
    private const int MostRepeats = 3000;

    private const int LongestStretch = 12;

    /// <summary>A long run in place of each piece of another would make an input larger than a case may allocate.</summary>
    private const int MostCharactersAdded = 1 << 20;

    public T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    public bool OneIn(int times) => random.Next(times) == 0;

    public byte[] Json(string text) => Spoil(text, JsonValue(), Awkward.JsonValues);

    public byte[] Table(string text) => Spoil(text, Cell(), Awkward.Cells);

    /// <summary>For text that stays text, such as an argument.</summary>
    public string Words(string text) => Replace(text, Word(), Awkward.Cells);

    /// <summary>Spoils one of the XML parts inside, or now and then the archive itself.</summary>
    public byte[] Workbook(byte[] workbook)
    {
        var isArchive = workbook is [(byte)'P', (byte)'K', ..];
        if (!isArchive || OneIn(10))
        {
            return ChangeBytes(workbook);
        }

        using var source = new ZipArchive(new MemoryStream(workbook));
        var chosen = Pick([
            .. source.Entries.Where(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal)),
        ]);
        var result = new MemoryStream();
        using (var target = new ZipArchive(result, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in source.Entries)
            {
                using var reader = new StreamReader(entry.Open());
                var xml = reader.ReadToEnd();
                using var part = target.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                part.Write(entry == chosen ? Spoil(xml, XmlValue(), Awkward.XmlValues) : Encoding.UTF8.GetBytes(xml));
            }
        }

        return result.ToArray();
    }

    [GeneratedRegex("""("[^"]*"|-?[\d.]+|true|false|\[[^\[\]]*\]|\{[^{}]*\})(?=\s*[,}\]])|"[^"]*"(?=\s*:)""")]
    private static partial Regex JsonValue();

    [GeneratedRegex(@"[^,;\t\r\n]+")]
    private static partial Regex Cell();

    [GeneratedRegex("""^(?:(?<jsonDate>"\d{4}-)|(?<jsonText>")|(?<date>\d{4}-)|(?<number>-?\d)|(?<other>))""")]
    private static partial Regex Form();

    [GeneratedRegex(@"[\w.]+")]
    private static partial Regex Word();

    [GeneratedRegex("""(?<==")[^"]*(?=")|(?<=>)[^<]+""")]
    private static partial Regex XmlValue();

    private byte[] Spoil(string text, Regex value, string[] awkward)
    {
        for (var changes = OneIn(2) ? 1 : random.Next(1, MostChanges + 1); changes > 0; changes--)
        {
            text = random.Next(10) switch
            {
                0 => ChangeLines(text),
                1 => ChangeStretch(text),
                _ => Replace(text, value, awkward),
            };
        }

        var bytes = OneIn(30)
            ? [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]
            : Encoding.UTF8.GetBytes(text);
        return OneIn(10) ? ChangeBytes(bytes) : bytes;
    }

    /// <summary>Puts an awkward value, or another of the text's own, in place of one value or of all like it.</summary>
    private string Replace(string text, Regex value, string[] awkward)
    {
        var matches = value.Matches(text);
        if (matches.Count == 0)
        {
            return text;
        }

        // The first values are a table's headings, on which most depends.
        var old = OneIn(4) ? matches[random.Next(Math.Min(matches.Count, 8))] : Pick(matches);
        var replacement = OneIn(4) ? Pick(matches).Value : PickLike(old.Value, awkward);
        var alike = matches.Count(match => match.Value == old.Value);
        var canReplaceAll = (long)alike * replacement.Length <= MostCharactersAdded;
        return OneIn(5) && canReplaceAll
            ? value.Replace(text, match => match.Value == old.Value ? replacement : match.Value)
            : text.Remove(old.Index, old.Length).Insert(old.Index, replacement);
    }

    /// <summary>Mostly a number for a number and a date for a date, which a check of the form lets through.</summary>
    private string PickLike(string old, string[] awkward)
    {
        var alike = Array.FindAll(awkward, other => FormOf(other) == FormOf(old));
        return Pick(alike.Length == 0 || OneIn(3) ? awkward : alike);

        static string FormOf(string value) => Form().Match(value).Groups.Values.Last(group => group.Success).Name;
    }

    private string ChangeLines(string text)
    {
        var lines = text.Split('\n').ToList();
        var place = random.Next(lines.Count);
        switch (random.Next(3))
        {
            case 0:
                lines.RemoveAt(place);
                break;
            case 1:
                lines.Insert(place, Pick(lines));
                break;
            default:
                lines.RemoveRange(place, lines.Count - place);
                break;
        }

        return string.Join('\n', lines);
    }

    /// <summary>Cuts out a few characters, or repeats them many times.</summary>
    private string ChangeStretch(string text)
    {
        var start = random.Next(text.Length + 1);
        var stretch = text.Substring(start, random.Next(Math.Min(LongestStretch, text.Length - start) + 1));
        return OneIn(2)
            ? text.Remove(start, stretch.Length)
            : text.Insert(start, string.Concat(Enumerable.Repeat(stretch, random.Next(MostRepeats))));
    }

    private byte[] ChangeBytes(byte[] bytes)
    {
        if (bytes.Length == 0 || OneIn(4))
        {
            return bytes[..random.Next(bytes.Length + 1)];
        }

        var changed = bytes.ToArray();
        for (var changes = random.Next(1, MostChanges + 1); changes > 0; changes--)
        {
            changed[random.Next(changed.Length)] = (byte)random.Next(256);
        }

        return changed;
    }
}
