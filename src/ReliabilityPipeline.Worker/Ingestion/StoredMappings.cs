using System.Text.RegularExpressions;
using ReliabilityPipeline.Files.Feeds;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Settings;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>The named mappings that turn producers' own JSON into records. They are kept in the store.</summary>
public sealed partial class StoredMappings(Store store) : IDisposable
{
    private const string KeyPrefix = "mapping ";
    private const int LongestName = 64;

    /// <summary>No file's name has a slash, so no import is taken for a mapping.</summary>
    private const string SourcePrefix = "mapping/";

    /// <summary>Saves a query for each message. Another worker's change counts after this long.</summary>
    private static readonly TimeSpan Freshness = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _gate = new(1);
    private readonly Dictionary<string, (MessageMapping Mapping, long ReadAt)> _known = [];

    /// <summary>The source of a mapped message's rejects, by which a replay finds their mapping.</summary>
    /// <param name="name">A routing key may hold anything, and stands for the nearest name that can be saved.</param>
    public static string SourceOf(string name)
    {
        var nearest = InvalidLetter().Replace(string.Concat(name.ToLowerInvariant().Take(LongestName)), "_");

        // Dots alone cannot be written in a route.
        return SourcePrefix + (nearest.Trim('.') == "" ? "_" : nearest);
    }

    public Task<List<string>> NamesAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Settings.Where(setting => setting.Key.StartsWith(KeyPrefix))
                    .OrderBy(setting => setting.Key)
                    .Select(setting => setting.Key.Substring(KeyPrefix.Length))
                    .ToListAsync(cancellation),
            cancellation
        );

    /// <summary>As it was saved; null if there is none.</summary>
    public async Task<string?> TextAsync(string name, CancellationToken cancellation) =>
        IsValid(name)
            ? await store.ReadAsync(db => db.SettingAsync(KeyPrefix + name, cancellation), cancellation)
            : null;

    /// <exception cref="InvalidInputException">The name or the mapping is not valid.</exception>
    public Task SaveAsync(string name, string json, Actor by, CancellationToken cancellation)
    {
        InvalidInputException.ThrowUnless(
            IsValid(name),
            $"a mapping's name has up to {LongestName} small letters, digits, dots, hyphens and underscores"
        );
        MessageMapping.Parse(json);

        return ChangeAsync(name, json, by, cancellation);
    }

    public Task DeleteAsync(string name, Actor by, CancellationToken cancellation) =>
        ChangeAsync(name, json: null, by, cancellation);

    /// <summary>Null if there is none.</summary>
    public async Task<MessageMapping?> FindAsync(string name, CancellationToken cancellation)
    {
        await _gate.WaitAsync(cancellation);
        try
        {
            if (_known.TryGetValue(name, out var known) && store.Clock.GetElapsedTime(known.ReadAt) < Freshness)
            {
                return known.Mapping;
            }

            if (await TextAsync(name, cancellation) is not { } json)
            {
                return null;
            }

            _known[name] = (MessageMapping.Parse(json), store.Clock.GetTimestamp());
            return _known[name].Mapping;
        }
        finally
        {
            _gate.Release();
        }
    }

    public void Dispose() => _gate.Dispose();

    /// <summary>What makes records of the values from a source; null if they are records as they are.</summary>
    internal async Task<Func<RawRecord, IEnumerable<ParsedRecord>>?> ForSourceAsync(
        string source,
        CancellationToken cancellation
    )
    {
        if (!source.StartsWith(SourcePrefix, StringComparison.Ordinal))
        {
            return null;
        }

        var name = source[SourcePrefix.Length..];
        if (await FindAsync(name, cancellation) is { } mapping)
        {
            return mapping.Apply;
        }

        return value =>
            [
                new ParsedRecord(
                    value.Bytes,
                    Record: null,
                    $"there is no mapping '{name}'; save it, and replay the rejects",
                    value.Line
                ),
            ];
    }

    [GeneratedRegex("[^a-z0-9._-]")]
    private static partial Regex InvalidLetter();

    private static bool IsValid(string name) => SourceOf(name) == SourcePrefix + name;

    private async Task ChangeAsync(string name, string? json, Actor by, CancellationToken cancellation)
    {
        await store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);
                if (await db.SettingAsync(KeyPrefix + name, cancellation) == json)
                {
                    return;
                }

                await db.Settings.Where(setting => setting.Key == KeyPrefix + name).ExecuteDeleteAsync(cancellation);
                db.Settings.AddRange(json is null ? [] : [new Setting { Key = KeyPrefix + name, Value = json }]);
                db.Note(by, store.Now, "mapping", $"{(json is null ? "Deleted" : "Saved")} the mapping {name}");
            },
            cancellation
        );

        await _gate.WaitAsync(cancellation);
        _known.Remove(name);
        _gate.Release();
    }
}
