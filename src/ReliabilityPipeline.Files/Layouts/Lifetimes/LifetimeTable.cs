using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Lifetimes;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts.Lifetimes;

/// <summary>
/// A table with a time and an event, or two bounds, on each row enters, and the lives that one mapping finds in it
/// leave.
/// </summary>
internal sealed class LifetimeTable
{
    private readonly Table _table;
    private readonly LifeColumns _columns;
    private readonly int? _modeColumn;
    private readonly int? _groupColumn;
    private readonly int? _componentColumn;
    private readonly List<int> _reserved;
    private readonly CovariateReader[] _covariates;
    private readonly HashSet<string> _componentsSeen = [];
    private readonly FirstSpellings _groups = new();
    private readonly FirstSpellings _modes = new();

    public LifetimeTable(Table whole, RecordMapping mapping, LifetimeChoices choices)
    {
        var binding = new ColumnBinding(whole, Vocabulary.Lifetimes, mapping);
        _modeColumn = ColumnNamed(choices.Mode);
        _groupColumn = ColumnNamed(choices.Group);
        _componentColumn = binding.ColumnSource("component")?.Column;

        var translating = WithChosenWords(mapping, choices, binding);
        _table = MappedRows.Of(whole, translating, field => ColumnOf(field, binding));

        _covariates = choices.Covariates;
        int?[] ofCovariates = [.. _covariates.Select(covariate => ColumnNamed(covariate.Heading))];
        ReleaseGuesses(binding, mapping, ofCovariates);

        int?[] chosen = [_modeColumn, _groupColumn, .. ofCovariates];
        _reserved = [.. chosen.OfType<int>(), .. MappedRows.ColumnsSetAside(whole, mapping)];
        _columns = LifeColumns.Of(_table, binding, mapping, _reserved);
        RefuseSurvivorsAmongModes();
        ColumnBinding.Describe(_table, "lifetime", _columns.Sources);

        int? ColumnNamed(string? heading) => heading is null ? null : ColumnBinding.ColumnNamed(whole, heading);
    }

    /// <summary>Such as <c>time from 'Hours'</c>.</summary>
    public IEnumerable<string> Feeds()
    {
        var feeds = _columns.Sources.Where(feed => feed.Value.Column >= 0).ToList();
        feeds.AddRange(_columns.Survivors is var (field, source) ? [new($"survivors' {field}", source)] : []);
        return feeds.Select(feed => $"{feed.Key} from {_columns.All[feed.Value.Column].Name}");
    }

    /// <summary>Whether anything could have told a survivor from a failure.</summary>
    public bool TellsSurvivors => _columns.HasEvents || _columns.Has("upper") || _columns.Survivors is not null;

    public bool Uses(int column) => _columns.IsUsed(column) || _reserved.Contains(column);

    public void AddTo(List<LifeWithGroup> rows)
    {
        var conventions = new Conventions(_table);
        var readers = LifeReader.AllOf(_columns, conventions);
        var covariates = Array.ConvertAll(_covariates, covariate => covariate.On(_table, conventions));
        var wanted = _table.File.Options.Component;
        var earlierRows = rows.Count;
        var earlierValues = Array.ConvertAll(_covariates, covariate => covariate.Count);

        // Growing a list of a million rows would take longer than fitting them.
        rows.EnsureCapacity(wanted is null ? earlierRows + _table.LikelyRows : 0);
        conventions.ReadEach(Read, Forget);

        void Read(Row row)
        {
            if (IsOf(wanted, row))
            {
                Add(row, readers, covariates, rows);
            }
        }

        void Forget()
        {
            rows.RemoveRange(earlierRows, rows.Count - earlierRows);
            foreach (var (covariate, count) in _covariates.Zip(earlierValues))
            {
                covariate.KeepFirst(count);
            }
        }

        if (rows.Count > earlierRows && _componentsSeen.Count > 1 && _groupColumn is null)
        {
            _table.File.Warn(
                $"{_componentsSeen.Count} components are fitted as one; "
                    + "choose one with --component, or compare them with --by component"
            );
        }
    }

