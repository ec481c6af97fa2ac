using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace ReliabilityPipeline.App.Pages;

/// <summary>Markup. It can be made only from an interpolated string, in which every hole that is not itself markup is escaped.</summary>
internal readonly struct Html
{
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);
    private readonly string? _markup;

    private Html(string markup) => _markup = markup;

    public static Html Of(Builder markup) => new(markup.ToString());

    public static Html If(bool condition, Html markup) => condition ? markup : default;

    /// <summary>One of our own embedded files.</summary>
    public static Html Asset(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return new Html(reader.ReadToEnd());
    }

    public override string ToString() => _markup ?? "";

    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _text = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string literal) => _text.Append(literal);

        public void AppendFormatted<T>(T value, string? format = null) =>
            _text.Append(
                value switch
                {
                    Html markup => markup.ToString(),
                    IEnumerable<Html> parts => string.Concat(parts),
                    IFormattable formattable => Encoder.Encode(
                        formattable.ToString(format, CultureInfo.InvariantCulture)
                    ),
                    _ => Encoder.Encode($"{value}"),
                }
            );

        public override string ToString() => _text.ToString();
    }
}
