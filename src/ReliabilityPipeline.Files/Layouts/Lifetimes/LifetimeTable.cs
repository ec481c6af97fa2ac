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

        // A covariate may have a heading such as "quantity" or "hours", which is then not a field's.
        var guesses = binding.Sources.Where(pair => ofCovariates.Contains(pair.Value.Column)).Select(pair => pair.Key);
        guesses.Except(mapping.Columns.Keys).ToList().ForEach(field => binding.Sources.Remove(field));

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
            if (_componentColumn is not null)
            {
                var component = Text(row, _componentColumn);
                if (wanted is not null && NameKeys.TwinKey(component) != NameKeys.TwinKey(wanted))
                {
                    return;
                }

                _componentsSeen.Add(component);
            }

            foreach (var reader in readers)
            {
                if (reader.IsIn(row))
                {
                    Add(row, reader.Read(row));
                }
            }
        }

        void Add(Row row, Lifetime life)
        {
            var mode = life.IsSurvivor ? "" : Text(row, _modeColumn);
            var withMode = mode == "" ? life : life with { Mode = _modes.Of(mode) };
            rows.Add(new LifeWithGroup(withMode, _groups.Of(Text(row, _groupColumn))) { Line = row.Line });

            // A unit that was dead on arrival leaves the sample, so its covariates must not enter it.
            foreach (var take in life.Upper == 0 ? [] : covariates)
            {
                take(row);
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

    private static int? ColumnOf(string name, ColumnBinding binding) =>
        binding.ColumnSource(Vocabulary.Lifetimes.FindUsual(name)?.Field ?? name)?.Column;

    /// <summary>The words that were named mean one state, and all others mean the other.</summary>
    private static RecordMapping WithChosenWords(RecordMapping mapping, LifetimeChoices choices, ColumnBinding binding)
    {
        var words = choices.FailedWords.Distinct().ToDictionary(word => word, _ => "failed");
        choices.SurvivedWords.ToList().ForEach(word => words[word] = "survived");
        if (choices is { FailedWords: [], SurvivedWords: not [] } or { FailedWords: not [], SurvivedWords: [] })
        {
            words[MappedRows.AnyOther] = choices.FailedWords.Count > 0 ? "survived" : "failed";
        }

        var field = binding.Has("censored") ? "censored" : "event";
        var values = new Dictionary<string, Dictionary<string, string>>(mapping.Values) { [field] = words };
        return words.Count == 0 ? mapping : mapping with { Values = values };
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
}
