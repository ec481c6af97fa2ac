using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Hosting;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.App.Commands.Operating;

/// <summary>Runs the service until it is stopped.</summary>
internal sealed class ServeCommand : CommandBase
{
    private readonly Func<string?> _urls;
    private readonly Func<string?> _data;
    private readonly Func<string?> _roles;

    public ServeCommand(Shell shell)
        : base(
            shell,
            "serve",
            "Runs the worker, the API and the dashboard. "
                + "Embedded, unless ConnectionStrings__Postgres is set. With that, ConnectionStrings__RabbitMq adds the broker.",
            "serve",
            "serve --urls http://127.0.0.1:8080 --data /var/lib/relpipe",
            "serve --roles refit,forecast"
        )
    {
        _urls = Option<string>(
            "--urls",
            $"Where to listen; {Loopback.DefaultUrl} by default. Any address but loopback needs keys or sign-in.",
            "urls"
        );
        _data = Option<string>(
            "--data",
            $"The folder of the embedded store; ./{StoreOption.DefaultFolder} by default.",
            "folder"
        );
        _roles = Option<string>(
            "--roles",
            $"What this worker does: {string.Join(", ", PipelineOptions.AllRoles)}. All by default.",
            "a,b"
        );
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var settings = Settings.Load(Shell, ("urls", _urls()), ($"{PipelineOptions.Section}:Roles", _roles()));
        var dialect = PipelineServices.DialectFrom(settings, Shell.Locate(_data() ?? StoreOption.DefaultFolder));
        var broker = settings.GetConnectionString("RabbitMq");
        InvalidInputException.ThrowUnless(
            _data() is null || !dialect.IsShared,
            "--data and ConnectionStrings__Postgres name two different stores; drop one of them"
        );
        InvalidInputException.ThrowUnless(
            string.IsNullOrEmpty(broker) || dialect.IsShared,
            "ConnectionStrings__RabbitMq needs ConnectionStrings__Postgres: "
                + "this worker would take the broker's records into a file that no other can see"
        );

        await using var host = WebHost.Build(Shell, settings, dialect, broker);
        await host.Services.PreparePipelineAsync(cancellation);
        await host.RunAsync(cancellation);
        return ExitCodes.Success;
    }
}
