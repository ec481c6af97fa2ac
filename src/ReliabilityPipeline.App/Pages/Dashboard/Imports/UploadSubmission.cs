using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>
/// Previews or imports posted files. The browser sends them for each preview and again for the import, so no worker has
/// to remember them.
/// </summary>
internal sealed class UploadSubmission(Store store, ImportWriter writer, Importer importer) : IDisposable
{
    private readonly List<InputFile> _inputs = [];
    private readonly List<string> _errors = [];
    private IReadOnlyList<MenuChoice> _choices = [];
    private MappingMemory? _memory;

    public async Task<UploadView> HandleAsync(HttpRequest request, CancellationToken cancellation)
    {
        try
        {
            var posted = await request.PostedFormAsync(cancellation);
            var form = new UploadForm(posted);
            if (await OpenAsync(posted.Files.GetFiles("file"), form, cancellation) is not { } run)
            {
                return Readings();
            }

            var mayRead = request.HttpContext.User.Holds(Scope.Read);
            if (!form.WantsImport)
            {
                var trial = await run.TryAsync(writer, cancellation);
                return Readings() with { Preview = TallyView.Of(trial, isStored: false, mayRead) };
            }

            var tally = await run.StoreAsync(part => importer.WriteAsync(part, cancellation));
            return new UploadView { Imported = TallyView.Of(tally, isStored: true, mayRead) };
        }
        catch (Exception refused)
            when (refused is InvalidInputException or BadHttpRequestException or InvalidDataException)
        {
            _errors.Add(refused.Message);
            return Readings();
        }
    }

    public void Dispose() => _inputs.ForEach(input => input.Dispose());

    /// <summary>Null if any file is refused. Each is tried, so that the page shows all that needs settling.</summary>
    private async Task<ImportRun?> OpenAsync(
        IReadOnlyList<IFormFile> uploads,
        UploadForm form,
        CancellationToken cancellation
    )
    {
        InvalidInputException.ThrowUnless(uploads.Count > 0, "Choose a file.");
        _choices = form.Choices;
        if (form.Clash() is { } clash)
        {
            _errors.Add(clash);
        }

        var context = await ImportContext.ReadAsync(store, withDeclarations: true, cancellation);
        _memory = new MappingMemory(context.Mappings, form.Recall);
        var set = new FileSet(uploads.Count, store.Now)
        {
            Scale = form.Scale,
            Component = form.Component,
            Memory = _memory,
        };
        set.Know(context.Declared());

        var files = new List<OpenFile>();
        foreach (var upload in uploads)
        {
            var input = new InputFile(
                ImportRun.PrintableName(upload.FileName),
                upload.OpenReadStream(),
                form.ReadOptions()
            );
            _inputs.Add(input);
            try
            {
                files.Add(new OpenFile(input, RecordFile.Read(input, set)));
            }
            catch (InvalidInputException refused)
            {
                _errors.Add(refused.Message);
            }
        }

        if (_errors.Count > 0)
        {
            return null;
        }

        set.Survey();
        return new ImportRun(files, form.Declarations(set), _memory);
    }

    private UploadView Readings()
    {
        var tables = _inputs.SelectMany(input => input.Tables);
        var warnings = _inputs.SelectMany(input => input.Warnings);
        return new UploadView
        {
            Tables =
            [
                .. tables.Select(table =>
                    TableReadingView.Of(table, _memory!.Notes.GetValueOrDefault(table.File), _choices)
                ),
            ],
            Warnings =
            [
                .. warnings.Where(warning =>
                    !warning.Contains(TableReading.UnusedColumnsWarning, StringComparison.Ordinal)
                ),
            ],
            Errors = _errors,
        };
    }
}
