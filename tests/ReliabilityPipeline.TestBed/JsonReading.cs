using System.Text.Json;

namespace ReliabilityPipeline.TestBed;

/// <summary>Short ways into a JSON document. Each throws if the property is missing.</summary>
public static class JsonReading
{
    /// <summary>Follows a path of property names.</summary>
    public static JsonElement At(this JsonElement element, params string[] path) =>
        path.Aggregate(element, (parent, name) => parent.GetProperty(name));

    public static string Text(this JsonElement element, string name) => element.GetProperty(name).GetString()!;

    public static double Number(this JsonElement element, string name) => element.GetProperty(name).GetDouble();

    /// <summary>The elements of the array at the path.</summary>
    public static JsonElement[] Items(this JsonElement element, params string[] path) =>
        [.. element.At(path).EnumerateArray()];

    /// <summary>The properties of the object at the path.</summary>
    public static JsonProperty[] Fields(this JsonElement element, params string[] path) =>
        [.. element.At(path).EnumerateObject()];
}