    /// <summary>A covariate may have a heading such as "quantity" or "hours", which is then not a field's.</summary>
    private static void ReleaseGuesses(ColumnBinding binding, RecordMapping mapping, int?[] covariateColumns)
    {
        foreach (var (field, source) in binding.Sources.ToList())
        {
            if (covariateColumns.Contains(source.Column) && !mapping.Columns.ContainsKey(field))
            {
                binding.Sources.Remove(field);
            }
        }
    }

    private static int? ColumnOf(string name, ColumnBinding binding) =>
        binding.ColumnSource(Vocabulary.Lifetimes.FindUsual(name)?.Field ?? name)?.Column;

    /// <summary>The words that were named mean one state, and all others mean the other.</summary>
    private static RecordMapping WithChosenWords(RecordMapping mapping, LifetimeChoices choices, ColumnBinding binding)
    {
        var words = new Dictionary<string, string>();
        Translate(choices.FailedWords, to: "failed", othersTo: "survived");
        Translate(choices.SurvivedWords, to: "survived", othersTo: "failed");
        if (choices is { FailedWords.Count: > 0, SurvivedWords.Count: > 0 })
        {
            words.Remove(MappedRows.AnyOther);
        }

        var field = binding.Has("censored") ? "censored" : "event";
        var values = new Dictionary<string, Dictionary<string, string>>(mapping.Values) { [field] = words };
        return words.Count == 0 ? mapping : mapping with { Values = values };

        void Translate(IReadOnlyList<string> named, string to, string othersTo)
        {
            foreach (var word in named)
            {
                words[word] = to;
                words[MappedRows.AnyOther] = othersTo;
            }
        }
    }

    private static string Text(Row row, int? column) => column is null ? "" : row[column.Value].Text ?? "";

    /// <summary>A column that is chosen for the causes or the groups may be the only one to tell survivors.</summary>
    private void RefuseSurvivorsAmongModes()
    {
        int?[] chosen = [_modeColumn, _groupColumn];
        foreach (var column in TellsSurvivors ? [] : chosen.OfType<int>().Select(index => _columns.All[index]))
        {
            var hasNoCause = column.Column == _modeColumn && column.HasGaps;
            if (hasNoCause || column.Values.Any(value => value.Length > 1 && LifeStates.IsHintedBy(value)))
            {
                throw StateColumns.Doubt(_columns, column);
            }
        }
    }

    private bool IsOf(string? wanted, Row row)
    {
        if (_componentColumn is null)
        {
            return true;
        }

        var component = Text(row, _componentColumn);
        var isWanted = wanted is null || NameKeys.TwinKey(component) == NameKeys.TwinKey(wanted);
        if (isWanted)
        {
            _componentsSeen.Add(component);
        }

        return isWanted;
    }

    private void Add(Row row, LifeReader[] readers, Action<Row>[] covariates, List<LifeWithGroup> rows)
    {
        foreach (var reader in readers)
        {
            if (reader.IsIn(row))
            {
                var life = reader.Read(row);
                var mode = life.IsSurvivor ? "" : Text(row, _modeColumn);
                var withMode = mode == "" ? life : life with { Mode = _modes.Of(mode) };
                rows.Add(new LifeWithGroup(withMode, _groups.Of(Text(row, _groupColumn))) { Line = row.Line });
                AddCovariates(row, life, covariates);
            }
        }
    }

    /// <summary>A unit that was dead on arrival leaves the sample, so its covariates must not enter it.</summary>
    private static void AddCovariates(Row row, Lifetime life, Action<Row>[] covariates)
    {
        foreach (var take in life.Upper == 0 ? [] : covariates)
        {
            take(row);
        }
    }
}
