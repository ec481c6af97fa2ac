using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>
/// Decides which column of a table of records feeds which field: by the user's mapping, then by headings whose values
/// bear them out, then by values alone.
/// </summary>
internal sealed class RecordColumns
{
    /// <summary>A column headed "Number" that goes higher numbers the claims, and does not count their parts.</summary>
    private const double MostPartsUnderVagueHeading = 20;

    /// <summary>A wrong choice for one of these changes the result.</summary>
    private static readonly string[] Decisive = ["vehicle", "component", "count", "onHand", "leadTimeDays"];

    private static readonly string[] UnitsOfIssue =
    [
        "ea",
        "each",
        "pc",
        "pcs",
        "pce",
        "st",
        "stk",
        "set",
        "kit",
        "l",
        "kg",
    ];

    private readonly Table _table;
    private readonly RecordMapping _mapping;
    private readonly ColumnBinding _mapped;
    private readonly Func<string, bool> _isWanted;
    private readonly HashSet<int> _setAside;
    private readonly List<Meaning?> _meanings;

    /// <param name="isWanted">Whether a column may feed a field that the mapping does not name.</param>
    public RecordColumns(
        Table table,
        List<ColumnProfile> profiles,
        RecordMapping mapping,
        string? givenType,
        Func<string, bool> isWanted
    )
    {
        _table = table;
        _mapping = mapping;
        _isWanted = isWanted;
        _meanings = profiles.ConvertAll(column => RecordHeadings.Find(column.Heading));
        Profiles = profiles;
        GivenType = givenType;

        _mapped = new ColumnBinding(table, Vocabulary.Records, mapping, isWanted: _ => false);
        _setAside =
        [
            .. mapping.Ignore.Concat(mapping.When.Keys).Select(heading => ColumnBinding.ColumnNamed(table, heading)),
        ];
        BindMappedCancellation(mapping);
        MappedFields = [.. Sources.Keys];
        Conditions = [.. mapping.When.Keys.Select(heading => ColumnBinding.ColumnNamed(table, heading))];
    }

    public List<ColumnProfile> Profiles { get; }

    public string? GivenType { get; }

    public Dictionary<string, Source> Sources => _mapped.Sources;

    public List<Cancellation> Cancellations { get; } = [];

    /// <summary>The fields that the user's mapping feeds.</summary>
    public HashSet<string> MappedFields { get; }

    public bool HasEvent => Has("event") || Has(Vocabulary.Censored);

    /// <summary>The columns that have no use so far.</summary>
    public IEnumerable<ColumnProfile> Free =>
        Profiles.Where(column => !_setAside.Contains(column.Column) && !IsBound(column));

    /// <summary>A column that picks the rows may feed a field too.</summary>
    private HashSet<int> Conditions { get; }

    public bool Has(string field) => Sources.ContainsKey(field);

    public bool HasAnyUnder(string prefix) =>
        Sources.Keys.Any(field => field.StartsWith(prefix, StringComparison.Ordinal));

    /// <summary>Null if the field has no source, or a constant.</summary>
    public ColumnProfile? ColumnOf(string field) =>
        _mapped.ColumnSource(field) is { } source ? Profiles[source.Column] : null;

    public string? FieldByHeading(ColumnProfile column) => _meanings[column.Column]?.Field;

    /// <summary>The mapping's translations of a field's words; null if it has none.</summary>
    public Dictionary<string, string>? WordsFor(string field) => _mapping.Values.GetValueOrDefault(field);

    public bool MayBind(string field) => !Has(field) && !_mapped.IsLeftOut(field) && _isWanted(field);

    public void Bind(string field, ColumnProfile? column)
    {
        if (column is not null && MayBind(field))
        {
            Sources[field] = new Source(column.Column);
        }
    }

    /// <summary>All but the columns of statuses, whose meaning hangs on the type of record.</summary>
    public void BindAll()
    {
        BindByHeading();
        BindPartByValue();
        BindDates();

        if (_table.File.Options.Component is { } component)
        {
            Sources.TryAdd("component", Source.Of(component));
        }
    }

