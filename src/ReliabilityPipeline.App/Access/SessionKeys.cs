using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Settings;

namespace ReliabilityPipeline.App.Access;

/// <summary>Keeps the keys that seal session cookies in the store, so that any worker can open another's.</summary>
internal sealed class SessionKeys(Store store) : IXmlRepository
{
    private const string Prefix = "session-key ";

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var db = store.Open();
        var keys = db
            .Settings.Where(setting => setting.Key.StartsWith(Prefix))
            .Select(setting => setting.Value)
            .ToList();

        return keys.ConvertAll(XElement.Parse);
    }

    /// <summary>Workers that start together each make a key and then read them all. Only the day's first is kept.</summary>
    public void StoreElement(XElement element, string friendlyName)
    {
        var key = $"{Prefix}{store.Now:yyyy-MM-dd}";

        using var db = store.Open();
        db.TryChangeSettingAsync(key, expected: null, element.ToString(), CancellationToken.None)
            .GetAwaiter()
            .GetResult();
    }
}
