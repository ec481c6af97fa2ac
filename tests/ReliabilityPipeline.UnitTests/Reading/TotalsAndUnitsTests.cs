using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Rows of a table that are no data, and rows that only look like them.</summary>
public class TotalsAndUnitsTests
{
    [Theory]
    [InlineData("Unit,Hours\nA,410\nB,655\nGRAND TOTAL:,1065")]
    [InlineData("Unit,Hours\nA,410\nB,655\nAverage,532.5")]
    [InlineData("Unit,Hours\nA,410\nB,655\nAll units,1065")]
    [InlineData("Unit,Hours\nA,410\nB,655\n,1065")]
    [InlineData("Unit,Hours\nTotal,1065\nA,410\nB,655")]
    [InlineData("Unit;Hours\nA;410,5\nB;655\nSumme;1.065,5")]
    [InlineData("Hours,n\n410,1\n655,2\nTotal of 3,3")]
    [InlineData("VIN,Date,Cost\nA,2024-01-01,5\nNorth total,,5\nB,2024-01-02,7\nSouth total,,7\nTotal,,12")]
    [InlineData("VIN,Date,Cost\nA,2024-01-01,5\nB,2024-01-02,7\n,Total (2 claims),\"$12.00\"")]
    [InlineData("VIN,Date,Cost\nA,2024-01-01,5\nB,2024-01-02,7\nTotal,2 claims,12")]
    public void A_row_of_totals_is_set_aside_and_named(string text)
    {
        var table = Open(text);

        Assert.Equal(2, table.Rows.Count());
        Assert.Contains("a row of totals", table.File.Warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Part,Stock\nprism,4\nTotal station,3\ntripod,9")]
    [InlineData("Depot,Date,Qty\nShell,2024-01-01,4\nTotal,2024-01-01,4\nEsso,2024-01-01,1")]
    [InlineData("Unit,Hours\nA,410\nB,655\nC,1065")]
    [InlineData("Hours\n100\n200\n300")]
    [InlineData("lower,upper\n100,150\n200,250\n300,")]
    [InlineData("Unit,Hours\nm,410\nh,655\ns,900")]
    public void A_row_that_only_resembles_one_is_kept(string text)
    {
        var table = Open(text);

        Assert.Equal(3, table.Rows.Count());
        Assert.Empty(table.File.Warnings);
    }

    [Fact]
    public void A_total_is_known_below_more_rows_than_are_sampled()
    {
        var rows = string.Concat(Enumerable.Repeat("A,10\n", 2 * Table.RowsSampled));

        Assert.Equal(2 * Table.RowsSampled, Open($"Unit,Hours\n{rows}Total,40000").Rows.Count());
    }

    [Theory]
    [InlineData("VIN,Date,Odometer\n,,mi\nA,2024-01-01,5", "VIN|Date|Odometer (mi)")]
    [InlineData("VIN,Date,Odometer\n[-],[yyyy-mm-dd],[km]\nA,2024-01-01,5", "VIN|Date|Odometer (km)")]
    [InlineData("Test 7\nLife,Verdict\nhours,F/S\n5,F", "Life (hours)|Verdict")]
    [InlineData("Run,Load\nhours,kN\n5,2", "Run (hours)|Load (kN)")]
    [InlineData("Test 7\nhours\n5", "hours")]
    public void A_row_of_units_joins_the_headings(string text, string headings)
    {
        var table = Open(text);

        Assert.Equal(headings, string.Join("|", table.Header));
        Assert.Single(table.Rows);
    }

    private static Table Open(string text) =>
        Table.Open(FileOf(text), ColumnBinding.Recogniser(new ReadOptions(), Vocabulary.Records));
}