    private bool IsBound(ColumnProfile column) =>
        Sources.Values.Any(source => source.Column == column.Column)
        || Cancellations.Exists(cancellation => cancellation.Column == column.Column);

    /// <summary>From <c>cancelled=Status</c> or <c>cancelled=Status:C,D</c>.</summary>
    private void BindMappedCancellation(RecordMapping mapping)
    {
        if (mapping.Columns.GetValueOrDefault(Vocabulary.Cancelled) is not { Length: > 0 } given)
        {
            return;
        }

        var heading = ColumnExpression.HeadingBeforeValues(given, _table.Header);
        var column = Profiles[ColumnBinding.ColumnNamed(_table, heading)];
        var values = given[heading.Length..]
            .TrimStart(':')
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

        Func<string, bool> isMark =
            values.Length > 0 ? values.ToHashSet(StringComparer.OrdinalIgnoreCase).Contains
            : StatusColumns.Has(column, Status.Cancelled, Status.Standing)
                ? value => StatusWords.Of(value) == Status.Cancelled
            : value => !StatusWords.IsNo(value);
        Cancellations.Add(new Cancellation(column.Column, isMark));
    }

    private void BindByHeading()
    {
        var namesVehicles =
            Has("vehicle") || Profiles.Exists(column => FieldByHeading(column) == "vehicle" && !IsUnit(column));
        var isOfVehicles = namesVehicles && GivenType != LifetimeRecord.TypeName;
        var candidates = Profiles
            .Where(column =>
                !IsBound(column) && (!_setAside.Contains(column.Column) || Conditions.Contains(column.Column))
            )
            .Where(column => _meanings[column.Column] is { } meaning && Suits(column, meaning, isOfVehicles));

        foreach (var rivals in candidates.GroupBy(column => FieldByHeading(column)!).ToList())
        {
            if (MayBind(rivals.Key))
            {
                var bestRank = rivals.Min(RankOf);
                Bind(rivals.Key, Choose(rivals.Key, [.. rivals.Where(column => RankOf(column) == bestRank)]));
            }
        }
    }

    private int RankOf(ColumnProfile column) => _meanings[column.Column]?.Rank ?? RecordHeadings.FurtherRank;

    /// <summary>Whether the values bear out the heading.</summary>
    private static bool Suits(ColumnProfile column, Meaning meaning, bool isOfVehicles)
    {
        var isOwnName = meaning.Rank == 0;
        var isEmpty = column.Samples.Count == 0;
        return meaning.Field switch
        {
            "type" or "status" or Vocabulary.Cancelled or Vocabulary.Movement => false,
            "time" or "lower" or "upper" or "entry" when isOfVehicles => false,
            "event" or Vocabulary.Censored when isOfVehicles => !StatusColumns.IsStatus(column)
                && (isEmpty || HasEvents(column)),
            "outcome" => isOwnName && (isEmpty || !StatusColumns.Has(column, Status.Cancelled, Status.Standing)),
            "vehicle" => !IsUnit(column),
            "count" when isOfVehicles && column.Words.Joined is "n" or "number" => column.HoldsNumbers
                && column.Magnitudes.Max() <= MostPartsUnderVagueHeading,
            "id" when meaning.Rank >= RecordHeadings.FurtherRank => !column.HoldsDates,
            _ when meaning.Rank >= RecordHeadings.FurtherRank
                    || meaning.Field is "cost" or "onHand" or Vocabulary.OnOrder => Vocabulary.Records.KindOf(
                meaning.Field
            ) != FieldKind.Number
                || column.HoldsNumbers
                || isEmpty,
            _ => true,
        };

        static bool HasEvents(ColumnProfile column) =>
            column.Samples.Any(value => EventColumn.HasFailed(value, meansCensored: false) is not null);
    }

    private static bool IsUnit(ColumnProfile column) =>
        column.Words.Joined == "unit"
        && column.FewValues.Count > 0
        && column.FewValues.All(value =>
            UnitsOfIssue.Contains(Names.Fold(value)) || (value.Length > 1 && HeadingWords.UnitNamed(value) is not null)
        );

