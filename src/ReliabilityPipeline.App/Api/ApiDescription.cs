using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace ReliabilityPipeline.App.Api;

/// <summary>What the OpenAPI generator cannot see for itself.</summary>
internal static class ApiDescription
{
    private const string KeyScheme = "apiKey";

    public static void Configure(OpenApiOptions options)
    {
        options.AddSchemaTransformer(
            (schema, context, _) =>
            {
                DescribeConvertedType(schema, context.JsonTypeInfo.Type);
                return Task.CompletedTask;
            }
        );
        options.AddDocumentTransformer(
            (document, _, _) =>
            {
                DescribeService(document);
                return Task.CompletedTask;
            }
        );
    }

    /// <summary>
    /// Describes a body that the route parses itself. Declaring it with Accepts would also refuse other content types.
    /// </summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, string description) =>
        route.AddOpenApiOperationTransformer(
            async (operation, context, cancellation) =>
            {
                var schema = await context.GetOrCreateSchemaAsync(typeof(T), null, cancellation);
                var json = new OpenApiMediaType { Schema = schema };
                operation.RequestBody = new OpenApiRequestBody
                {
                    Description = description,
                    Required = true,
                    Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = json },
                };
            }
        );

    /// <summary>Our converters hide these types from the generator.</summary>
    private static void DescribeConvertedType(OpenApiSchema schema, Type declared)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (type == typeof(double))
        {
            schema.Type = JsonSchemaType.Number | JsonSchemaType.Null;
        }

        if (type == typeof(DateTime))
        {
            schema.Type = JsonSchemaType.String | JsonSchemaType.Null;
            schema.Format = "date-time";
        }
    }

    private static void DescribeService(OpenApiDocument document)
    {
        document.Info = new OpenApiInfo
        {
            Title = "ReliabilityPipeline",
            Version = "1",
            Description = "Records in, stock levels out. Errors are problem details (RFC 9457).",
        };
        DescribeKeys(document);

        AddPath(document, "/health/live", "200 while the process runs.");
        AddPath(document, "/health/ready", "200 while the database and the broker answer, and else 503.");
        AddPath(document, "/metrics", "Metrics for Prometheus.");
        AddPath(document, "/openapi/v1.json", "This document.");
    }

    private static void DescribeKeys(OpenApiDocument document)
    {
        var bearer = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" };
        document.Components ??= new OpenApiComponents();
        document.Components.SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme> { [KeyScheme] = bearer };

        var withoutKey = new OpenApiSecurityRequirement();
        var withKey = new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(KeyScheme, document)] = [] };
        document.Security = [withoutKey, withKey];
    }

    private static void AddPath(OpenApiDocument document, string path, string summary)
    {
        var operation = new OpenApiOperation
        {
            Summary = summary,
            Responses = new OpenApiResponses { ["200"] = new OpenApiResponse { Description = "OK" } },
        };
        document.Paths[path] = new OpenApiPathItem
        {
            Operations = new Dictionary<HttpMethod, OpenApiOperation> { [HttpMethod.Get] = operation },
        };
    }
}
