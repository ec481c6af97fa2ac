using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.App.Configuration;

/// <summary>
/// Configuration: defaults, then the JSON file named by RELPIPE_CONFIG, then the environment, then the command line.
/// </summary>
/// <remarks>
/// A shell's variables and a command's overrides enter, and an <see cref="IConfiguration"/> leaves. It is a snapshot: a
/// later change of the file or of a variable does not reach it.
/// </remarks>
internal static class Settings
{
    /// <summary>A line for the dashboard's overview.</summary>
    public const string Notice = "Dashboard:Notice";

    private const string AspNetPrefix = "ASPNETCORE_";

    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",

        // It logs a stack trace for each retry, and for whatever is under way when we stop. We log the cause once.
        ["Logging:LogLevel:MassTransit"] = "None",

        // Why a sign-in failed is logged at this level.
        ["Logging:LogLevel:Microsoft.AspNetCore.Authentication.OpenIdConnect"] = "Information",

        // It warns that session keys are stored unencrypted, but they are of no use without the client's secret.
        ["Logging:LogLevel:Microsoft.AspNetCore.DataProtection"] = "Error",
    };

    /// <param name="overrides">From the command line. A null value overrides nothing.</param>
    public static IConfiguration Load(Shell shell, params (string Key, string? Value)[] overrides)
    {
        var variables = shell.Variables.AsEnumerable().Where(variable => variable.Value is not null).ToList();
        var builder = new ConfigurationBuilder();
        builder.AddInMemoryCollection(Defaults);
        builder.AddInMemoryCollection(OfAspNet(variables));

        var file = shell.Variables["RELPIPE_CONFIG"];
        if (!string.IsNullOrEmpty(file))
        {
            builder.AddJsonFile(Path.GetFullPath(shell.Locate(file)));
        }

        builder.AddInMemoryCollection(variables);
        builder.AddInMemoryCollection(overrides.Where(setting => setting.Value is not null).ToDictionary());

        try
        {
            return builder.Build();
        }
        catch (Exception unreadable) when (unreadable is FileNotFoundException or InvalidDataException)
        {
            var parserMessage = unreadable.InnerException?.InnerException?.Message;
            throw new InvalidInputException($"RELPIPE_CONFIG: {unreadable.Message} {parserMessage}");
        }
    }

    /// <summary>For a command that only reads a store, and must see its records as the store's results do.</summary>
    public static Task<PipelineOptions> OfStoreAsync(Shell shell, Store store, CancellationToken cancellation) =>
        StoredSettings.UnderAsync(PipelineOptions.From(Load(shell)), store, cancellation);

    /// <summary>Such as ASPNETCORE_URLS, under the names by which ASP.NET asks for them.</summary>
    private static Dictionary<string, string?> OfAspNet(IEnumerable<KeyValuePair<string, string?>> variables) =>
        variables
            .Where(variable => variable.Key.StartsWith(AspNetPrefix, StringComparison.OrdinalIgnoreCase))
            .ToDictionary(variable => variable.Key[AspNetPrefix.Length..], variable => variable.Value);
}
