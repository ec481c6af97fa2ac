using System.Data.Common;
using System.Net.Sockets;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace ReliabilityPipeline.Storage.Database;

/// <summary>Tells the database's passing faults, which are waited out, from mistakes, which are not.</summary>
internal static class StoreFaults
{
    private const int SqliteBusy = 5;
    private const int SqliteLocked = 6;
    private const int SqliteReadOnly = 8;
    private const int SqliteIoError = 10;
    private const int SqliteFull = 13;
    private const string IdleInTransactionTimeout = "25P03";

    /// <summary>Npgsql's words when all hosts answer but none is the primary. The fault has no code.</summary>
    private const string NoPrimary = "No suitable host";

    public static bool IsTransient(Exception? fault) =>
        fault switch
        {
            null or OperationCanceledException => false,
            SqliteException sqlite => sqlite.SqliteErrorCode is SqliteBusy or SqliteLocked,
            PostgresException { SqlState: IdleInTransactionTimeout or PostgresErrorCodes.ReadOnlySqlTransaction } =>
                true,

            // PgBouncer gives this code to its own faults, such as having no server to pass a query to.
            PostgresException { SqlState: PostgresErrorCodes.ProtocolViolation } => true,
            NpgsqlException when fault.Message.StartsWith(NoPrimary, StringComparison.Ordinal) => true,
            DbException { IsTransient: true } => true,
            SocketException or TimeoutException or EndOfStreamException => true,
            AggregateException eachHost => eachHost.InnerExceptions.Any(IsTransient),
            _ => IsTransient(fault.InnerException),
        };

    public static bool IsReadOnly(Exception fault) =>
        fault.GetBaseException() is PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction };

    /// <summary>The disk is full, read-only or broken.</summary>
    public static bool IsOfDisk(Exception fault) =>
        fault.GetBaseException()
            is SqliteException { SqliteErrorCode: SqliteFull or SqliteIoError or SqliteReadOnly }
                or PostgresException { SqlState: PostgresErrorCodes.DiskFull };
}
