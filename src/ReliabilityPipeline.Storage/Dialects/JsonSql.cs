namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>Writes the SQL that reads stored JSON, which the two databases spell differently.</summary>
/// <remarks>Each method takes SQL expressions and gives one. A path is the names of fields, joined by dots.</remarks>
internal abstract class JsonSql
{
    /// <summary>Ends a subquery that must be worked out once a row, and not again for each column that uses it.</summary>
    public abstract string Once { get; }

    public abstract string Parsed(string text);

    /// <summary>The bytes of a message, which may hold anything that JSON allows.</summary>
    public abstract string ParsedMessage(string bytes);

    /// <summary>The object with its names in lower case and without punctuation, as records are read.</summary>
    public abstract string Folded(string json);

    /// <summary>The value as JSON.</summary>
    public abstract string Part(string json, string path);

    public abstract string Text(string json, string path);

    /// <summary>Null for any value that is no number.</summary>
    public abstract string Number(string json, string path);

    public abstract string Time(string json, string path);

    public abstract string TimeOfColumn(string column);

    public abstract string DaysAfter(string time, string days);

    /// <summary>For a FROM clause: a row for each entry of a list, whose JSON is the column <c>value</c>.</summary>
    public abstract string Entries(string json, string path);

    public abstract string FoldedText(string text);

    public string Whole(string json, string path) => $"CAST({Number(json, path)} AS bigint)";
}

/// <summary>JSON in PostgreSQL.</summary>
internal sealed class PostgresJson : JsonSql
{
    private const string Hex = "[0-9a-f]";

    /// <summary>A NUL, or half of a surrogate pair. One of them in any message would fail the whole query.</summary>
    private const string Unstorable =
        $@"\\u(0000|d[89ab]{Hex}{Hex}(?!\\ud[c-f])|(?<!\\ud[89ab]{Hex}{Hex}\\u)d[c-f]{Hex}{Hex})";

    public override string Once => "OFFSET 0";

    public override string Parsed(string text) => $"CAST({text} AS json)";

    public override string ParsedMessage(string bytes) =>
        Parsed($@"regexp_replace(convert_from({bytes}, 'UTF8'), '{Unstorable}', '\\u0020', 'gi')");

    public override string Folded(string json) =>
        $"(SELECT json_object_agg({FoldedText("key")}, value) FROM json_each({IfOfType(json, "object", json)}))";

    public override string Part(string json, string path) => $"json_extract_path({json}, {Steps(path)})";

    public override string Text(string json, string path) => $"json_extract_path_text({json}, {Steps(path)})";

    /// <summary>A number such as 1e-400, which the parser takes for 0, would fail the whole query.</summary>
    public override string Number(string json, string path)
    {
        var text = $"regexp_replace({Text(json, path)}, '.*e-0*([3-9]|[1-9][0-9]+)[0-9][0-9]$', '0', 'i')";
        return $"CAST({IfOfType(Part(json, path), "number", text)} AS double precision)";
    }

    /// <summary>A time with no offset is UTC, whatever the session's zone.</summary>
    public override string Time(string json, string path)
    {
        var text = Text(json, path);
        return $"CASE WHEN {text} ~ ':.*[-+]' THEN CAST({text} AS timestamptz) ELSE CAST({text} AS timestamp) AT TIME ZONE 'UTC' END";
    }

    public override string TimeOfColumn(string column) => column;

    public override string DaysAfter(string time, string days) => $"{time} + {days} * interval '24 hours'";

    public override string Entries(string json, string path) =>
        $"json_array_elements({IfOfType(Part(json, path), "array", Part(json, path))})";

    public override string FoldedText(string text) => $"regexp_replace(lower({text}), '[^[:alnum:]]', '', 'g')";

    private static string Steps(string path) => $"'{path.Replace(".", "', '", StringComparison.Ordinal)}'";

    private static string IfOfType(string json, string type, string value) =>
        $"CASE WHEN json_typeof({json}) = '{type}' THEN {value} END";
}

/// <summary>JSON in SQLite, where a time is text in UTC, to the second.</summary>
internal sealed class SqliteJson : JsonSql
{
    /// <summary>SQLite has no patterns, so these are the marks that a name may be spelt with.</summary>
    private const string Punctuation = "_-. /";

    public override string Once => "LIMIT -1 OFFSET 0";

    public override string Parsed(string text) => text;

    public override string ParsedMessage(string bytes) => $"CAST({bytes} AS text)";

    public override string Folded(string json) =>
        $"(SELECT json_group_object({FoldedText("key")}, value) FROM json_each({json}))";

    public override string Part(string json, string path) => $"json_extract({json}, '$.{path}')";

    public override string Text(string json, string path) => $"CAST({Part(json, path)} AS text)";

    public override string Number(string json, string path) =>
        $"CAST(CASE WHEN json_type({json}, '$.{path}') IN ('integer', 'real') THEN {Part(json, path)} END AS real)";

    /// <summary>SQLite reads the offset +02:00, but neither +02 nor +0200.</summary>
    public override string Time(string json, string path)
    {
        var text = $"trim({Part(json, path)})";
        var withColon = $"substr({text}, 1, length({text}) - 2) || ':' || substr({text}, -2)";
        return $"coalesce(datetime({text}), datetime({text} || ':00'), datetime({withColon}))";
    }

    public override string TimeOfColumn(string column) => $"datetime({column})";

    public override string DaysAfter(string time, string days) => $"datetime(julianday({time}) + {days})";

    public override string Entries(string json, string path) => $"json_each({json}, '$.{path}')";

    public override string FoldedText(string text) =>
        Punctuation.Aggregate($"lower({text})", (sql, mark) => $"replace({sql}, '{mark}', '')");
}
