using System.Net;

namespace ReliabilityPipeline.App.Access;

/// <summary>This machine, which is all that a service without keys listens and answers to.</summary>
internal static class Loopback
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public static bool IsHost(string host)
    {
        if (host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        return IPAddress.TryParse(host.Trim('[', ']'), out var address) && IPAddress.IsLoopback(address);
    }
}
