using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>
/// Previews or imports posted files. The browser sends them for each preview and for the import, so no worker has to
/// remember them.
/// </summary>
internal sealed class UploadSubmission(
    Actor by,
    Store store,
    ImportWriter writer,
    Importer importer,
    ResultReader results
) : IDisposable
{
    private readonly List<InputFile> _inputs = [];
    private readonly List<string> _errors = [];
    private readonly List<string> _notes = [];
    private IReadOnlyList<MenuChoice> _choices = [];
    private IReadOnlyList<GivenAnswer> _answers = [];
    private QuestionMenu? _scale;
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
                return await PreviewAsync(run, mayRead, cancellation);
            }

            var tally = await run.StoreAsync((id, parts) => importer.WriteAsync(id, parts, cancellation));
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

    private async Task<UploadView> PreviewAsync(ImportRun run, bool mayRead, CancellationToken cancellation)
    {
        var levels = new LevelPreview();
        var trial = await run.TryAsync(
            writer,
            mayRead ? db => levels.InspectAsync(db, cancellation) : null,
            cancellation
        );
        var moves = mayRead
            ? await levels.MovesAsync(store, await results.LevelsAsync(cancellation), cancellation)
            : null;
        return Readings() with
        {
            Preview = TallyView.Of(trial, isStored: false, mayRead),
            Levels = mayRead ? LevelsPreviewView.Of(moves, levels.LeftOut) : null,
        };
    }

    /// <summary>Null if anything is open. Each file is tried, so that the page shows all that needs settling.</summary>
    private async Task<ImportRun?> OpenAsync(
        IReadOnlyList<IFormFile> uploads,
        UploadForm form,
        CancellationToken cancellation
    )
    {
        InvalidInputException.ThrowUnless(uploads.Count > 0, "Choose a file.");
        _choices = form.Choices;
        _answers = form.Answers;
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
        context.Tell(set);

        var files = new List<OpenFile>();
        foreach (var upload in uploads)
        {
            var name = ImportRun.PrintableName(upload.FileName);
            _inputs.Add(new InputFile(name, upload.OpenReadStream(), form.ReadOptions(name)));
            try
            {
                files.Add(new OpenFile(_inputs[^1], RecordFile.Read(_inputs[^1], set)));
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

        _scale = QuestionMenu.OfScales(set.Parts.ScalesToChoose(), form.Scale);
        if (_scale is not null && form.Scale is null)
        {
            return null;
        }

        var run = new ImportRun(files, form.Options(set, store.Now), set, by);
        _notes.AddRange(set.Parts.Notes);
        return run;
    }

    private UploadView Readings()
    {
        var questions = _inputs.SelectMany(input => input.Questions).ToList();
        var warnings = _inputs
            .SelectMany(input => input.Warnings)
            .Where(warning => !warning.Contains(TableReading.UnusedColumnsWarning, StringComparison.Ordinal));
        var unasked = _errors.Where(error =>
            !questions.Exists(question => error.EndsWith(question.Message, StringComparison.Ordinal))
        );
        QuestionMenu?[] menus = [.. _answers.Select(QuestionMenu.Of), .. questions.Select(QuestionMenu.Of), _scale];
        return new UploadView
        {
            Questions = [.. menus.OfType<QuestionMenu>()],
            Tables =
            [
                .. _inputs
                    .SelectMany(input => input.Tables)
                    .Select(table =>
                        TableReadingView.Of(table, _memory!.Notes.GetValueOrDefault(table.File), _choices)
                    ),
            ],
            Warnings = [.. warnings.Concat(_notes).Select(PageWords.WithoutOptions)],
            Errors = [.. unasked.Select(PageWords.WithoutOptions)],
        };
    }
}
