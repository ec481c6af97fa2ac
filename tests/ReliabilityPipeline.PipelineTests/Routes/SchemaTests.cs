using System.Text;
using System.Text.RegularExpressions;
using Json.Schema;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>Holds docs/schemas, the OpenAPI document and docs/reference/settings.md to the code.</summary>
public sealed class SchemaTests
{
    /// <summary>Takes the place of a removed field, so that the commas stay right.</summary>
    private const string Filler = "\"x-other\":1";

    private static readonly string[] Samples = File.ReadAllLines(
        Repository.PathOf("tests/Fixtures/format-1/records.jsonl")
    );

    [Fact]
    public void The_record_schema_names_every_field_of_every_type()
    {
        string[] commonFields = ["type", "id", "revision"];
        string[] diagramShorthands = ["series", "parallel", "kOutOfN"];

        var schema = Document("record.schema.json");

        Assert.Equal(RecordParser.Types, schema.Items("properties", "type", "enum").Select(type => type.GetString()));
        Assert.All(RecordParser.Types, type =>
        {
            var inCode = FieldsOfRecord(type).Except(commonFields);
            var inSchema = PropertyNames(schema.At("$defs", type)).Except(diagramShorthands);
            Assert.Equal(inCode, inSchema);
        });
    }

    [Fact]
    public void The_record_schema_and_the_parser_agree_on_samples_with_any_one_field_removed_or_spoilt()
    {
        var schema = Schema("record.schema.json");
        var variants = Samples.SelectMany(WithOneFieldRemovedOrSpoilt);
        var records = Samples
            .Concat(variants)
            .Where(text => !LacksTheFieldBefore("upper", text) && !LacksTheFieldBefore("void", text));

        Assert.All(records, text =>
        {
            var parserAccepts = RecordParser.Parse(Encoding.UTF8.GetBytes(text)).Record is not null;
            var schemaAccepts = schema.Evaluate(JsonElement.Parse(text)).IsValid;

            Assert.Equal(parserAccepts, schemaAccepts);
        });
    }

    [Fact]
    public void AsyncApi_names_the_exchanges_and_every_kind_of_alert()
    {
        var kindsInCode = typeof(AlertKinds).GetFields().Select(kind => (string?)kind.GetValue(null));

        var exchanges = Channels().Select(channel => channel.At("bindings", "amqp", "exchange").Text("name"));
        var alertSchema = Document(EventSchemaFiles()[Topology.AlertRaised]);

        Assert.Equal([Topology.RecordsExchange, Topology.EventsExchange], exchanges.Distinct());
        Assert.Equal(kindsInCode, alertSchema.Items("properties", "kind", "enum").Select(kind => kind.GetString()));
    }

    [Fact]
    public async Task Real_events_match_the_schemas_that_asyncapi_gives_their_routing_keys()
    {
        var schemaFiles = EventSchemaFiles();
        var owed = Make.Stock("pump", "2024-01-01", onHand: -5) with { Id = "s1", Revision = 2, Depot = "north" };
        var restocked = owed with { Revision = 3, OnHand = 50 };
        await using var worker = await EmbeddedAsync();

        // Spares that are owed raise an alert, and the next count clears it.
        await worker.SendAsync([.. Samples, Text(owed)]);
        using var placing = await worker.Http.PostAsync("/api/v1/plan/place?set=pump=3", content: null, Stop);
        placing.EnsureSuccessStatusCode();
        await worker.SendAsync(restocked);

        var events = await worker.ItemsAsync("events");
        Assert.Equal(schemaFiles.Keys.Order(), events.Select(sent => sent.Text("routingKey")).Distinct().Order());
        Assert.All(events, sent =>
        {
            var file = schemaFiles[sent.Text("routingKey")];
            var body = sent.Fields()[^1].Value;
            Assert.True(Schema(file).Evaluate(body).IsValid);
            Assert.Equal(PropertyNames(Document(file)), body.Fields().Select(field => field.Name).Order());
        });
    }

