using System.Text.Json;
using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Worker.Ingestion;
using static ReliabilityPipeline.App.Pages.Html;
using static ReliabilityPipeline.App.Pages.Parts;

namespace ReliabilityPipeline.App.Pages;

/// <summary>The browser sends the file for the preview and again for the import, so no worker has to remember it.</summary>
internal static class UploadPage
{
    public static IResult Form(Html result) =>
        Layout.Page(
            "/upload",
            "Upload",
            Of(
                $"""
        <form class="card" id="upload" method="post" action="/upload" enctype="multipart/form-data" data-inline>
        <label>File<input type="file" name="file" required><small>CSV, Excel, JSON or JSON Lines, up to {Limits.BodyBytes >> 20} MB. Include the vehicles that have had no claim.</small></label>
        <div class="fields">
        {Field("Component", "component", hint: "If the rows name none", mode: "text")}
        {Field("Scale", "scale", hint: "Declares it: km, hours, calendar…", mode: "text")}
        {Field("Parts per vehicle", "perVehicle", hint: "1 if blank")}
        {Field("Lead time (days)", "leadTime", hint: "30 if blank")}
        </div>
        {Folded("If the file is not understood", Of($"""
            <div class="fields">
            {Choice("Dates", "dates", "", [("", "as the file shows"), ("dmy", "day first"), ("mdy", "month first")])}
            {Choice("Decimal mark", "decimal", "", [("", "as the file shows"), (".", "point"), (",", "comma")])}
            {Field("Sheet", "sheet", mode: "text")}
            </div>
            <label>Columns<textarea name="map" rows="3"></textarea><small>One on each line, such as vehicle=Chassis or counters.km=Miles*miles-to-km</small></label>
            """))}
        <div class="buttons"><button class="primary" name="action" value="preview">Preview</button><noscript><button name="action" value="import">Import</button></noscript></div>
        </form>
        <div id="result" aria-live="polite">{result}</div>
        """
            ),
            isLive: false
        );

    public static async Task<IResult> SubmitAsync(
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
            var options = new ReadOptions
            {
                Component = form.Text("component"),
                DateFormat = form.Text("dates"),
                DecimalMark = form.Text("decimal"),
                Sheet = form.Text("sheet"),
                Records = form.Text("map") is { } map
                    ?
                    [
                        RecordMapping.Parse(
                            map.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                        ),
                    ]
                    : [],
            };
            var (perVehicle, leadTime) = (
                form.Whole("perVehicle", "Parts per vehicle"),
                form.Number("leadTime", "The lead time")
            );
            InvalidInputException.ThrowUnless(
                form.Text("scale") is not null || (perVehicle ?? leadTime) is null,
                "Parts per vehicle and the lead time go with a scale."
            );
            var declaration = form.Text("scale") is { } scale
                ? Catalogue.Declare(
                    options.Component ?? throw new InvalidInputException("A scale needs a component."),
                    scale,
                    perVehicle,
                    leadTime,
                    store.Now
                )
                : null;
            using var file = new InputFile(
                string.Concat(Path.GetFileName(upload.FileName).Where(letter => !char.IsControl(letter))),
                upload.OpenReadStream(),
                options
            );
            if (form.Text("action") != "import")
            {
                return Form(Preview(FilePreview.Of(file)));
            }

            var tally = new ImportTally();
            foreach (var batch in RecordFile.Read(file).Concat(declaration is null ? [] : [declaration]).Chunk(5000))
            {
                tally.Add(await ingestor.SubmitAsync(batch, file.Name, cancellation), file.Name);
            }

            return Form(
                Section(
                    "Imported",
                    Of(
                        $"""<p class="lead">{tally}</p>{Warnings(tally.Rejected.Take(5))}<p><a href="/">See the stock levels</a></p>"""
                    )
                )
            );
        }
        catch (Exception refused)
            when (refused is InvalidInputException or BadHttpRequestException or InvalidDataException)
        {
            return Form(Error(refused.Message));
        }
    }

    private static Html Preview(FilePreview preview) =>
        Section(
            "Preview",
            Of(
                $"""
        <p class="lead">{preview.File} holds {preview.Summary}.</p>{Warnings(preview.Warnings.Concat(preview.Problems))}
        <ul>{preview.Understanding.Select(fact => Of($"<li>{fact}</li>"))}</ul>
        {Table(new TextTable("The first records", ["Type", "Content"], preview.Sample.Select(record => new[]
        {
            $"{record.GetProperty("type")}",
            string.Join(", ", record.EnumerateObject().Where(field => field.Name is not ("type" or "id" or "revision")).Select(field => $"{field.Name}: {(field.Value.ValueKind == JsonValueKind.String ? $"{field.Value}".Replace("T00:00:00Z", "", StringComparison.Ordinal) : field.Value)}")),
        })))}
        <div class="buttons"><button class="primary" form="upload" name="action" value="import">Import</button></div>
        """
            )
        );
}