    /// <summary>Null where none of equally good rivals is needed.</summary>
    private ColumnProfile? Choose(string field, List<ColumnProfile> rivals)
    {
        if (rivals.Count == 1)
        {
            return rivals[0];
        }

        var isDecisive =
            Decisive.Contains(field)
            || RecordHeadings.IsCounter(field)
            || Vocabulary.Records.KindOf(field) == FieldKind.Time;
        if (Vocabulary.IsEverydayWord(field) || (!isDecisive && RankOf(rivals[0]) >= RecordHeadings.FurtherRank))
        {
            return null;
        }

        if (Preferred(field, rivals) is [var preferred])
        {
            return preferred;
        }

        var areAlike = _table.Rows.All(row => rivals.TrueForAll(rival => row[rival.Column] == row[rivals[0].Column]));
        if (areAlike)
        {
            return rivals[0];
        }

        var headings = string.Join(" and ", rivals.Select(rival => rival.Name));
        throw _table.File.Error($"the columns {headings} could both be '{field}'; choose with --map {field}=COLUMN");
    }

    /// <summary>A part goes by its number before its name, and a claim by its repair before its paperwork.</summary>
    private static List<ColumnProfile> Preferred(string field, List<ColumnProfile> rivals) =>
        field switch
        {
            "component" when rivals.Exists(rival => rival.NamesComponent) => rivals.FindAll(rival =>
                rival.NamesComponent
            ),
            "component" => rivals.FindAll(rival => !rival.Words.HasStem("name description")),
            "at" => rivals.FindAll(rival => DateHeadings.RoleOf(rival.Heading) != DateRole.Claim),
            _ => rivals,
        };

    /// <summary>Without this, the claims for every part in such a column would count as the component's.</summary>
    private void BindPartByValue()
    {
        if (Free.FirstOrDefault(column => column.NamesComponent) is not { } named || MappedFields.Contains("component"))
        {
            return;
        }

        var byHeading = ColumnOf("component");
        if (byHeading is { NamesComponent: false } && RankOf(byHeading) >= RecordHeadings.FurtherRank)
        {
            Sources.Remove("component");
        }

        Bind("component", named);
    }

    private void BindDates()
    {
        var dates = Free.Where(column => column.HoldsDates).ToLookup(column => DateHeadings.RoleOf(column.Heading));
        if (Has("onHand"))
        {
            BindDate(Vocabulary.DueAt, [.. dates[DateRole.Due], .. dates[DateRole.Delivery]]);
            BindDate("at", [.. dates[DateRole.Count]]);
            BindDate("at", [.. dates[DateRole.Unknown].Where(column => !column.Words.HasStem("last order"))]);
            return;
        }

        var roles = Enum.GetValues<DateRole>().Where(role => role <= DateRole.Unknown).ToList();
        var isOfEvents =
            Has("at")
            || ColumnOf("component") is not null
            || roles.Exists(role => role != DateRole.Unknown && dates.Contains(role));
        if (Has("vehicle"))
        {
            BindDate("inServiceAt", [.. dates[DateRole.InService]]);
            BindDate(
                "inServiceAt",
                isOfEvents && GivenType != VehicleRecord.TypeName ? [] : [.. dates[DateRole.Delivery]]
            );
            BindDate("builtAt", isOfEvents && !Has("inServiceAt") ? [] : [.. dates[DateRole.Built]]);
            BindDate("retiredAt", [.. dates[DateRole.Retired]]);
        }

        // In a plain list of vehicles, a date of who knows what is no event.
        var listsVehicles = (Has("inServiceAt") || Has("builtAt")) && ColumnOf("component") is null;
        foreach (var role in roles.Where(role => !listsVehicles || role <= DateRole.Reading))
        {
            BindDate("at", [.. dates[role]]);
        }
    }

    private void BindDate(string field, List<ColumnProfile> rivals)
    {
        if (rivals.Count > 0 && MayBind(field))
        {
            Bind(field, Choose(field, rivals));
        }
    }
}
