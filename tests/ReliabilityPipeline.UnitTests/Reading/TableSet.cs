using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Tables that are read together, as one command reads them.</summary>
internal sealed class TableSet
{
    private readonly List<InputFile> _files = [];

    public string? Component { get; init; }

    public string? Scale { get; init; }

    /// <summary>As given to <c>--map</c>.</summary>
    public string[] Map { get; init; } = [];

    /// <summary>That of every table, in place of their numbers.</summary>
    public string? FileName { get; init; }

    public bool KeepsRetractions { get; init; }

    /// <summary>The values of the answers that are offered.</summary>
    public IEnumerable<string> Answers =>
        _files.SelectMany(file => file.Questions).SelectMany(question => question.Answers, (_, answer) => answer.Value);

    public FieldRecord[] Stored { get; init; } = [];

    public IEnumerable<string> Warnings => _files.SelectMany(file => file.Warnings);

    public IReadOnlyList<TableReading> Tables => [.. _files.SelectMany(file => file.Tables)];

    public IReadOnlyList<string> UndeclaredParts { get; private set; } = [];

    /// <summary>A record in a few words, such as "warranty A pump 2024-03-25 km=900".</summary>
    public static string Brief(FieldRecord record)
    {
        var counters = (record as VehicleEventRecord)?.Counters?.Select(pair => $"{pair.Key}={pair.Value:0.###}") ?? [];
        var details = record switch
        {
            WarrantyRecord claim => $"{claim.Vehicle} {claim.Component} {claim.At:yyyy-MM-dd}",
            DiagnosticRecord code => $"{code.Vehicle} {code.Code} {code.At:yyyy-MM-dd}",
            UsageRecord reading => $"{reading.Vehicle} {reading.At:yyyy-MM-dd}",
            VehicleRecord vehicle => $"{vehicle.Vehicle} {vehicle.InServiceAt:yyyy-MM-dd}",
            IssueRecord issue => $"{issue.Component} {issue.At:yyyy-MM-dd} {issue.Quantity}",
            ReceiptRecord receipt => $"{receipt.Component} {receipt.At:yyyy-MM-dd} {receipt.Quantity}",
            OrderRecord order => $"{order.Component} {order.At:yyyy-MM-dd} {order.Quantity}",
            TransferRecord move => $"{move.Component} {move.At:yyyy-MM-dd} {move.Quantity} {move.From}>{move.To}",
            StockRecord count => $"{count.Component} {count.At:yyyy-MM-dd} {count.OnHand}",
            _ => "",
        };
        return string.Join(' ', [record.Type, details, .. counters]);
    }

    /// <summary>The tables are the files 1.csv, 2.csv and so on. Retractions are left out.</summary>
    public List<FieldRecord> Read(params string[] tables)
    {
        var set = new FileSet(tables.Length, Today) { Scale = Scale, Component = Component };
        set.Know(Stored);
        var options = new ReadOptions { Component = Component, Records = RecordMapping.ParseByFile(Map) };
        foreach (var (place, table) in tables.Index())
        {
            _files.Add(
                new InputFile(FileName ?? $"{place + 1}.csv", new MemoryStream(Encoding.UTF8.GetBytes(table)), options)
            );
        }

        var understood = _files.ConvertAll(file => RecordFile.Read(file, set));
        var records = _files.Zip(understood, RecordFile.ReadAll).SelectMany(all => all).ToList();
        UndeclaredParts = set.Parts.Undeclared;
        return records.FindAll(record => KeepsRetractions || record is not Retraction);
    }

    public string Briefs(params string[] tables) => string.Join("; ", Read(tables).Select(Brief));
}
