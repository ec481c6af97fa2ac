using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace ReliabilityPipeline.App.Api;

/// <summary>What the OpenAPI generator cannot see for itself.</summary>
internal static class ApiDescription
{
    public static void Configure(OpenApiOptions options)
    {
        // Our converters hide these types from the generator.
        options.AddSchemaTransformer(
            (schema, context, _) =>
            {
                var type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
                if (type == typeof(double))
                {
                    schema.Type = JsonSchemaType.Number | JsonSchemaType.Null;
                }

                if (type == typeof(DateTime))
                {
                    (schema.Type, schema.Format) = (JsonSchemaType.String | JsonSchemaType.Null, "date-time");
                }

                return Task.CompletedTask;
            }
        );
        options.AddDocumentTransformer(
            (document, _, _) =>
            {
                document.Info = new OpenApiInfo
                {
                    Title = "ReliabilityPipeline",
                    Version = "1",
                    Description = "Records in, stock levels out. Errors are problem details (RFC 9457).",
                };
                (document.Components ??= new OpenApiComponents()).SecuritySchemes = new Dictionary<
                    string,
                    IOpenApiSecurityScheme
                >
                {
                    ["apiKey"] = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" },
                };
                document.Security =
                [
                    new OpenApiSecurityRequirement(),
                    new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("apiKey", document)] = [] },
                ];
                foreach (
                    var (path, summary) in new[]
                    {
                        ("/health/live", "200 while the process runs."),
                        ("/health/ready", "200 while the database and the broker answer, and else 503."),
                        ("/metrics", "Metrics for Prometheus."),
                        ("/openapi/v1.json", "This document."),
                    }
                )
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

                return Task.CompletedTask;
            }
        );
    }

    /// <summary>Describes a body that the route parses itself. Declaring it with Accepts would also refuse other content types.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, string description) =>
        route.AddOpenApiOperationTransformer(
            async (operation, context, cancellation) =>
                operation.RequestBody = new OpenApiRequestBody
                {
                    Description = description,
                    Required = true,
                    Content = new Dictionary<string, OpenApiMediaType>
                    {
                        ["application/json"] = new()
                        {
                            Schema = await context.GetOrCreateSchemaAsync(typeof(T), null, cancellation),
                        },
                    },
                }
        );
}
