using System.Text;
using System.Text.Json;
using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.UnitTests;

/// <summary>Inputs and assertions that every unit test can use without naming this class.</summary>
internal static class Support
{
    /// <summary>2⁶⁴ over the golden ratio, whose multiples are spread evenly over all seeds.</summary>
    private const ulong SeedStep = 0x9E3779B97F4A7C15;

    public static readonly DateTime Today = Dates.Utc(2026, 6, 1);

    public static InputFile FileOf(string text, ReadOptions? options = null) =>
        FileOf(Encoding.UTF8.GetBytes(text), options);

    public static InputFile FileOf(byte[] bytes, ReadOptions? options = null) =>
        new("test", new MemoryStream(bytes), options ?? new ReadOptions());

    /// <summary>One of the public data sets.</summary>
    public static InputFile Shared(string name, ReadOptions? options = null) =>
        FileOf(File.ReadAllBytes(SharedData.Require(name)), options);

    public static InputFile Example(string name, ReadOptions? options = null) =>
        FileOf(File.ReadAllBytes(Repository.PathOf($"examples/{name}")), options);

    /// <summary>The 50 times between failures of Bella, Salhi and Lagrat.</summary>
    public static LifeData Mtbf() => LifetimeFile.Read(Example("mtbf-50.csv"));

    /// <summary>The cases in a file of the Cases folder.</summary>
    public static JsonElement[] Cases(string name)
    {
        var json = Repository.ReadText($"tests/ReliabilityPipeline.UnitTests/Cases/{name}");
        return JsonElement.Parse(json).Items("cases");
    }

    public static JsonElement Named(this IEnumerable<JsonElement> cases, string name) =>
        cases.Single(item => item.Text("name") == name);

    /// <summary>The records as the parser delivers them, with the ids r0, r1 and so on unless given.</summary>
    public static List<FieldRecord> RecordsOf(params FieldRecord[] records) =>
        [.. Make.Numbered(records).Select(Messages.Text).Select(ParseRecord)];

    /// <summary>A valid record, which may lack an id.</summary>
    public static FieldRecord ParseRecord(string json)
    {
        var parsed = RecordParser.Parse(Encoding.UTF8.GetBytes(json), idIsOptional: true);
        return parsed.Record ?? throw new ArgumentException(parsed.Error);
    }

    /// <summary>The records of several files that are read one after the other.</summary>
    public static List<FieldRecord> Merged(params string[] files)
    {
        var set = new RecordSet();
        foreach (var file in files)
        {
            set.Add(RecordFile.Read(FileOf(file)), "test");
        }

        return set.Records();
    }

    public static ComponentHistory History(IEnumerable<FieldRecord> records, string component = "pump") =>
        FleetSnapshot.Of(records, Today).History(component)!;

    /// <summary>
    /// One "time/event/entry" for each unit, sorted. "800/1/0 900/0/50" is a failure at 800, and a survivor that was
    /// watched from 50 to 900.
    /// </summary>
    public static string Spelled(LifeData data)
    {
        var units = new List<(double Time, int Event, double Entry)>();
        foreach (var row in data.Rows)
        {
            var unit = (Math.Round(row.Lower), row.IsExact ? 1 : 0, Math.Round(row.Entry));
            units.AddRange(Enumerable.Repeat(unit, (int)row.Count));
        }

        return string.Join(" ", units.Order().Select(unit => $"{unit.Time}/{unit.Event}/{unit.Entry}"));
    }

    /// <summary>Asserts equality within a share of the expected value. Null and NaN are near nothing.</summary>
    public static void Near(double expected, double? actual, double relative)
    {
        var error = Math.Abs((actual ?? double.NaN) - expected);
        Assert.True(
            error <= relative * Math.Abs(expected),
            $"Expected {expected} within {relative:G2} relative, but got {actual}."
        );
    }

    /// <summary>Asserts that the action refuses its input, with a message that contains the text.</summary>
    public static void Refused(string part, Action action)
    {
        var refusal = Assert.Throws<InvalidInputException>(action);
        Assert.Contains(part, refusal.Message, StringComparison.Ordinal);
    }

    /// <summary>A property over generated values. Every case comes from a fixed seed, so a run is repeatable.</summary>
    public static void ForAll<T>(Gen<T> generator, int cases, Action<T> property)
    {
        for (var i = 0u; i < cases; i++)
        {
            var seed = new PCG(1, SeedStep * (i + 1));
            generator.Sample(property, seed: seed.ToString(), iter: 1, threads: 1);
        }
    }

    /// <summary>The values of a function at 0, 1 and so on, computed in that order.</summary>
    public static T[] Generate<T>(int count, Func<int, T> valueAt) => [.. Enumerable.Range(0, count).Select(valueAt)];
}
