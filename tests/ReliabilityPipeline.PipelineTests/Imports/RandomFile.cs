using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.PipelineTests.Imports;

/// <summary>
/// A table of a few vehicles, parts or claims, with one optional column, and what such tables should add up to.
/// </summary>
/// <param name="Cells">By "thing column".</param>
internal sealed record RandomFile(string Text, Dictionary<string, string> Cells)
{
    private static readonly Kind[] Kinds =
    [
        new("vehicle", "VIN,Delivery date", "{0},2023-01-01", ["Depot", "Model"]),
        new("part", "Part,scale", "{0},km", ["Unit cost", "Labour cost"]),
        new("claim", "VIN,Part,Repair date", "{0},pump,2024-01-01", ["Cost", "Part version"]),
    ];

    private static readonly string[] Names = ["A", "B", "C"];

    public static RandomFile Draw(Random random)
    {
        var kind = Kinds[random.Next(Kinds.Length)];
        var column = kind.Optional[random.Next(kind.Optional.Length)];

        var lines = new List<string> { $"{kind.Headings},{column}" };
        var cells = new Dictionary<string, string>();
        foreach (var name in Names.OrderBy(_ => random.Next()).Take(random.Next(1, Names.Length + 1)))
        {
            var value = $"{random.Next(1, 3)}";
            lines.Add($"{string.Format(null, kind.Row, name)},{value}");
            cells[$"{kind.Thing} {name} {column}"] = value;
        }

        return new RandomFile(string.Join('\n', lines), cells);
    }

    /// <param name="files">Oldest first.</param>
    public static IEnumerable<string> Expected(IEnumerable<RandomFile> files) =>
        files
            .SelectMany(file => file.Cells)
            .GroupBy(cell => cell.Key)
            .Select(cell => $"{cell.Key}={cell.Last().Value}")
            .Order(StringComparer.Ordinal);

    public static IEnumerable<string> Actual(FleetSnapshot fleet, IEnumerable<WarrantyRecord> claims)
    {
        var vehicles = fleet.Vehicles.Select(vehicle => vehicle.History.Declaration!);
        string[][] things =
        [
            .. vehicles.Select(one =>
                new[] { $"vehicle {one.Vehicle} Depot={one.Depot}", $"vehicle {one.Vehicle} Model={one.Model}" }
            ),
            .. fleet.Components.Values.Select(one =>
                new[]
                {
                    $"part {one.Component} Unit cost={one.UnitCost}",
                    $"part {one.Component} Labour cost={one.LabourCost}",
                }
            ),
            .. claims.Select(one =>
                new[] { $"claim {one.Vehicle} Cost={one.Cost}", $"claim {one.Vehicle} Part version={one.PartVersion}" }
            ),
        ];
        return things.SelectMany(cells => cells).Where(cell => !cell.EndsWith('=')).Order(StringComparer.Ordinal);
    }

    private sealed record Kind(string Thing, string Headings, string Row, string[] Optional);
}
