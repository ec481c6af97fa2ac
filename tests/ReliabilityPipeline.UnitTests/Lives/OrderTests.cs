namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>Small and large samples are put in order as a plain sort would do it.</summary>
public class OrderTests
{
    [Theory]
    [InlineData(50, 0)]
    [InlineData(10_000, 0)]
    [InlineData(10_000, 12)]
    public void The_canonical_form_is_the_sorted_rows_with_equal_ones_merged(int size, int decimals)
    {
        var random = new SeededRandom(1);
        Lifetime[] rows = [Lifetime.Survivor(-0.0), .. Enumerable.Range(0, size).Select(_ => Draw(random, decimals))];
        var expected = rows.Where(row => row.Count > 0)
            .GroupBy(row => row with { Count = 0 }, (life, alike) => life with { Count = alike.Sum(row => row.Count) })
            .OrderBy(row => (row.Lower, row.Upper, row.Entry));

        var canonical = new LifeData(rows).Canonical();

        Assert.Equal(expected, canonical.Rows);
    }

    /// <summary>Ages from 1 to about 20,000, failed or not, some with a late entry and some with no units.</summary>
    private static Lifetime Draw(SeededRandom random, int decimals)
    {
        var age = Math.Round(Math.Exp(10 * random.NextDouble()), decimals);
        var entry = random.NextDouble() < 0.3 ? age / 2 : 0;
        var count = Math.Floor(3 * random.NextDouble());
        return random.NextDouble() < 0.5 ? Lifetime.Failure(age, entry, count) : Lifetime.Survivor(age, entry, count);
    }
}
