using System.Text.Encodings.Web;
using System.Text.Unicode;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;

namespace ReliabilityPipeline.App.Pages.Rendering;

/// <summary>A page or a report with its view model, to be rendered once: as a response, or for a file.</summary>
/// <remarks>
/// A component and its view model enter, and HTML leaves. Components are given no service but an encoder, so they
/// cannot read the store: all that a page shows is in its model.
/// </remarks>
internal sealed class HtmlDocument : IResult
{
    /// <summary>Components need only an encoder. This one escapes markup and leaves other letters readable.</summary>
    private static readonly ServiceProvider Services = new ServiceCollection()
        .AddSingleton(HtmlEncoder.Create(UnicodeRanges.All))
        .BuildServiceProvider();

    private readonly Type _component;
    private readonly object? _model;
    private readonly int _status;

    private HtmlDocument(Type component, object? model, int status)
    {
        _component = component;
        _model = model;
        _status = status;
    }

    public static HtmlDocument Of<TComponent, TModel>(TModel model, int status = StatusCodes.Status200OK)
        where TComponent : ViewOf<TModel> => new(typeof(TComponent), model, status);

    public Task<string> RenderAsync() => RenderAsync(Viewer.Nobody);

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var html = await RenderAsync(new Viewer(httpContext.User));
        await Results.Content(html, "text/html; charset=utf-8", statusCode: _status).ExecuteAsync(httpContext);
    }

    private async Task<string> RenderAsync(Viewer viewer)
    {
        RenderFragment page = builder =>
        {
            builder.OpenComponent(0, _component);
            builder.AddComponentParameter(1, nameof(ViewOf<>.Model), _model);
            builder.CloseComponent();
        };
        var parameters = new Dictionary<string, object?>
        {
            [nameof(CascadingValue<>.Value)] = viewer,
            [nameof(CascadingValue<>.IsFixed)] = true,
            [nameof(CascadingValue<>.ChildContent)] = page,
        };

        await using var renderer = new HtmlRenderer(Services, NullLoggerFactory.Instance);
        return await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var root = await renderer.RenderComponentAsync<CascadingValue<Viewer>>(
                ParameterView.FromDictionary(parameters)
            );
            return root.ToHtmlString();
        });
    }
}