    [Fact]
    public async Task OpenApi_describes_every_route()
    {
        await using var worker = await EmbeddedAsync();
        var noSettings = new ConfigurationBuilder().AddInMemoryCollection().Build();
        await using var app = App.Hosting.WebHost.Build(
            CommandInProcess.SilentShell(),
            noSettings,
            SqlDialect.Sqlite(worker.DataFolder),
            null
        );
        var routes = ApiRoutes(app);

        var document = JsonElement.Parse(await worker.Http.GetStringAsync("/openapi/v1.json", Stop));

        Assert.NotEmpty(routes);
        Assert.All(routes, route =>
        {
            // OpenAPI leaves out constraints, as in {id:guid}, and a final slash.
            var path = Regex.Replace(route.RoutePattern.RawText!, @":\w+|/$", "");
            var method = route.Metadata.GetRequiredMetadata<HttpMethodMetadata>().HttpMethods[0].ToLowerInvariant();
            Assert.NotEmpty(document.At("paths", path, method).Text("summary"));
        });
    }

    [Fact]
    public void Every_setting_is_documented()
    {
        Type[] options =
        [
            typeof(PipelineOptions),
            typeof(HistoryOptions),
            typeof(Fleet.Drift.DriftOptions),
            typeof(WebhookOptions),
            typeof(App.Access.AccessOptions),
            typeof(App.Access.OidcOptions),
        ];
        var settings = options.SelectMany(type => type.GetProperties()).Where(setting => setting.CanWrite);

        var page = Repository.ReadText("docs/reference/settings.md") + Repository.ReadText("docs/reference/access.md");

        Assert.All(settings, setting => Assert.Matches($"[`:_]{setting.Name}[`:]", page));
    }

    private static JsonElement Document(string name) => JsonElement.Parse(Repository.ReadText($"docs/schemas/{name}"));

    private static JsonSchema Schema(string name) => JsonSchema.Build(Document(name));

    private static IEnumerable<string> PropertyNames(JsonElement schema) =>
        schema.Fields("properties").Select(property => property.Name).Order();

    private static IEnumerable<string> FieldsOfRecord(string type)
    {
        var contracts = typeof(FieldRecord).Assembly.GetTypes();
        var record = contracts.Single(contract =>
            contract.Name.Equals($"{type.Replace("-", "")}Record", StringComparison.OrdinalIgnoreCase)
        );
        return record.GetProperties().Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name)).Order();
    }

    private static IEnumerable<string> WithOneFieldRemovedOrSpoilt(string sample)
    {
        foreach (var field in JsonElement.Parse(sample).Fields())
        {
            var original = $"\"{field.Name}\":{field.Value.GetRawText()}";
            var spoilt = $"\"{field.Name}\":[[-1]]";
            yield return sample.Replace(original, Filler, StringComparison.Ordinal);
            yield return sample.Replace(original, spoilt, StringComparison.Ordinal);
        }
    }

    private static bool LacksTheFieldBefore(string field, string variant) =>
        variant.Contains($"{Filler},\"{field}\"", StringComparison.Ordinal);

    /// <summary>The first carries records, and each of the others one kind of event.</summary>
    private static IEnumerable<JsonElement> Channels() =>
        Document("asyncapi.json").Fields("channels").Select(channel => channel.Value);

    /// <summary>By routing key.</summary>
    private static Dictionary<string, string> EventSchemaFiles() =>
        Channels()
            .Skip(1)
            .ToDictionary(
                channel => channel.Text("address"),
                channel => channel.At("messages", "body", "payload").Text("$ref")
            );

    private static List<RouteEndpoint> ApiRoutes(IEndpointRouteBuilder app)
    {
        var routes = app.DataSources.SelectMany(source => source.Endpoints).OfType<RouteEndpoint>();
        return [.. routes.Where(route => route.RoutePattern.RawText!.StartsWith("/api", StringComparison.Ordinal))];
    }
}
