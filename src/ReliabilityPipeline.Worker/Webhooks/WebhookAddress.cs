using System.Text;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Webhooks;

/// <summary>Where a webhook's requests go and how they prove who we are. Any part of that may be a secret.</summary>
internal sealed class WebhookAddress
{
    /// <summary>
    /// Hiding shorter words, such as the "api" of a path, would garble a message and protect nothing.
    /// </summary>
    private const int ShortestToken = 8;

    private readonly Uri _url;
    private readonly Dictionary<string, string> _headers;
    private readonly string[] _secrets;

    public WebhookAddress(WebhookOptions options)
    {
        var url = new Uri(options.Url);
        _url = new Uri(url.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped));
        _headers = new Dictionary<string, string>(options.Headers);

        // HttpClient would drop the credentials in a URL without a word.
        var login = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        if (url.UserInfo != "")
        {
            var userAndPassword = Encoding.UTF8.GetBytes($"{login[0]}:{login.ElementAtOrDefault(1)}");
            _headers["Authorization"] = $"Basic {Convert.ToBase64String(userAndPassword)}";
        }

        var inUrl = url.PathAndQuery.Split('/', '?', '&', '=');
        var inHeaders = _headers.Values.SelectMany(value => value.Split(' '));
        var tokens = inUrl.Concat(inUrl.Select(Uri.UnescapeDataString)).Concat(inHeaders);
        string[] secrets =
        [
            login[^1],
            options.Secret ?? "",
            .. _headers.Values,
            .. tokens.Where(token => token.Length >= ShortestToken),
        ];
        _secrets = [.. secrets.Where(secret => secret != "").OrderByDescending(secret => secret.Length)];
    }

    public HttpRequestMessage NewRequest()
    {
        var request = new HttpRequestMessage(HttpMethod.Post, _url);
        foreach (var (name, value) in _headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return request;
    }

    /// <summary>A receiver's error may quote the request.</summary>
    public string WithoutSecrets(string text) =>
        _secrets.Aggregate(text, (rest, secret) => rest.Replace(secret, "***", StringComparison.Ordinal));
}
