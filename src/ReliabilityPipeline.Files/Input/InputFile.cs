using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Files.Cells;

namespace ReliabilityPipeline.Files.Input;

/// <summary>
/// A path or a stream enters, and leaves as a file that can be read more than once. What the readers find out about it
/// on the way is gathered here.
/// </summary>
/// <remarks>
/// All passes and all sheets share one stream, so a pass must end or be given up before the next starts. A note or a
/// warning is kept once, however many passes find it.
/// </remarks>
public sealed class InputFile(string name, Stream stream, ReadOptions options) : IDisposable
{
    /// <summary>Files are read from end to end, so large reads save system calls.</summary>
    private const int BufferSize = 1 << 16;

    /// <summary>Bounds the memory that a column of error values takes.</summary>
    private const int FaultsKept = 10_000;

    private readonly Dictionary<long, string> _faultsByLine = [];
    private readonly OrderedDictionary<string, bool> _understanding = [];
    private readonly List<TableReading> _tables = [];
    private readonly OrderedDictionary<string, bool> _warnings = [];
    private readonly List<Question> _questions = [];

    public string Name => name;

    /// <summary>That of the sheet, or else of the file without its folder. It may say what the table holds.</summary>
    internal string ShortName => Options.Sheet ?? Path.GetFileNameWithoutExtension(name);

    /// <summary>Once a table of records is open, these have only the mappings that fit it.</summary>
    public ReadOptions Options { get; internal set; } = options;

    /// <summary>How the file was understood: its format, columns and conventions.</summary>
    public IReadOnlyList<string> Understanding => _understanding.Keys;

    /// <summary>How each of its tables of records was read.</summary>
    public IReadOnlyList<TableReading> Tables => _tables;

    /// <summary>Assumptions that the user should check.</summary>
    public IReadOnlyList<string> Warnings => _warnings.Keys;

    /// <summary>What must be answered before the file can be read.</summary>
    public IReadOnlyList<Question> Questions => _questions;

    /// <summary>The share of the file that the present pass has read.</summary>
    public double Progress => stream.Length == 0 ? 1 : (double)stream.Position / stream.Length;

    /// <summary>The workbook of which this is one sheet, or else this file.</summary>
    internal InputFile Whole
    {
        get => field ?? this;
        private init;
    }

    /// <summary>Kept once it is open, as all its sheets share one table of strings.</summary>
    internal IWorkbook? Workbook { get; set; }

    /// <param name="folder">Where a relative path starts; by default in the working folder.</param>
    public static InputFile Open(string path, ReadOptions? options = null, string folder = "")
    {
        var place = Path.Combine(folder, path);
        InvalidInputException.ThrowUnless(!Directory.Exists(place), $"{path}: is a folder, not a file");
        return Open(path, OpenShared, options);

        Stream OpenShared() => new FileStream(place, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferSize);
    }

    /// <summary>Opens any source of bytes, even a pipe.</summary>
    public static InputFile Open(string name, Func<Stream> openSource, ReadOptions? options)
    {
        try
        {
            var source = openSource();
            var seekable = source.CanSeek ? source : Spooled(source);
            return new InputFile(name, seekable, options ?? new ReadOptions());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var isMissing = fault is FileNotFoundException or DirectoryNotFoundException;
            var cause = isMissing ? "there is no such file" : fault.Message;
            throw new InvalidInputException($"{name}: {cause}", fault);
        }
    }

    public void Dispose()
    {
        Workbook?.Dispose();
        stream.Dispose();
    }

    public InvalidInputException Error(string cause) => new($"{name}: {cause}");

    internal void RefuseIf([DoesNotReturnIf(true)] bool isRefused, string cause) =>
        InvalidInputException.ThrowUnless(!isRefused, $"{name}: {cause}");

    /// <summary>For what is read whole.</summary>
    internal void RefuseIfLarge(string remedy = "") =>
        RefuseIf(
            stream.Length > Limits.DocumentBytes,
            $"is larger than the limit of {Limits.DocumentBytes >> 20} MB{remedy}"
        );

    /// <summary>A refusal that an answer settles.</summary>
    internal InvalidInputException Ask(string text, params IEnumerable<Answer> answers) =>
        Ask(line: null, text, answers);

    internal InvalidInputException Ask(long? line, string text, params IEnumerable<Answer> answers)
    {
        var question = new Question(line is null ? name : $"{name}, line {line}", text, [.. answers]);
        Whole._questions.Add(question with { Table = name });
        return new InvalidInputException($"{question.Table}: {question.Message}");
    }

    internal void ForgetQuestions() => Whole._questions.RemoveAll(question => question.Table == name);

    internal InvalidInputException Error(long line, string cause) =>
        new($"{name}, line {line}: {WithFault(line, cause)}");

    /// <summary>Refuses the file by this line if the reading ends in a <see cref="FormatException"/>.</summary>
    internal T OnLine<T>(long line, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (FormatException bad)
        {
            throw Error(line, bad.Message);
        }
    }

    /// <summary>One sheet of this workbook as a file, which needs no disposing. What it finds is told here.</summary>
    internal InputFile Sheet(string sheet) =>
        new($"{name}, sheet {Names.Quote(sheet)}", stream, Options with { Sheet = sheet }) { Whole = this };

    /// <summary>Remembers a cell that reads as empty though it is not, in case its row is refused.</summary>
    internal void NoteFault(long line, string statement)
    {
        if (_faultsByLine.Count < FaultsKept)
        {
            _faultsByLine.TryAdd(line, statement);
        }
    }

    /// <summary>The cause with its sheet, and with any cell that only seems empty.</summary>
    internal string Placed(long line, string cause) => OfSheet(WithFault(line, cause));

    private string OfSheet(string text) => Whole == this ? text : $"sheet {Names.Quote(Options.Sheet!)}: {text}";

    private string WithFault(long line, string cause) =>
        _faultsByLine.TryGetValue(line, out var fault) && !cause.Contains(fault, StringComparison.Ordinal)
            ? $"{cause}; {fault}"
            : cause;

    internal Stream Rewind()
    {
        stream.Position = 0;
        return stream;
    }

    internal void Understood(string fact) => Whole._understanding.TryAdd(OfSheet(fact), true);

    /// <summary>Starts the reading of this file or sheet, in place of any earlier one.</summary>
    internal TableReading NewReading()
    {
        Whole._tables.RemoveAll(table => table.File == name);
        Whole._tables.Add(new TableReading(name));
        return Whole._tables[^1];
    }

    internal void Warn(string warning) => Whole._warnings.TryAdd($"{name}: {warning}", true);

    /// <summary>A pipe goes to a temporary file, as columns are judged whole before they are read.</summary>
    private static FileStream Spooled(Stream source)
    {
        using (source)
        {
            var options = new FileStreamOptions { Access = FileAccess.ReadWrite, Options = FileOptions.DeleteOnClose };
            var spool = new FileStream(Path.GetTempFileName(), options);
            source.CopyTo(spool);
            return spool;
        }
    }
}
