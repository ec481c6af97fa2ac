using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Schema;

/// <summary>The store's tables, with their keys and indexes.</summary>
/// <remarks>
/// Entities and LINQ queries enter, and SQL for either database leaves. A change to the model needs a migration in both
/// migration projects. Every time that is read comes back as UTC.
/// </remarks>
public sealed class PipelineDbContext(DbContextOptions<PipelineDbContext> options) : DbContext(options)
{
    public DbSet<Ledger> Ledger => Set<Ledger>();

    public DbSet<StoredRecord> Records => Set<StoredRecord>();

    public DbSet<StoredReject> Rejects => Set<StoredReject>();

    public DbSet<StoredImport> Imports => Set<StoredImport>();

    public DbSet<StoredStatement> Statements => Set<StoredStatement>();

    public DbSet<StagedPart> StagedParts => Set<StagedPart>();
    public DbSet<TrailEntry> Trail => Set<TrailEntry>();

    public DbSet<StoredVehicle> Vehicles => Set<StoredVehicle>();

    public DbSet<StoredPartition> Partitions => Set<StoredPartition>();

    public DbSet<WorkItem> Work => Set<WorkItem>();

    public DbSet<Setting> Settings => Set<Setting>();

    public DbSet<StoredResult> Results => Set<StoredResult>();

    public DbSet<StoredAlert> Alerts => Set<StoredAlert>();

    public DbSet<OutboxMessage> Outbox => Set<OutboxMessage>();

    public DbSet<StoredDestination> Destinations => Set<StoredDestination>();

    /// <summary>
    /// Takes the ledger's row lock until the transaction ends. Whoever changes several work items of one stage takes it
    /// first, which rules out deadlocks.
    /// </summary>
    public Task LockLedgerAsync(CancellationToken cancellation) =>
        Database.ExecuteSqlRawAsync("UPDATE ledger SET batch = batch", cancellation);

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Ledger>().HasData(new Ledger { Id = 1 });
        modelBuilder.Entity<TrailEntry>().HasIndex(entry => entry.Component);
        ConfigureRecords(modelBuilder);
        ConfigureImports(modelBuilder);
        ConfigureHistories(modelBuilder);
        ConfigureWork(modelBuilder);
        ConfigureResults(modelBuilder);
    }

    private void ConfigureRecords(ModelBuilder modelBuilder)
    {
        var records = modelBuilder.Entity<StoredRecord>();
        records.HasKey(record => new
        {
            record.Id,
            record.Type,
            record.Revision,
            record.ContentHash,
            record.Batch,
        });
        records.HasIndex(record => record.Batch);
        records.HasIndex(record => new { record.Vehicle, record.Batch });
        records.HasIndex(record => new { record.Vehicle, record.SupersededIn }).HasFilter("superseded_in IS NOT NULL");
        records.HasIndex(record => record.SupersededIn).HasFilter("superseded_in IS NOT NULL");
        records.HasIndex(record => record.NaturalKey).HasFilter("natural_key IS NOT NULL");
        if (Database.IsNpgsql())
        {
            // Bytewise order: as in SQLite, and much faster to index than a language's.
            records.Property(record => record.Id).UseCollation("C");
            records.Property(record => record.Type).UseCollation("C");
            records.Property(record => record.Vehicle).UseCollation("C");
        }

        var rejects = modelBuilder.Entity<StoredReject>();
        rejects.HasIndex(reject => reject.Digest).IsUnique();
        rejects.HasIndex(reject => reject.ReceivedAt);
        rejects.HasQueryFilter(reject => reject.SettledBy == null);
    }

    private void ConfigureImports(ModelBuilder modelBuilder)
    {
        var imports = modelBuilder.Entity<StoredImport>();
        imports.Property(import => import.Id).ValueGeneratedNever();
        imports.HasIndex(import => new { import.Run, import.Position }).IsUnique();

        modelBuilder.Entity<StagedPart>().HasKey(part => new { part.Run, part.Number });

        var statements = modelBuilder.Entity<StoredStatement>();
        statements.HasKey(statement => new
        {
            statement.RecordId,
            statement.Type,
            statement.Digest,
        });
        statements.HasIndex(statement => statement.Alias).HasFilter("alias IS NOT NULL");
        if (Database.IsNpgsql())
        {
            statements.Property(statement => statement.RecordId).UseCollation("C");
            statements.Property(statement => statement.Type).UseCollation("C");
            statements.Property(statement => statement.Alias).UseCollation("C");
        }
    }

    private void ConfigureHistories(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<StoredPartition>().Property(partition => partition.Id).ValueGeneratedNever();

        var vehicles = modelBuilder.Entity<StoredVehicle>().ToTable("vehicle_histories");
        vehicles.HasKey(vehicle => vehicle.Key);
        vehicles.Property(vehicle => vehicle.Key).ValueGeneratedNever();
        if (Database.IsNpgsql())
        {
            vehicles.Property(vehicle => vehicle.Name).UseCollation("C");
        }
    }

    private static void ConfigureWork(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<WorkItem>().HasKey(item => new { item.Stage, item.Key });
        modelBuilder.Entity<Setting>().HasKey(setting => setting.Key);
    }

    private static void ConfigureResults(ModelBuilder modelBuilder)
    {
        var results = modelBuilder.Entity<StoredResult>();
        results.HasKey(result => new
        {
            result.Kind,
            result.Subject,
            result.Version,
        });

        // A condition has at most one open alert.
        var alerts = modelBuilder.Entity<StoredAlert>();
        var byCondition = alerts.HasIndex(alert => new
        {
            alert.Component,
            alert.Kind,
            alert.Key,
        });
        byCondition.IsUnique().HasFilter("cleared_at IS NULL");

        var outbox = modelBuilder.Entity<OutboxMessage>();
        outbox.HasIndex(message => new { message.Destination, message.Id }).HasFilter("sent_at IS NULL");
        modelBuilder.Entity<StoredDestination>().HasKey(destination => destination.Name);
    }

    /// <summary>SQLite forgets that a time is UTC.</summary>
    private sealed class UtcConverter()
        : ValueConverter<DateTime, DateTime>(time => time, time => DateTime.SpecifyKind(time, DateTimeKind.Utc));
}
