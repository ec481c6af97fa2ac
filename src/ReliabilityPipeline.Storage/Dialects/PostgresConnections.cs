using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Npgsql;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>
/// The pool of connections to one PostgreSQL database. Nothing is set at start-up, which a pooler such as PgBouncer
/// would refuse, and nothing that matters to safety is left to the session, which a pooler may swap.
/// </summary>
internal sealed class PostgresConnections
{
    /// <summary>Unless the user sets one. Npgsql's own 30 s is little for a statement over a large store.</summary>
    private const int CommandTimeoutSeconds = 300;

    /// <summary>
    /// How soon a promoted standby is noticed. Npgsql's own 10 s would hold every write for that long.
    /// </summary>
    private const int HostRecheckSeconds = 1;

    private const string KerberosLibrary = "libgssapi_krb5.so.2";

    /// <summary>
    /// As with Npgsql's own pools, each connection string has one, which lasts as long as the process.
    /// </summary>
    private static readonly ConcurrentDictionary<string, PostgresConnections> Pools = [];

    /// <summary>
    /// A frozen worker must not hold its locks for ever; the server ends its transaction, and it starts over when it
    /// wakes.
    /// </summary>
    private static readonly ServerSetting EndIdleTransactions = new("idle_in_transaction_session_timeout", "20s");

    /// <summary>On a table that is filling fast, the server's JIT would compile every batch's lookup.</summary>
    private static readonly ServerSetting NoJit = new("jit", "off");

    private readonly NpgsqlConnectionStringBuilder _settings;

    private PostgresConnections(string connectionString)
    {
        _settings = new NpgsqlConnectionStringBuilder(connectionString);
        ArgumentException.ThrowIfNullOrEmpty(_settings.Host);
        ApplyDefaults();

        var ours = new[] { EndIdleTransactions, NoJit }.Where(IsLeftToUs);
        TransactionSettings = string.Concat(ours.Select(setting => $"SET LOCAL {setting.Name} = '{setting.Value}';"));

        var builder = new NpgsqlDataSourceBuilder(_settings.ConnectionString);
        if (IsLeftToUs(NoJit))
        {
            builder.UsePhysicalConnectionInitializer(SwitchOffJit, SwitchOffJitAsync);
        }

        Source = builder.Build();
    }

    public NpgsqlDataSource Source { get; }

    /// <summary>The statements with which a transaction that writes begins. There may be none.</summary>
    public string TransactionSettings { get; }

    public string Description =>
        $"PostgreSQL database {_settings.Database} on {string.Join(", ", Hosts.Select(WithPort))}";

    private string[] Hosts => _settings.Host!.Split(',', StringSplitOptions.TrimEntries);

    /// <exception cref="InvalidInputException">The connection string cannot be used.</exception>
    public static PostgresConnections To(string connectionString)
    {
        try
        {
            return Pools.GetOrAdd(connectionString, text => new PostgresConnections(text));
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or NotSupportedException)
        {
            // The library's message may quote the password.
            throw new InvalidInputException(
                "ConnectionStrings__Postgres must have the form Host=…;Port=…;Database=…;Username=…;Password=…"
            );
        }
    }

    /// <summary>For the reads outside a transaction.</summary>
    private static NpgsqlCommand JitOff(NpgsqlConnection connection) => new("SET jit = off", connection);

    private static void SwitchOffJit(NpgsqlConnection connection)
    {
        using var command = JitOff(connection);
        command.ExecuteNonQuery();
    }

    private static async Task SwitchOffJitAsync(NpgsqlConnection connection)
    {
        await using var command = JitOff(connection);
        await command.ExecuteNonQueryAsync();
    }

    /// <summary>
    /// Npgsql tries Kerberos first, and prints an error if the library is missing, as in .NET's images.
    /// </summary>
    private static bool LacksKerberos() => OperatingSystem.IsLinux() && !NativeLibrary.TryLoad(KerberosLibrary, out _);

    private void ApplyDefaults()
    {
        _settings.ApplicationName ??= "relpipe";

        // The reset would switch the JIT on again, and we leave nothing else in a session.
        _settings.NoResetOnClose = true;
        SetUnlessGiven("Command Timeout", CommandTimeoutSeconds);

        if (Hosts.Length > 1)
        {
            // Even reads go to the primary: a result computed from a standby that lags would be out of date.
            SetUnlessGiven("Target Session Attributes", "read-write");
            SetUnlessGiven("Host Recheck Seconds", HostRecheckSeconds);
        }

        if (Environment.GetEnvironmentVariable("PGGSSENCMODE") is null && LacksKerberos())
        {
            SetUnlessGiven("GSS Encryption Mode", GssEncryptionMode.Disable);
        }
    }

    private void SetUnlessGiven(string keyword, object value)
    {
        if (!_settings.ShouldSerialize(keyword))
        {
            _settings[keyword] = value;
        }
    }

    /// <summary>The user's own <c>Options</c> win.</summary>
    private bool IsLeftToUs(ServerSetting setting) =>
        _settings.Options?.Contains($"{setting.Name}=", StringComparison.OrdinalIgnoreCase) is not true;

    /// <summary>
    /// A host may bring its own port. An IPv6 address has colons too, and then a port follows a bracket.
    /// </summary>
    private string WithPort(string host)
    {
        var isBareIPv6 = host.Count(':') > 1 && !host.StartsWith('[');
        if (isBareIPv6)
        {
            return $"[{host}]:{_settings.Port}";
        }

        var hasPort = host.LastIndexOf(':') > host.LastIndexOf(']');
        return hasPort ? host : $"{host}:{_settings.Port}";
    }

    private sealed record ServerSetting(string Name, string Value);
}
