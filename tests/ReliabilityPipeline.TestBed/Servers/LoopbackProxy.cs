using System.Net;
using System.Net.Sockets;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>Stands for the network between a client and one of our servers, so that a test can cut it.</summary>
public sealed class LoopbackProxy : IDisposable
{
    private const int BufferBytes = 64 << 10;

    private readonly int _serverPort;
    private readonly TcpListener _listener;

    /// <summary>Bytes pass while this is complete.</summary>
    private volatile TaskCompletionSource _open = new();

    /// <summary>Ends the connections that exist now.</summary>
    private volatile CancellationTokenSource _connections = new();

    public LoopbackProxy(int serverPort)
    {
        _serverPort = serverPort;
        _listener = new TcpListener(IPAddress.Loopback, Port);
        _listener.Start();
        Heal();
        _ = AcceptAsync();
    }

    public int Port { get; } = Child.FreePort();

    /// <summary>Nothing passes either way, and neither end is told, as when packets are dropped.</summary>
    public void Partition() => _open = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>What was held back goes on, as when TCP sends it again.</summary>
    public void Heal() => _open.TrySetResult();

    /// <summary>Closes every connection, and drops what was held back. New ones are accepted.</summary>
    public void DropConnections()
    {
        var dropped = _connections;
        _connections = new CancellationTokenSource();
        dropped.Cancel();
    }

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
        _connections.Dispose();
    }

    /// <summary>Ends with an exception when the listener is closed.</summary>
    private async Task AcceptAsync()
    {
        while (true)
        {
            var client = await _listener.AcceptTcpClientAsync();
            _ = RelayAsync(client, _connections.Token);
        }
    }

    /// <summary>However one side ends, both are closed.</summary>
    private async Task RelayAsync(TcpClient accepted, CancellationToken dropped)
    {
        using var client = accepted;
        using var server = new TcpClient { NoDelay = true };
        client.NoDelay = true;

        await _open.Task.WaitAsync(dropped);
        await server.ConnectAsync(IPAddress.Loopback, _serverPort, dropped);

        var requests = CopyAsync(client.GetStream(), server.GetStream(), dropped);
        var answers = CopyAsync(server.GetStream(), client.GetStream(), dropped);
        await Task.WhenAny(requests, answers);

        // The news that one side has closed does not cross a partition either.
        await _open.Task.WaitAsync(dropped);
    }

    private async Task CopyAsync(NetworkStream from, NetworkStream to, CancellationToken dropped)
    {
        var buffer = new byte[BufferBytes];
        while (await from.ReadAsync(buffer, dropped) is > 0 and var count)
        {
            await _open.Task.WaitAsync(dropped);
            await to.WriteAsync(buffer.AsMemory(0, count), dropped);
        }
    }
}
