namespace ReliabilityPipeline.TestBed.Fuzzing;

/// <summary>
/// Values at the edges of what numbers, dates and names can be, and words that mean something to a reader.
/// </summary>
internal static class Awkward
{
    private static readonly string[] Numbers = Split(
        "0|-0|-1|1|2|0.5|13|32|60|366|1e308|-1e308|1e999|5e-324|1e-300|1e15|1e9|1000000|2958465|2958466|"
            + "2147483647|2147483648|-2147483648|9223372036854775807|99999999999999999999999999999999"
    );

    private static readonly string[] Times = Split(
        "0001-01-01|0000-00-00|9999-12-31|9999-12-31T23:59:59-14:00|0001-01-01T00:00:00+14:00|1899-12-30|1900-01-01|"
            + "2024-02-30|2200-12-31|31/12/9999|01/02/03|13/13/2024|20240230|2024-13|9999-12|0001-01|2025-W53|2025-W00|"
            + "9999-W52|Q4 9999|Q5 2025|Dec 9999|Mar|Week 99999999999|Month 0|25:61|2024-01-01 24:00|2024-01-01T00:00+99:99"
    );

    private static readonly string[] Words = Split(
        "| |NaN|Infinity|-|.|1,000|1.000,5|1 000|(5)|5-|5%|5+|>5|5 km|$5|#N/A|٣|１２|²|İ|ß|😀|\u0301|\u200B|\uFEFF|*|a*0|a*1e999|"
            + "a.b|a[0]|a[99999999999]|Total|type|id|revision|void|time|event|entry|count|lower|upper|vehicle|component|"
            + "at|quantity|onHand|orders|counters|counters.km|counters.|attributes|diagram|prior.weight|scale|calendar|km|"
            + "miles|Status|Date|Part|Qty|Depot|Claim No|Odometer (mi)|Shipped|Date sold|Date returned|cancelled|failure|"
            + "warranty|usage|stock|issue|lifetime|system|complete|component-update|vehicle-update|nevada|nevada-age|"
            + "sales-returns|monthly-issues|utf-16|utf-7|dmy|tab|replaces|perVehicle|position|pump"
    );

    /// <summary>Long runs, on which a pattern may backtrack or a recursion go deep.</summary>
    private static readonly string[] Runs =
    [
        .. Split("a.|(|[].|1|1,000|1 |aB|{a").Select(piece => string.Concat(Enumerable.Repeat(piece, 10_000)) + "x"),
    ];

    public static string[] Cells { get; } =
    [
        .. Numbers,
        .. Times,
        .. Words,
        .. Runs,
        "\"",
        "\"\"",
        "\"a\nb\"",
        "\0",
        "\r",
        ",",
        ";",
        "sep=",
        "{",
        "[]",
        new('x', 300),
    ];

    public static string[] JsonValues { get; } =
    [
        .. Numbers,
        .. Numbers,
        .. Numbers.Concat(Times).Concat(Words).Select(text => $"\"{text}\""),
        .. Split(
            """null|null|null|true|false|[]|{}|[null]|[[]]|[1]|{"":1}|{"a":null}|{"a":1,"a":2}|"\u0000"|"\ud800"|"\udc00x" """
        ),
        $"\"{new string('x', 300)}\"",
    ];

    public static string[] XmlValues { get; } =
    [
        .. Numbers,
        .. Times,
        .. Split(
            "|A0|A1|A1048577|XFD1|ZZZZZZZ1|A99999999999|A1:XFD1048576|s|b|e|d|str|inlineStr|rId9|../x|[h]:mm|yyyy|0%|&x;"
        ),
    ];

    private static string[] Split(string values) => values.Split('|');
}
