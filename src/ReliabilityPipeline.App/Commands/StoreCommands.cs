using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.App.Commands;

internal sealed class MigrateCommand : CommandBase
{
    private readonly StoreOption _store;
    private readonly Func<bool> _json;

    public MigrateCommand()
        : base(
            "migrate",
            "Creates the store or brings it up to date. Workers also do this as they start.",
            "migrate",
            "migrate --data ./relpipe-data"
        ) => (_store, _json) = (new StoreOption(this), JsonOption());

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        await StoreOption.MigrateOrFailAsync(_store.Dialect, cancellation);
        if (_json())
        {
            Output.Json(new { Store = _store.Dialect.Description, UpToDate = true });
        }
        else
        {
            Output.Line($"The {_store.Dialect.Description} is up to date.");
        }

        return 0;
    }
}

internal sealed class CopyCommand : CommandBase
{
    private const string Postgres = "postgres";
    private readonly Func<string> _from,
        _to;
    private readonly Func<bool> _json;

    public CopyCommand()
        : base(
            "copy",
            "Copies a whole store into an empty one: a backup, a restore, or a move to PostgreSQL. The source may be in use.",
            "copy postgres ./backup",
            "copy ./relpipe-data postgres",
            "copy ./relpipe-data ./backup"
        )
    {
        _from = Argument<string>(
            "from",
            $"A data folder, or '{Postgres}' for the database in ConnectionStrings__Postgres.",
            System.CommandLine.ArgumentArity.ExactlyOne
        );
        _to = Argument<string>("to", "The same.", System.CommandLine.ArgumentArity.ExactlyOne);
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        SqlDialect from = Dialect(_from()),
            to = Dialect(_to());
        InvalidInputException.ThrowUnless(!from.IsMissing, $"there is no {from.Description}");
        InvalidInputException.ThrowUnless(from.Description != to.Description, "the two stores are the same");
        await StoreOption.MigrateOrFailAsync(from, cancellation);
        await StoreOption.MigrateOrFailAsync(to, cancellation);
        using Store source = new(from, TimeProvider.System),
            target = new(to, TimeProvider.System);
        var records = await StoreCopy.RunAsync(source, target, cancellation);
        if (_json())
        {
            Output.Json(new { Records = records });
        }
        else
        {
            Output.Line($"Copied {records} records, with their results, to the {to.Description}.");
        }

        return 0;
    }

    private static SqlDialect Dialect(string name) =>
        name != Postgres
            ? SqlDialect.Sqlite(name)
            : SqlDialect.Postgres(
                Settings.Load().GetConnectionString("Postgres")
                    ?? throw new InvalidInputException("set ConnectionStrings__Postgres")
            );
}

internal sealed class RebuildCommand : CommandBase
{
    private readonly StoreOption _store;
    private readonly Func<bool> _json;

    public RebuildCommand()
        : base(
            "rebuild",
            "Reads the rejects again, then computes every result afresh from the records, and prints the stock levels.",
            "rebuild --data ./relpipe-data"
        ) => (_store, _json) = (new StoreOption(this), JsonOption());

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        (await _store.OpenExistingAsync(cancellation)).Dispose();
        await using var pipeline = await LocalPipeline.OpenAsync(_store, cancellation);
        await pipeline.StartAsync(cancellation);
        var replay = await pipeline.Get<RejectReplay>().ReplayAllAsync(cancellation);
        Output.Note($"{replay.Replayed} rejects could be read now; {replay.StillRejected} still cannot.");
        await pipeline.Get<Recomputation>().RebuildAsync(cancellation);
        await pipeline.WaitUntilIdleAsync(cancellation);
        await StockSummary.PrintAsync(pipeline.Get<ResultReader>(), null, _json(), cancellation);
        return 0;
    }
}

internal sealed class ReportCommand : CommandBase
{
    private readonly StoreOption _store;
    private readonly Func<string?> _output,
        _component;
    private readonly Func<bool> _json;

    public ReportCommand()
        : base(
            "report",
            "Writes the stored results as one self-contained HTML file, fit to mail or print.",
            "report --data ./relpipe-data --output stock.html"
        )
    {
        _store = new StoreOption(this);
        _output = Option<string>("--output", "By default relpipe-report.html.", "file");
        _component = Option<string>("--component", "Only this component.", "name");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        using var store = await _store.OpenExistingAsync(cancellation);
        var path = _output() ?? "relpipe-report.html";
        await Reports.WriteAsync(
            path,
            await Reports.FleetAsync(new ResultReader(store), _component(), null, cancellation),
            cancellation
        );
        if (_json())
        {
            Output.Json(new { Report = Path.GetFullPath(path) });
        }

        return 0;
    }
}
