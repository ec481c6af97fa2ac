using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Copying;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Snapshots;

namespace ReliabilityPipeline.PipelineTests.Imports;

/// <summary>What imports and their undoing must do, on both stores.</summary>
public abstract class ImportContract : IAsyncLifetime
{
    private const string Claims = "VIN,Part,Repair date,Odometer\n";
    private const string NumberedClaims = "Claim No,VIN,Part,Repair date,Odometer\n";
    private const string Parts = "Part,scale,Lead time days\n";

    protected Scratch Scratch { get; } = new();

    private ImportBench Bench { get; set; } = null!;

    public async ValueTask InitializeAsync() => Bench = await ImportBench.OpenAsync(await NewDialectAsync());

    public ValueTask DisposeAsync()
    {
        Bench.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_newer_file_corrects_adds_and_repeats_and_its_undo_restores_the_month_before()
    {
        await Bench.ImportAsync(Claims + "A,pump,2024-01-05,1000\nB,pump,2024-01-06,2000");
        var june = await Bench.ContentAsync();

        var july = await Bench.ImportAsync(
            Claims + "B,pump,2024-01-06,2000\nA,pump,2024-01-05,1100\nC,pump,2024-02-01,3000"
        );

        Assert.Equal((1, 1, 1), (july.New, july.Changed, july.Unchanged));
        Assert.Equal(
            new RowChange(3, "warranty A pump 2024-01-05: counters.km 1000 → 1100"),
            Assert.Single(july.Changes)
        );
        Assert.Equal([1100, 2000, 3000], await OdometersAsync());

        await Bench.UndoAsync(july);

        Assert.Equal(june, await Bench.ContentAsync());
        Assert.Equal(2, await Bench.Store.ReadAsync(db => db.Ledger.MaxAsync(ledger => ledger.Records, Stop), Stop));
    }

    [Fact]
    public async Task A_longer_table_of_months_stores_only_its_new_and_corrected_cells()
    {
        var february = await Bench.ImportAsync("Part,2024-01,2024-02\nwiper,4,1\nbulb,2,3");

        var march = await Bench.ImportAsync("Part,2024-01,2024-02,2024-03\nwiper,4,6,7\nbulb,2,3,5");

        Assert.Contains("quantity 1 → 6", Assert.Single(march.Changes).Description);
        await using var db = Bench.Store.Open();
        Assert.Equal(4 + 2 + 1, await db.Records.CountAsync(record => record.Type == IssueRecord.TypeName, Stop));
        Assert.Equal(4 + 2 + 1, await db.Statements.CountAsync(said => said.Type == IssueRecord.TypeName, Stop));

        // The cells that it only repeated stand without the shorter table, which cannot take the correction back.
        await Bench.UndoAsync(february);
        Assert.Equal([2, 3, 4, 5, 6, 7], await QuantitiesAsync());
        await Bench.ImportAsync("Part,2024-01,2024-02\nwiper,4,1\nbulb,2,3");
        Assert.Equal([2, 3, 4, 5, 6, 7], await QuantitiesAsync());

        async Task<IEnumerable<double>> QuantitiesAsync() =>
            (await Bench.InForceAsync<IssueRecord>()).Select(issue => issue.Quantity).Order();
    }

    [Fact]
    public async Task Half_a_year_of_another_site_does_not_overwrite_a_table_of_months()
    {
        const string Months = "Part,2024-01,2024-02,2024-03,2024-04,2024-05,2024-06\n";
        await Bench.ImportAsync(Months + "wiper,4,1,2,6,3,5\nbulb,2,3,8,1,1,4");
        var north = await Bench.ContentAsync();

        var refusal = await Assert.ThrowsAsync<InvalidInputException>(() =>
            Bench.ImportAsync(Months + "wiper,9,7,2,8,1,2\nbulb,5,6,1,2,7,4")
        );

        Assert.Contains("another site's", refusal.Message);
        Assert.Equal(north, await Bench.ContentAsync());
    }

    [Fact]
    public async Task Undoing_an_earlier_import_keeps_what_a_later_one_says_and_only_that()
    {
        var first = await Bench.ImportAsync(
            "VIN,Part,Repair date,Odometer,Cost\nA,pump,2024-01-05,1000,9\nB,pump,2024-01-06,2000,9"
        );
        await Bench.ImportAsync(Claims + "A,pump,2024-01-05,1000");

        await Bench.UndoAsync(first);

        var claim = Assert.Single(await Bench.InForceAsync<WarrantyRecord>());
        Assert.Equal(("A", null), (claim.Vehicle, claim.Cost));
    }

    [Fact]
    public async Task Claim_numbers_that_come_with_a_later_file_find_the_claims_from_then_on()
    {
        await Bench.ImportAsync(Claims + "A,pump,2024-01-05,1000");
        var numbered = await Bench.ImportAsync(NumberedClaims + "W1,A,pump,2024-01-05,1000");
        await Bench.ImportAsync(NumberedClaims + "W1,A,pump,2024-01-09,1200");
        await Bench.UndoAsync(numbered);

        var claim = Assert.Single(await Bench.InForceAsync<WarrantyRecord>());
        Assert.Equal(Dates.Utc("2024-01-09"), claim.At);
    }

    [Fact]
    public async Task Equal_claims_stay_apart_across_parts_and_a_part_that_is_sent_again_adds_nothing()
    {
        var rows = ImportBench.Rows(Claims + "A,pump,2024-01-05,1000\nA,pump,2024-01-05,1000");
        var withCost = ImportBench.Rows("VIN,Part,Repair date,Cost\nA,pump,2024-01-05,7\nA,pump,2024-01-05,7");

        foreach (var file in new[] { rows, withCost })
        {
            var source = ImportBench.NewSource();
            ImportPart[] parts = [new(source, [file[0]]), new(source, [file[1]])];
            await Bench.Writer.WriteAsync(source.Run, parts, Stop);
            await Bench.Writer.WriteAsync(source.Run, parts, Stop);
        }

        var imports = await Bench.Store.ReadAsync(
            db => db.Imports.OrderBy(import => import.Id).Views().ToListAsync(Stop),
            Stop
        );
        Assert.Equal([7, 7], (await Bench.InForceAsync<WarrantyRecord>()).Select(claim => claim.Cost));
        Assert.Equal([(2, 0), (0, 2)], imports.Select(import => (import.New, import.Changed)));
    }

    [Fact]
    public async Task A_file_changes_a_producers_declaration_and_the_producers_next_revision_replaces_that()
    {
        var pump = Make.Component("pump", "km") with { Id = "p", ServiceLevel = 0.99 };
        await Bench.SendAsync(pump);

        await Bench.ImportAsync([new ComponentTerms { LeadTimeDays = 60 }.Declare("pump")]);
        var redelivered = await Bench.SendAsync(pump);
        var changed = Assert.Single(await Bench.InForceAsync<ComponentRecord>());
        var revised = await Bench.SendAsync(pump with { Revision = 2, LeadTimeDays = 10 });

        Assert.Equal(("km", 60, 0.99), (changed.Scale, changed.LeadTimeDays, changed.ServiceLevel));
        Assert.Equal(1, redelivered.Duplicates);
        Assert.Equal((1, 0), (revised.Accepted, revised.Conflicts.Count));
        Assert.Equal(10, Assert.Single(await Bench.InForceAsync<ComponentRecord>()).LeadTimeDays);
    }

    [Fact]
    public async Task A_producers_correction_or_retraction_of_a_claim_outlasts_the_file_coming_again()
    {
        const string File = NumberedClaims + "W1,A,pump,2024-01-05,1000\nW2,B,pump,2024-01-06,2000";
        await Bench.ImportAsync(File);
        await Bench.SendAsync(
            Make.Claim("A", "pump", "2024-01-05", km: 1500) with
            {
                Id = "W1",
                Revision = 2,
            },
            new Retraction(WarrantyRecord.TypeName) { Id = "W2" }
        );

        var again = await Bench.ImportAsync(File);

        Assert.Equal(2, again.Unchanged);
        Assert.Equal([1500], await OdometersAsync());
    }

    [Fact]
    public async Task An_undo_leaves_what_a_producer_has_sent_as_well()
    {
        var both = Make.Claim("A", "pump", "2024-01-05", km: 1000) with { Id = "W1" };
        var onlyInFile = Make.Claim("B", "pump", "2024-01-06", km: 2000) with { Id = "W2" };
        var import = await Bench.ImportAsync($"{Text(both)}\n{Text(onlyInFile)}");
        await Bench.SendAsync(both);

        await Bench.UndoAsync(import);
        var afterUndo = await OdometersAsync();
        var sentLater = await Bench.SendAsync(onlyInFile);

        Assert.Equal([1000], afterUndo);
        Assert.Equal(1, sentLater.Accepted);
        Assert.Equal([1000, 2000], await OdometersAsync());
    }

    [Fact]
    public async Task A_newer_file_wins_over_an_update_until_it_is_undone()
    {
        await Bench.ImportAsync(Parts + "pump,km,30");
        var change = JsonSerializer.SerializeToElement(new { leadTimeDays = 90 });
        await Bench.SendAsync(
            new ComponentUpdateRecord
            {
                Id = "u",
                Component = "pump",
                At = Dates.Utc("2024-01-01"),
                Set = change,
            }
        );
        using var reader = new FleetReader(Bench.Store, new HistoryOptions());

        var again = await Bench.ImportAsync(Parts + "pump,km,30");
        var withFile = await reader.LatestAsync(Stop);
        await Bench.UndoAsync(again);
        var without = await reader.LatestAsync(Stop);

        Assert.Equal(1, again.Changed);
        Assert.Equal(30, withFile.Fleet.Components["pump"].LeadTimeDays);
        Assert.Equal(90, without.Fleet.Components["pump"].LeadTimeDays);
    }

    [Fact]
    public async Task A_recount_replaces_every_bin_even_after_an_earlier_recount_is_undone()
    {
        await Bench.SendAsync(
            Make.Stock("pump", "2024-01-01", 5) with
            {
                Id = "a",
            },
            Make.Stock("pump", "2024-01-01", 7) with
            {
                Id = "b",
            }
        );
        var first = await Bench.ImportAsync("component,at,onHand\npump,2024-01-01,2");
        var second = await Bench.ImportAsync("component,at,onHand\npump,2024-01-01,3");

        await Bench.UndoAsync(first);
        var afterOne = await Bench.InForceAsync<StockRecord>();
        await Bench.UndoAsync(second);
        var afterBoth = await Bench.InForceAsync<StockRecord>();

        Assert.Equal([3], afterOne.Select(count => count.OnHand));
        Assert.Equal([5, 7], afterBoth.Select(count => count.OnHand).Order());
    }

    [Fact]
    public async Task A_row_that_cannot_be_merged_is_kept_as_a_reject_and_changes_nothing()
    {
        await Bench.ImportAsync("VIN,Delivery date\nA,2023-01-01");

        var receipt = await Bench.ImportAsync("VIN,Retired\nA,2020-01-01\nB,2025-01-01", "type:=vehicle");

        Assert.Equal([2, 3], receipt.Rejected.Select(problem => problem.Line));
        Assert.Contains("before the vehicle entered service", receipt.Rejected[0].Reason, StringComparison.Ordinal);
        Assert.Equal(2, await Bench.Store.ReadAsync(db => db.Rejects.CountAsync(Stop), Stop));
        Assert.Null(Assert.Single(await Bench.InForceAsync<VehicleRecord>()).RetiredAt);
    }

    [Fact]
    public async Task A_trial_tells_what_would_change_and_leaves_no_trace()
    {
        await Bench.ImportAsync(Parts + "pump,km,30");
        var before = await Bench.ContentAsync();
        var rows = ImportBench.Rows(Parts + "pump,km,60\nseal,km,10\n,km,5");

        var tried = await Bench.Writer.TryAsync([new ImportPart(ImportBench.NewSource(), rows)], inspect: null, Stop);

        Assert.Equal((1, 1, 1), (tried[0].New, tried[0].Changed, tried[0].Rejected.Count));
        Assert.Equal(before, await Bench.ContentAsync());
        Assert.Equal(0, await Bench.Store.ReadAsync(db => db.Rejects.CountAsync(Stop), Stop));
        Assert.Equal(2, (await Bench.ImportAsync(rows)).Import);
    }

    [Fact]
    public async Task A_run_that_is_cut_short_leaves_nothing_of_any_of_its_files()
    {
        var first = ImportBench.NewSource();

        await Assert.ThrowsAsync<IOException>(() => Bench.Writer.WriteAsync(first.Run, TwoFilesAndAFault(), Stop));

        Assert.Empty(await Bench.ContentAsync());
        Assert.Equal(0, await Bench.BatchAsync());
        Assert.Equal(1, (await Bench.ImportAsync(Parts + "pump,km,30")).Import);

        IEnumerable<ImportPart> TwoFilesAndAFault()
        {
            yield return new ImportPart(first, ImportBench.Rows(Parts + "pump,km,30"));
            yield return new ImportPart(
                first with
                {
                    Position = 1,
                },
                ImportBench.Rows(Claims + "A,pump,2024-01-05,1000")
            );
            throw new IOException("the disk is full");
        }
    }

    [Fact]
    public async Task Staged_parts_count_only_once_all_of_them_are_committed()
    {
        var source = ImportBench.NewSource();
        ImportPart Read(byte[] body) => new(source, ImportBench.Rows(Parts + $"part{body[0]},km,30"));

        await Bench.Writer.StageAsync(source.Run, 0, [0], Stop);
        await Assert.ThrowsAsync<InvalidInputException>(() =>
            Bench.Writer.CommitAsync(source.Run, parts: 2, Read, Stop)
        );
        var beforeTheLast = await Bench.ContentAsync();
        await Bench.Writer.StageAsync(source.Run, 1, [1], Stop);
        await Bench.Writer.CommitAsync(source.Run, parts: 2, Read, Stop);
        var askedAgain = await Bench.Writer.CommitAsync(source.Run, parts: 2, Read, Stop);

        Assert.Empty(beforeTheLast);
        Assert.Equal(2, Assert.Single(askedAgain).New);
        Assert.Equal(2, (await Bench.ContentAsync()).Count);
        Assert.Equal(0, await Bench.Store.ReadAsync(db => db.StagedParts.CountAsync(Stop), Stop));
    }

    [Fact]
    public async Task An_undo_that_fails_at_its_end_has_undone_nothing()
    {
        var first = await Bench.ImportAsync(Parts + "pump,km,30");
        var second = await Bench.ImportAsync(Parts + "seal,km,30");
        var before = await Bench.ContentAsync();

        // The older import is undone last, and cannot be: its statement is damaged.
        await Bench.Store.WriteAsync(
            db =>
                db.Statements.Where(statement => statement.Imports == ",1,")
                    .ExecuteUpdateAsync(set => set.SetProperty(statement => statement.Imports, ",1,x,"), Stop),
            Stop
        );
        await Assert.ThrowsAsync<FormatException>(() =>
            new ImportUndo(Bench.Store).RunAsync([first.Import, second.Import], Actor.OfProcess, Stop)
        );

        Assert.Equal(before, await Bench.ContentAsync());
    }

    [Fact]
    public async Task The_options_of_a_run_are_undone_with_its_last_file()
    {
        var file = ImportBench.NewSource();
        ImportPart options = new(
            file with
            {
                Position = 1,
                File = ImportSource.Options,
            },
            [new ComponentTerms { Scale = "km" }.Declare("pump")]
        );
        var receipts = await Bench.Writer.WriteAsync(
            file.Run,
            [new(file, ImportBench.Rows(Claims + "A,pump,2024-01-05,1000")), options],
            Stop
        );

        await Bench.UndoAsync(receipts[0]);

        Assert.Empty(await Bench.ContentAsync());
    }

    [Fact]
    public async Task A_refused_row_is_listed_once_in_its_own_words_until_it_is_corrected_or_undone()
    {
        const string Good = "B,pump,2024-01-06,2000\n";
        var june = await Bench.ImportAsync(Claims + Good + "A,pump,soon,1000");
        var again = await Bench.ImportAsync(Claims + Good + "A,pump,soon,1000");
        var listedTwice = await ListedAsync();
        var corrected = await Bench.ImportAsync(Claims + "A,pump,2024-01-05,1000\n" + Good);
        var afterCorrection = await ListedAsync();
        await Bench.UndoAsync(corrected);
        var afterItsUndo = await ListedAsync();
        await Bench.UndoAsync(again);
        await Bench.UndoAsync(june);

        var row = new RefusedRow(
            3,
            "column 'Repair date': 'soon' is not a date",
            "VIN: A · Part: pump · Repair date: soon · Odometer: 1000"
        );
        Assert.Equal(row, Assert.Single(june.Rejected));
        Assert.Equal((1, 0, 1, 0), (listedTwice, afterCorrection, afterItsUndo, await ListedAsync()));

        async Task<int> ListedAsync()
        {
            var listed = await Bench.Store.ReadAsync(db => db.Rejects.CountAsync(Stop), Stop);
            Assert.Equal(
                listed,
                await Bench.Store.ReadAsync(db => db.Ledger.MaxAsync(ledger => ledger.Rejects, Stop), Stop)
            );
            return listed;
        }
    }

    [Fact]
    public async Task Producers_who_write_an_accent_in_two_ways_mean_one_vehicle_and_one_part()
    {
        await Bench.SendAsync(
            Make.Component("Kühler") with
            {
                Id = "c",
            },
            Make.Vehicle("Évora", "2023-01-01") with
            {
                Id = "v",
            },
            Make.Claim("E\u0301vora", "Ku\u0308hler", "2024-01-05") with
            {
                Id = "w",
            }
        );
        using var reader = new FleetReader(Bench.Store, new HistoryOptions());

        var fleet = (await reader.LatestAsync(Stop)).Fleet;

        Assert.Empty(fleet.Findings);
        Assert.Equal(1, fleet.History("Kühler")!.Lifetimes.Failures);
    }

    [Fact]
    public async Task A_copy_can_undo_the_imports_of_its_source()
    {
        await Bench.ImportAsync(Parts + "pump,km,30");
        var second = await Bench.ImportAsync(Parts + "pump,km,60");
        using var copy = await ImportBench.OpenAsync(await NewDialectAsync());

        await StoreCopy.RunAsync(Bench.Store, copy.Store, Stop);
        await copy.UndoAsync(second);

        Assert.Equal(30, Assert.Single(await copy.InForceAsync<ComponentRecord>()).LeadTimeDays);
    }

    /// <summary>
    /// The first release imported the fixture's files, with <c>--component pump --scale km --lead-time 20</c>.
    /// </summary>
    [Fact]
    public async Task Files_that_the_first_release_imported_count_once_and_are_corrected_by_newer_ones()
    {
        var fixture = Repository.PathOf("tests/Fixtures/format-1/imported");
        Directory.CreateDirectory(Scratch["released"]);
        File.Copy(Path.Combine(fixture, "relpipe.db"), Path.Combine(Scratch["released"], "relpipe.db"));
        using var released = await ImportBench.OpenAsync(SqlDialect.Sqlite(Scratch["released"]));
        await StoreCopy.RunAsync(released.Store, Bench.Store, Stop);
        var before = await Bench.ContentAsync();

        var again = new List<ImportReceipt>();
        foreach (var file in Directory.GetFiles(fixture, "*.csv"))
        {
            again.Add(await Bench.ImportAsync(await File.ReadAllTextAsync(file, Stop)));
        }

        Assert.Equal(
            (0, 0, 10),
            (again.Sum(one => one.New), again.Sum(one => one.Changed), again.Sum(one => one.Unchanged))
        );

        ImportReceipt[] newer =
        [
            await Bench.ImportAsync(
                "VIN,Part,Repair date,Odometer,Cost\nA,pump,2024-01-05,1100,9\n"
                    + "B,pump,2024-01-06,2000,9\nB,pump,2024-01-06,2000,9"
            ),
            await Bench.ImportAsync(NumberedClaims + "W1,A,pump,2024-03-01,3300"),
            await Bench.ImportAsync(Parts + "pump,km,60"),
        ];

        Assert.Equal([1100, 2000, 2000, 3300], await OdometersAsync());
        Assert.Equal(60, Assert.Single(await Bench.InForceAsync<ComponentRecord>()).LeadTimeDays);

        foreach (var import in again.Concat(newer))
        {
            await Bench.UndoAsync(import);
        }

        Assert.Equal(before, await Bench.ContentAsync());
    }

    /// <summary>
    /// The oracle is a dictionary: for each thing and column, the value in the newest file that stands.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task After_any_imports_and_undos_the_newest_standing_file_holds_and_the_past_is_unchanged(int seed)
    {
        var random = new Random(seed);
        var standing = new Dictionary<ImportReceipt, RandomFile>(ReferenceEqualityComparer.Instance);
        var past = new Dictionary<long, List<string>>();
        using var reader = new FleetReader(Bench.Store, new HistoryOptions());

        for (var step = 0; step < 30; step++)
        {
            if (standing.Count > 0 && random.Next(3) == 0)
            {
                var import = standing.Keys.ElementAt(random.Next(standing.Count));
                await Bench.UndoAsync(import);
                standing.Remove(import);
            }
            else
            {
                var file = RandomFile.Draw(random);
                standing[await Bench.ImportAsync(file.Text)] = file;
            }

            var files = standing.OrderBy(pair => pair.Key.Import).Select(pair => pair.Value).ToList();
            var fleet = (await reader.LatestAsync(Stop)).Fleet;
            Assert.Equal(
                RandomFile.Expected(files),
                RandomFile.Actual(fleet, await Bench.InForceAsync<WarrantyRecord>())
            );
            past[await Bench.BatchAsync()] = await Bench.ContentAsync();
        }

        foreach (var (batch, content) in past)
        {
            Assert.Equal(content, await Bench.ContentAsync(batch));
        }
    }

    protected abstract Task<SqlDialect> NewDialectAsync();

    private async Task<IEnumerable<double>> OdometersAsync() =>
        (await Bench.InForceAsync<WarrantyRecord>()).Select(claim => claim.Counters!["km"]).Order();
}

/// <summary>The contract, on the embedded store.</summary>
public sealed class SqliteImportTests : ImportContract
{
    protected override Task<SqlDialect> NewDialectAsync() =>
        Task.FromResult(SqlDialect.Sqlite(Scratch[Guid.NewGuid().ToString()]));
}

/// <summary>The contract, on PostgreSQL.</summary>
public sealed class PostgresImportTests(TestServers servers) : ImportContract
{
    protected override async Task<SqlDialect> NewDialectAsync() =>
        SqlDialect.Postgres(await servers.NewDatabaseAsync());
}
