using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Importing;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.App.Pages.Dashboard;

/// <summary>
/// Previews or imports a posted file. The browser sends it for the preview and again for the import, so no worker has
/// to remember it.
/// </summary>
internal static class UploadSubmission
{
    /// <summary>Records are stored this many at a time, so that a large file is never held whole as records.</summary>
    private const int BatchSize = 5000;

    public static async Task<UploadView> HandleAsync(
        HttpRequest request,
        Ingestor ingestor,
        Store store,
        CancellationToken cancellation
    )
    {
        try
        {
            var form = await request.ReadFormAsync(cancellation);
            var upload = form.Files["file"] ?? throw new InvalidInputException("Choose a file.");
            var options = ReadOptionsOf(form);
            var declaration = DeclarationOf(form, store.Now);

            using var file = new InputFile(PrintableName(upload), upload.OpenReadStream(), options);
            if (form.Text("action") != "import")
            {
                return new UploadView { Preview = PreviewView.Of(FilePreview.Of(file)) };
            }

            var tally = await ImportAsync(file, declaration, ingestor, cancellation);
            return new UploadView { Imported = ImportedView.Of(tally) };
        }
        catch (Exception refused)
            when (refused is InvalidInputException or BadHttpRequestException or InvalidDataException)
        {
            return new UploadView { Error = refused.Message };
        }
    }

    private static ReadOptions ReadOptionsOf(IFormCollection form)
    {
        const StringSplitOptions SkipBlanks = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var columns = form.Text("map")?.Split('\n', SkipBlanks);

        return new ReadOptions
        {
            Component = form.Text("component"),
            DateFormat = form.Text("dates"),
            DecimalMark = form.Text("decimal"),
            Sheet = form.Text("sheet"),
            Records = columns is null ? [] : [RecordMapping.Parse(columns)],
        };
    }

    /// <summary>The record that declares the component, if the form gives its scale.</summary>
    private static ParsedRecord? DeclarationOf(IFormCollection form, DateTime now)
    {
        var perVehicle = form.Whole("perVehicle", "Parts per vehicle");
        var leadTime = form.Number("leadTime", "The lead time");

        if (form.Text("scale") is not { } scale)
        {
            var areBothBlank = perVehicle is null && leadTime is null;
            InvalidInputException.ThrowUnless(areBothBlank, "Parts per vehicle and the lead time go with a scale.");
            return null;
        }

        var component = form.Text("component") ?? throw new InvalidInputException("A scale needs a component.");
        var terms = new ComponentTerms
        {
            Scale = scale,
            PerVehicle = perVehicle,
            LeadTimeDays = leadTime,
        };
        return terms.Declare(component, now);
    }

    private static string PrintableName(IFormFile upload) =>
        string.Concat(Path.GetFileName(upload.FileName).Where(letter => !char.IsControl(letter)));

    private static async Task<ImportTally> ImportAsync(
        InputFile file,
        ParsedRecord? declaration,
        Ingestor ingestor,
        CancellationToken cancellation
    )
    {
        var records = RecordFile.Read(file);
        if (declaration is not null)
        {
            records = records.Append(declaration);
        }

        var tally = new ImportTally();
        foreach (var batch in records.Chunk(BatchSize))
        {
            var receipt = await ingestor.SubmitAsync(batch, file.Name, cancellation);
            tally.Add(receipt, file.Name);
        }

        return tally;
    }
}
