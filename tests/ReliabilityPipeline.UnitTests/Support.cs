using System.Text;
using System.Text.Json;
using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.UnitTests;

internal static class Support
{
    public static readonly DateTime Today = Dates.Utc(2026, 6, 1);

    public static InputFile FileOf(string text, ReadOptions? options = null) =>
        FileOf(Encoding.UTF8.GetBytes(text), options);

    public static InputFile FileOf(byte[] bytes, ReadOptions? options = null) =>
        new("test", new MemoryStream(bytes), options ?? new ReadOptions());

    public static InputFile Shared(string name, ReadOptions? options = null) =>
        FileOf(File.ReadAllBytes(SharedData.Require(name)), options);

    public static InputFile Example(string name, ReadOptions? options = null) =>
        FileOf(File.ReadAllBytes(Repository.PathOf($"examples/{name}")), options);

    public static LifeData Mtbf() => LifetimeFile.Read(Example("mtbf-50.csv"));

    public static IEnumerable<JsonElement> Cases(string name) =>
        JsonElement
            .Parse(File.ReadAllText(Repository.PathOf($"tests/ReliabilityPipeline.UnitTests/Cases/{name}")))
            .GetProperty("cases")
            .EnumerateArray();

    public static JsonElement Named(this IEnumerable<JsonElement> cases, string name) =>
        cases.Single(item => item.GetProperty("name").GetString() == name);

    public static double Number(this JsonElement element, string name) => element.GetProperty(name).GetDouble();

    /// <summary>Records written as JSON with single quotes; ids are r0, r1 and so on unless given.</summary>
    public static List<FieldRecord> Records(params string[] json) =>
        [
            .. json.Select(
                (text, i) =>
                {
                    var parsed = RecordParser.Parse(
                        Encoding.UTF8.GetBytes(text.Replace('\'', '"')),
                        idIsOptional: true
                    );
                    return parsed.Record is { } record
                        ? record with
                        {
                            Id = record.Id == "" ? $"r{i}" : record.Id,
                        }
                        : throw new ArgumentException(parsed.Error);
                }
            ),
        ];

    public static ComponentHistory History(IEnumerable<FieldRecord> records, string component = "pump") =>
        FleetSnapshot.Of(records, Today).History(component)!;

    /// <summary>As sorted "time/event/entry", with counts spelled out.</summary>
    public static string Spelled(LifeData data) =>
        string.Join(
            " ",
            data.Rows.SelectMany(row =>
                    Enumerable.Repeat(
                        (Time: Math.Round(row.Lower), Event: row.IsExact ? 1 : 0, Entry: Math.Round(row.Entry)),
                        (int)row.Count
                    )
                )
                .Order()
                .Select(row => $"{row.Time}/{row.Event}/{row.Entry}")
        );

    public static void Near(double expected, double? actual, double relative) =>
        Assert.True(
            Math.Abs(actual - expected ?? double.NaN) <= relative * Math.Abs(expected),
            $"Expected {expected} within {relative:G2} relative, but got {actual}."
        );

    public static void Refused(string part, Action action) =>
        Assert.Contains(part, Assert.Throws<InvalidInputException>(action).Message, StringComparison.Ordinal);

    /// <summary>A property over generated values. Every case comes from a fixed seed, so a run is repeatable.</summary>
    public static void ForAll<T>(Gen<T> generator, int cases, Action<T> property)
    {
        for (var i = 0u; i < cases; i++)
        {
            generator.Sample(property, seed: new PCG(1, 0x9E3779B97F4A7C15 * (i + 1)).ToString(), iter: 1, threads: 1);
        }
    }
}
