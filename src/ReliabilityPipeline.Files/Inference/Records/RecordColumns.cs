using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// A table of records and the profiles of its columns enter, and the column of each field leaves: by the user's
/// mapping, then by headings whose values bear them out, then by values alone.
/// </summary>
/// <param name="isWanted">Whether a column may feed a field that the mapping does not name.</param>
internal sealed class RecordColumns(
    Table table,
    List<ColumnProfile> profiles,
    RecordMapping mapping,
    string? givenType,
    Func<string, bool> isWanted
)
{
    private readonly ColumnBinding _mapped = new(table, Vocabulary.Records, mapping, isWanted: _ => false);
    private readonly HashSet<int> _setAside = [.. MappedRows.ColumnsSetAside(table, mapping)];
    private readonly List<HeadingMeaning?> _meanings = profiles.ConvertAll(one => Vocabulary.Records.Find(one.Heading));

    public Table Table => table;
    public RecordMapping Mapping => mapping;
    public List<ColumnProfile> Profiles => profiles;
    public string? GivenType => givenType;
    public Dictionary<string, FieldSource> Sources => _mapped.Sources;

    /// <summary>The columns whose words say what their rows mean.</summary>
    public List<MarkColumn> Marks { get; } = [];

    /// <summary>Of a table of claims. It is one of the marks too.</summary>
    public CausalColumn? Causal { get; set; }

    public bool HasEvent => Has("event") || Has("censored");

    /// <summary>The columns that have no use so far.</summary>
    public IEnumerable<ColumnProfile> Free =>
        Profiles.Where(column => !_setAside.Contains(column.Column) && !IsBound(column));

    /// <summary>Whether the user's mapping feeds the field.</summary>
    public bool IsMapped(string field) =>
        mapping.Set.ContainsKey(field) || mapping.Columns.GetValueOrDefault(field) is { Length: > 0 };

    public bool Has(string field) => Sources.ContainsKey(field);

    public bool HasAny(params string[] fields) => fields.Any(Has);

    public bool HasAnyUnder(string prefix) =>
        Sources.Keys.Any(field => field.StartsWith(prefix, StringComparison.Ordinal));

    /// <summary>Null if the field has no source, or a constant.</summary>
    public ColumnProfile? ColumnOf(string field) =>
        _mapped.ColumnSource(field) is { } source ? Profiles[source.Column] : null;

    public string? Constant(string field) => Sources.GetValueOrDefault(field)?.Constant?.ToString();

    public string? FieldByHeading(ColumnProfile column) => _meanings[column.Column]?.Field;

    /// <summary>Whether any heading is about one of these topics.</summary>
    public bool Mentions(params string[] topics) =>
        Profiles.Exists(column => !_setAside.Contains(column.Column) && column.Words.Is(topics));

    /// <summary>Gives a field's column to another field.</summary>
    public void Move(string field, string to)
    {
        if (!Has(to) && Sources.Remove(field, out var source))
        {
            Sources[to] = source;
        }
    }

    /// <summary>Whether the heading of a quantity says that the spares were used.</summary>
    public static bool SaysIssued(ColumnProfile column) =>
        column.Words.Written.Intersect(Lexicon.Words("quantities", "count")).Any();

    public bool MayBind(string field) => !Has(field) && !_mapped.IsLeftOut(field) && isWanted(field);

    public void Bind(string field, ColumnProfile? column)
    {
        if (column is not null && MayBind(field))
        {
            Sources[field] = new FieldSource(column.Column);
        }
    }

    /// <summary>Binds the best of equally well headed columns, if there are any.</summary>
    public void BindBest(string field, IEnumerable<ColumnProfile> columns)
    {
        if (MayBind(field) && columns.ToList() is [var first, ..] rivals)
        {
            Bind(field, ColumnChoice.Among(table, field, rivals, IsLooselyHeaded(first)));
        }
    }

    /// <summary>Whether its heading is none of the field's usual names.</summary>
    public bool IsLooselyHeaded(ColumnProfile column) => RankOf(column) >= HeadingMeaning.LooseRank;

    /// <summary>All but the columns of statuses, whose meaning hangs on the type of record.</summary>
    public void BindAll()
    {
        BindByHeading();
        BindBest("leadTimeDays", Free.Where(IsSomeLeadTime));
        Move("spn", to: "code");

        Move("replaces", to: Has("replacedBy") ? "component" : "replaces");
        BindPartByValue();
        new DateColumns(this).Bind();
        BindLedgerSides();

        // With nothing that happened, a cost is the part's.
        if (!HasAny("vehicle", "at", "count", "onHand"))
        {
            Move("cost", to: "unitCost");
        }

        if (table.File.Options.Component is { } component)
        {
            Sources.TryAdd("component", FieldSource.Of(component));
        }
    }

    /// <summary>Such as "Average lead time", but not "Lead time demand".</summary>
    private static bool IsSomeLeadTime(ColumnProfile column) =>
        column.Words.Joined.Contains("leadtime", StringComparison.Ordinal)
        && column.Words.Subject.All(word => HeadingWords.IsOf(word, "kind of lead time"))
        && column.HoldsNumbers;

    /// <summary>A store credits what it issues, and the workshop's account is debited with it.</summary>
    private void BindLedgerSides()
    {
        var isSide = (ColumnProfile one) => one.Words.Is("ledger side") && one.Words.IsOnly("ledger side", "quantity");
        var sides = Free.Where(column => isSide(column) && column.HoldsNumbers).ToList();
        if (sides.Count > 1 && Has("at") && !Has("vehicle") && MayBind("count"))
        {
            var answers = sides.Select(side => side.As("count", $"{side.Name} counts the spares that were used"));
            throw table.File.Ask(
                $"the columns {sides[0].Name} and {sides[1].Name} may count what left the store and what came in",
                answers.Append(Answer.Ignore(sides[0].Heading, "neither does"))
            );
        }

        Bind("received", ColumnOf("count") is { } issued && isSide(issued) ? sides.FirstOrDefault() : null);
    }

    private bool IsBound(ColumnProfile column) =>
        Sources.Values.Any(source => source.Column == column.Column) || Marks.Exists(mark => mark.Profile == column);

    private void BindByHeading()
    {
        var namesVehicles =
            Has("vehicle")
            || Profiles.Exists(column => FieldByHeading(column) == "vehicle" && Suits(column, isOfVehicles: true));
        var isOfVehicles = namesVehicles && GivenType != LifetimeRecord.TypeName;

        // A column that picks the rows may feed a field too.
        var conditions = mapping.When.Keys.Select(heading => Profiles[ColumnBinding.ColumnNamed(table, heading)]);
        var available = Free.Union(conditions.Where(column => !IsBound(column)));
        var candidates = available.Where(column => Suits(column, isOfVehicles));
        foreach (var rivals in candidates.GroupBy(column => FieldByHeading(column)!).ToList())
        {
            // Beside "Qty issued", a plain quantity is what was asked for.
            var best = rivals.GroupBy(column => rivals.Key == "count" && SaysIssued(column) ? -1 : RankOf(column));
            BindBest(rivals.Key, best.MinBy(ofRank => ofRank.Key)!);
        }
    }

    private bool Suits(ColumnProfile column, bool isOfVehicles) =>
        _meanings[column.Column] is { } meaning
        && ColumnChoice.Suits(column, meaning, isOfVehicles)
        && !Profiles.Exists(other => FieldByHeading(other) == "component" && CausalColumn.PointsInto(column, other));

    private int RankOf(ColumnProfile column) => _meanings[column.Column]?.Rank ?? HeadingMeaning.LooseRank;

    /// <summary>Without this, the claims for every part in a column of parts could count as the component's.</summary>
    private void BindPartByValue()
    {
        if (table.File.Options.Component is not { } component || IsMapped("component"))
        {
            return;
        }

        var headed = ColumnOf("component");
        var doubtful = headed?.Holds(component) is false && IsLooselyHeaded(headed) ? headed : null;
        if (doubtful is not null)
        {
            Sources.Remove("component");
        }

        Bind("component", Free.FirstOrDefault(column => column.Holds(component)));
        // An item's number on a form counts 1, 2, 3.
        if (doubtful?.Samples.Index().Any(value => value.Item != $"{value.Index + 1}") is true && !Has("component"))
        {
            throw table.File.Ask(
                $"column {doubtful.Name} may name parts, but none of them is {Names.Quote(component)}",
                doubtful.As("component", "it names the parts"),
                Answer.Ignore(doubtful.Heading, "every row is of that part")
            );
        }
    }

    /// <summary>Null unless the name of the file or sheet speaks for just one of the types.</summary>
    public string? TypeByFileName(params string[] types)
    {
        if (Fields.TypesNamedBy(table.File.ShortName).Intersect(types).ToList() is not [var type])
        {
            return null;
        }

        table.File.Warn($"only its name says that it holds {type} records; if it does not, give --map type:=TYPE");
        return type;
    }
}
