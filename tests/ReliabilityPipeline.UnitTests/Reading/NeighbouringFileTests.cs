using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>What a file owes to those beside it, and to its earlier export.</summary>
public class NeighbouringFileTests
{
    [Fact]
    public void An_encoding_for_one_of_several_files_does_not_garble_the_others()
    {
        var options = new ReadOptions { Encoding = "iso-8859-1" };
        using var old = new InputFile(
            "a.csv",
            new MemoryStream(Encoding.Latin1.GetBytes("Part,Price\nRäder,3")),
            options
        );
        using var modern = new InputFile("b.csv", new MemoryStream("Part,Price\nKühler,4"u8.ToArray()), options);
        var set = new FileSet(fileCount: 2, DateTime.UtcNow);

        var rows = RecordFile.Read(old, set).Concat(RecordFile.Read(modern, set));

        Assert.Equal(["Räder", "Kühler"], rows.Select(row => ((ComponentRecord)row.Record!).Component));
    }

    [Theory]
    [InlineData(19, 1)]
    [InlineData(20, 0)]
    [InlineData(5, 0)]
    public void A_new_export_of_a_ledger_names_the_stored_issues_that_it_lacks(int daysKept, int warnings)
    {
        var days = Enumerable.Range(1, 20).ToList();
        var tables = new TableSet { Stored = [.. new TableSet().Read(Ledger(days))] };

        tables.Read(Ledger(days.Take(daysKept - 1).Append(20)));

        Assert.Equal(warnings, tables.Warnings.Count(warning => warning.Contains("lacks", StringComparison.Ordinal)));

        static string Ledger(IEnumerable<int> days) =>
            $"Date,Part,Qty\n{string.Join('\n', days.Select(day => $"2024-01-{day:00},p,2"))}";
    }
}
