using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Feeds;

/// <summary>One field of a record, and where in a producer's message it comes from.</summary>
internal sealed class MappedField
{
    /// <summary>In seconds since 1970 this is 1973. Any less is a clock that was never set, or no such time.</summary>
    private const double EarliestEpochSeconds = 1e8;

    private readonly Type? _type;
    private readonly ReadOptions _options;
    private readonly Func<string?, string?> _translate;
    private readonly ColumnExpression _expression;
    private readonly bool _isPlain;
    private readonly double _factor;

    /// <param name="type">What the record holds there; null for an object.</param>
    public MappedField(string name, string source, Type? type, RecordMapping mapping, ReadOptions options)
    {
        Name = name;
        _type = type;
        _options = options;
        _translate = MappedRows.Translator(mapping.Values.GetValueOrDefault(name));

        var path = ColumnExpression.WithoutFactor(source, []);
        _factor = path == source ? 1 : ColumnBinding.FactorOf(source[(source.LastIndexOf('*') + 1)..].Trim());
        var takesFactor = type == typeof(double) || type == typeof(long) || type == typeof(DateTime);
        InvalidInputException.ThrowUnless(
            path == source || (takesFactor && double.IsFinite(_factor) && _factor != 0),
            $"the factor in {Names.Quote(source)} must be a number or miles-to-km, and is only for numbers and times"
        );

        var expression = ColumnExpression.Parse(path, name, []);
        _isPlain = expression is null;
        _expression = expression ?? new ColumnExpression([path], cells => cells);
    }

    public string Name { get; }

    public string[] Paths => _expression.Headings;

    /// <summary>One value, or one for each entry of a cell that is split. Null leaves the field out.</summary>
    /// <param name="textAt">The text at a path, after the mapping's <c>words</c>.</param>
    /// <exception cref="FormatException">A value is not of the field's kind.</exception>
    public IEnumerable<JsonNode?> Read(MessageRow row, Func<string, string> textAt)
    {
        if (_isPlain && row.Find(Paths[0]) is { ValueKind: JsonValueKind.Object or JsonValueKind.Array } whole)
        {
            return [JsonNode.Parse(whole.GetRawText())];
        }

        var isNumber = _isPlain && row.Find(Paths[0])?.ValueKind == JsonValueKind.Number;
        return _expression
            .Values(Array.ConvertAll(Paths, path => textAt(path)))
            .Select(text => ValueOf(_translate(text) ?? text, isNumber));
    }

    /// <summary>The unit is told by the size, as a time in any of them lies a thousandfold from the others.</summary>
    private static DateTime? FromEpoch(double number)
    {
        double[] unitsPerSecond = [1, 1e3, 1e6, 1e9];
        foreach (var seconds in unitsPerSecond.Select(units => number / units))
        {
            if (seconds is >= EarliestEpochSeconds and < 1000 * EarliestEpochSeconds)
            {
                return DateTime.UnixEpoch.AddTicks((long)Math.Round(seconds * 1000) * TimeSpan.TicksPerMillisecond);
            }
        }

        return null;
    }

    private JsonNode? ValueOf(string text, bool isNumber)
    {
        var isText = _type is null || _type == typeof(string);
        if (text == "" || (!isText && new Cell(text).IsMissing))
        {
            return null;
        }

        var number = (isNumber || _options.DecimalMark != "," ? AsNumber(text) : NumberText.Parse(text, ',')) * _factor;
        return Type.GetTypeCode(_type) switch
        {
            TypeCode.Double => number is { } value && double.IsFinite(value) ? value : throw NotA("number", text),
            TypeCode.Int64 when number is { } value && double.IsFinite(value) => _factor == 1
                ? value
                : Math.Floor(value),
            TypeCode.DateTime => RecordDraft.TimeText(TimeOf(text, number) ?? throw NotA("time", text)),
            TypeCode.Boolean or TypeCode.Int64 when EventColumn.IsYesOrNo(text.ToLowerInvariant(), isBesideT: false) =>
                !EventColumn.IsNo(text),

            // An update's fields have no type of their own here, so a number stays one.
            _ when Name.StartsWith("set.", StringComparison.Ordinal)
                    && isNumber
                    && number is { } value
                    && double.IsFinite(value) => value,
            _ when Name == "outcome" => Glossary.Work.Of(text) ?? text,
            _ when Name == "status" => Glossary.FaultCodes.Of(text) ?? text,
            _ => text,
        };

        static double? AsNumber(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    /// <summary>One message cannot settle the order of day and month, so a date that needs it must have it given.</summary>
    private DateTime? TimeOf(string text, double? number)
    {
        if (number is { } count)
        {
            var isDate = DateTime.TryParseExact(
                text,
                "yyyyMMdd",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var date
            );
            return isDate && _factor == 1 ? date : FromEpoch(count);
        }

        var order = DateText.OrderOf(_options.DateFormat);
        if (order is null && DateText.WithoutTime(text) is not null)
        {
            throw new FormatException($"{Names.Quote(text)} for '{Name}' needs a 'dateFormat' in the mapping");
        }

        return DateText.Parse(text, order ?? DateOrder.DayFirst);
    }

    private FormatException NotA(string kind, string text) =>
        new($"{Names.Quote(string.Join('+', Paths))} holds {Names.Quote(text)}, which is no {kind} for '{Name}'");
}
