namespace ReliabilityPipeline.App.Pages;

/// <summary>Addresses that name something. A name goes in the query, where it cannot be mistaken for a path.</summary>
internal static class Links
{
    public static string Component(string name) => $"/component?name={Uri.EscapeDataString(name)}";

    public static string WhatIf(string component) => $"/what-if?name={Uri.EscapeDataString(component)}";

    public static string Acknowledge(Guid alert) => $"/alerts/{alert}/acknowledge";

    public static string Accept(Guid alert) => $"/alerts/{alert}/accept";
}
