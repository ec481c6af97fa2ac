using System.Text;
using Json.Schema;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>Holds docs/schemas, the OpenAPI document and docs/settings.md to the code.</summary>
public sealed class SchemaTests
{
    private static readonly string[] Samples = File.ReadAllLines(
        Repository.PathOf("tests/Fixtures/format-1/records.jsonl")
    );

    [Fact]
    public void The_record_schema_names_every_field_of_every_type()
    {
        var schema = Document("record.schema.json");
        Assert.Equal(
            RecordParser.Types,
            schema
                .GetProperty("properties")
                .GetProperty("type")
                .GetProperty("enum")
                .EnumerateArray()
                .Select(type => type.GetString())
        );
        Assert.All(RecordParser.Types, type =>
            Assert.Equal(
                Fields(
                        typeof(FieldRecord)
                            .Assembly.GetTypes()
                            .Single(record => record.Name.Equals($"{type}Record", StringComparison.OrdinalIgnoreCase))
                    )
                    .Except(["type", "id", "revision"]),
                Names(schema.GetProperty("$defs").GetProperty(type)).Except(["series", "parallel", "kOutOfN"])
            )
        );
    }

    [Fact]
    public void The_record_schema_and_the_parser_agree_on_samples_with_any_one_field_removed_or_spoilt()
    {
        var schema = Schema("record.schema.json");
        var variants = Samples.SelectMany(sample =>
            JsonElement
                .Parse(sample)
                .EnumerateObject()
                .SelectMany(field =>
                    new[]
                    {
                        sample.Replace(
                            $"\"{field.Name}\":{field.Value.GetRawText()}",
                            "\"x-other\":1",
                            StringComparison.Ordinal
                        ),
                        sample.Replace(
                            $"\"{field.Name}\":{field.Value.GetRawText()}",
                            $"\"{field.Name}\":[[-1]]",
                            StringComparison.Ordinal
                        ),
                    }
                )
        );
        Assert.All(
            Samples
                .Concat(variants)
                .Where(text =>
                    !text.Contains("\"x-other\":1,\"upper\"", StringComparison.Ordinal)
                    && !text.Contains("\"x-other\":1,\"void\"", StringComparison.Ordinal)
                ),
            text =>
                Assert.Equal(
                    RecordParser.Parse(Encoding.UTF8.GetBytes(text)).Record is not null,
                    schema.Evaluate(JsonElement.Parse(text)).IsValid
                )
        );
    }

    [Fact]
    public async Task Real_events_match_the_schemas_that_asyncapi_gives_their_routing_keys()
    {
        var channels = Document("asyncapi.json")
            .GetProperty("channels")
            .EnumerateObject()
            .Select(channel => channel.Value)
            .ToList();
        string Exchange(JsonElement channel) =>
            channel.GetProperty("bindings").GetProperty("amqp").GetProperty("exchange").Text("name");
        Assert.Equal([Topology.RecordsExchange, Topology.EventsExchange], channels.Select(Exchange).Distinct());
        var schemas = channels
            .Skip(1)
            .ToDictionary(
                channel => channel.Text("address"),
                channel => channel.GetProperty("messages").GetProperty("body").GetProperty("payload").Text("$ref")
            );
        Assert.Equal(
            typeof(AlertKinds).GetFields().Select(kind => kind.GetValue(null)),
            Document(schemas[Topology.AlertRaised])
                .GetProperty("properties")
                .GetProperty("kind")
                .GetProperty("enum")
                .EnumerateArray()
                .Select(kind => kind.GetString())
        );

        using var worker = await EmbeddedAsync();
        await worker.SendAsync(Samples);
        await worker.SendAsync([
            Quoted(
                "{'type':'stock','id':'s1','revision':2,'component':'pump','at':'2024-01-01','onHand':50,'depot':'north'}"
            ),
        ]);
        var events = await worker.ItemsAsync("events");
        Assert.Equal(schemas.Keys.Order(), events.Select(sent => sent.Text("routingKey")).Distinct().Order());
        Assert.All(events, sent =>
        {
            var (file, body) = (schemas[sent.Text("routingKey")], sent.EnumerateObject().Last().Value);
            Assert.True(Schema(file).Evaluate(body).IsValid);
            Assert.Equal(Names(Document(file)), body.EnumerateObject().Select(field => field.Name).Order());
        });
    }

    [Fact]
    public async Task OpenApi_describes_every_route()
    {
        using var worker = await EmbeddedAsync();
        var paths = JsonElement.Parse(await worker.Http.GetStringAsync("/openapi/v1.json", Stop)).GetProperty("paths");
        await using WebApplication app = App.Hosting.WebHost.Build(
            new ConfigurationBuilder().AddInMemoryCollection().Build(),
            Storage.Dialects.SqlDialect.Sqlite(worker.DataFolder),
            null
        );
        var routes = ((IEndpointRouteBuilder)app)
            .DataSources.SelectMany(source => source.Endpoints)
            .OfType<RouteEndpoint>()
            .Where(route => route.RoutePattern.RawText!.StartsWith("/api", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(routes);
        Assert.All(routes, route =>
            Assert.NotEmpty(
                paths
                    .GetProperty(
                        System.Text.RegularExpressions.Regex.Replace(route.RoutePattern.RawText!, ":\\w+|/$", "")
                    )
                    .GetProperty(
                        route.Metadata.GetRequiredMetadata<HttpMethodMetadata>().HttpMethods[0].ToLowerInvariant()
                    )
                    .Text("summary")
            )
        );
    }

    [Fact]
    public void Every_setting_is_documented() =>
        Assert.All(
            new[]
            {
                typeof(Worker.PipelineOptions),
                typeof(Fleet.Histories.HistoryOptions),
                typeof(Fleet.Drift.DriftOptions),
                typeof(Worker.Publishing.WebhookOptions),
                typeof(App.Api.AccessOptions),
            }
                .SelectMany(type => type.GetProperties())
                .Where(setting => setting.CanWrite),
            setting =>
                Assert.Matches($"[`:]{setting.Name}[`:]", File.ReadAllText(Repository.PathOf("docs/settings.md")))
        );

    private static JsonElement Document(string name) =>
        JsonElement.Parse(File.ReadAllText(Repository.PathOf($"docs/schemas/{name}")));

    private static JsonSchema Schema(string name) => JsonSchema.Build(Document(name));

    private static IEnumerable<string> Fields(Type type) =>
        type.GetProperties().Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name)).Order();

    private static IEnumerable<string> Names(JsonElement schema) =>
        schema.GetProperty("properties").EnumerateObject().Select(property => property.Name).Order();
}
