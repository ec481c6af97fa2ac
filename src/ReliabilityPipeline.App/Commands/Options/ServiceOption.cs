using ReliabilityPipeline.App.Client;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Commands.Options;

/// <summary>Whether a command works through a running service, or on a store itself.</summary>
internal sealed class ServiceOption(CommandBase command)
{
    private readonly Func<string?> _url = command.Option<string>(
        "--url",
        "A running service. Its key, if it needs one, goes in RELPIPE_API_KEY.",
        "url"
    );

    public StoreOption Store { get; } = new(command);

    /// <summary>Null if the command is to work on the store.</summary>
    public ServiceClient? Connect()
    {
        if (_url() is not { } url)
        {
            return null;
        }

        InvalidInputException.ThrowUnless(Store.Folder() is null, "give --url or --data, not both");
        return new ServiceClient(url, command.Shell.Variables["RELPIPE_API_KEY"]);
    }

    /// <summary>The newest imports.</summary>
    public async Task<Page<ImportView>> ImportsAsync(int limit, CancellationToken cancellation)
    {
        using var service = Connect();
        if (service is not null)
        {
            return await service.ImportsAsync(limit, cancellation);
        }

        using var store = await Store.OpenExistingAsync(cancellation);
        return await store.ImportsAsync(offset: 0, limit, cancellation);
    }
}
