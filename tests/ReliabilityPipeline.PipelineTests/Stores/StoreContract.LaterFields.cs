using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>Records that were stored before one of their fields had a meaning.</summary>
public abstract partial class StoreContract
{
    [Fact]
    public async Task A_valid_field_that_an_earlier_release_stored_unread_counts_and_repeats_as_a_duplicate()
    {
        var message = PumpWithGroup("\"pumps\"");
        await StoreAsTheFirstReleaseAsync(message);

        var receipt = await WriteAsync(message);

        Assert.Equal(1, receipt.Duplicates);
        Assert.Empty(receipt.Conflicts);
        Assert.Empty(receipt.Rejected);
        Assert.Equal("pumps", (await PumpInForceAsync()).Group);
    }

    [Fact]
    public async Task A_message_that_only_an_earlier_release_accepted_is_rejected_and_its_stored_record_stays_whole()
    {
        var message = PumpWithGroup("[5]");
        await StoreAsTheFirstReleaseAsync(message);

        var receipt = await WriteAsync(message);

        var onlyReject = await Store.ReadAsync(db => db.Rejects.SingleAsync(Stop), Stop);
        Assert.Equal((0, 0), (receipt.Accepted, receipt.Duplicates));
        Assert.Contains("group", Assert.Single(receipt.Rejected).Reason, StringComparison.Ordinal);
        Assert.Equal(message, Encoding.UTF8.GetString(onlyReject.Body));

        var onlyRow = await Store.ReadAsync(db => db.Records.SingleAsync(Stop), Stop);
        Assert.Equal(message, Encoding.UTF8.GetString(onlyRow.Body));
        Assert.Equal(Pump, Text(await PumpInForceAsync()));
    }

    [Fact]
    public async Task An_invalid_field_is_rejected_even_if_the_rest_of_its_record_is_stored()
    {
        await WriteAsync(Pump);

        var receipt = await WriteAsync(PumpWithGroup("[5]"));

        Assert.Single(receipt.Rejected);
    }

    [Theory]
    [InlineData("a", "b")]
    [InlineData("b", "a")]
    public async Task A_conflict_with_a_row_of_an_earlier_release_ends_as_in_a_new_store(string stored, string sent)
    {
        string[] rivals = [PumpWithGroup($"\"{stored}\""), PumpWithGroup($"\"{sent}\""), Pump];
        var records = rivals.Select(rival => RecordQueries.Parse(Encoding.UTF8.GetBytes(rival)));
        var winner = FleetSnapshot.Of(records, Store.Now).Components["pump"];
        await StoreAsTheFirstReleaseAsync(rivals[0]);

        var receipt = await WriteAsync(rivals[1], rivals[2]);

        var onlyReject = await Store.ReadAsync(db => db.Rejects.SingleAsync(Stop), Stop);
        var loser = winner.Group == stored ? rivals[1] : rivals[0];
        Assert.Single(receipt.Conflicts);
        Assert.Equal(loser, Encoding.UTF8.GetString(onlyReject.Body));
        Assert.Equal(winner, await PumpInForceAsync());

        await WriteAsync(Text(winner with { Revision = 2 }));

        Assert.Equal(2, (await PumpInForceAsync()).Revision);
    }

    private static string PumpWithGroup(string json) => $"{Pump[..^1]},\"group\":{json}}}";

    /// <summary>That release kept the pump's whole message, and hashed only the fields that it knew.</summary>
    private async Task StoreAsTheFirstReleaseAsync(string message)
    {
        await WriteAsync(Pump);
        var body = Encoding.UTF8.GetBytes(message);
        await Store.WriteAsync(
            db => db.Records.ExecuteUpdateAsync(set => set.SetProperty(row => row.Body, body), Stop),
            Stop
        );
    }

    private async Task<ComponentRecord> PumpInForceAsync()
    {
        var row = await Store.ReadAsync(db => db.Records.InForceAt(long.MaxValue).SingleAsync(Stop), Stop);
        return (ComponentRecord)RecordQueries.Parse(row.Body);
    }
}
