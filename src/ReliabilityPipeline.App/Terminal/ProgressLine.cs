using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>
/// Progress on standard error: one bar redrawn on a terminal, at most a line for each quarter of a step in a log, and
/// nothing for quick work.
/// </summary>
internal sealed class ProgressLine(TextWriter writer, bool isTerminal, TimeProvider clock)
    : IProgress<FitProgress>,
        IDisposable
{
    // The line must fit a terminal of 80 columns, since one that wraps cannot be rewritten.
    private const int LineWidth = 78;
    private const int BarWidth = 20;

    // Slow enough to read on a terminal, and not to flood a log.
    private const double SecondsBetweenRewrites = 0.3;
    private const double SecondsBetweenLogLines = 3;
    private const int LogLinesPerStep = 4;

    private readonly Lock _turn = new();
    private readonly HashSet<Milestone> _logged = [];
    private long _shownAt = clock.GetTimestamp();
    private bool _isOnScreen;

    public void Report(FitProgress value) => Show(value.Step, value.Done, value.Total);

    public void Show(string step, int done, int total) =>
        Show(step, (double)done / Math.Max(1, total), $"{Figures.Number(done)} of {Figures.Number(total)}");

    /// <param name="share">Of the step that is done. Null if its length is not known.</param>
    public void Show(string step, double? share, string detail)
    {
        lock (_turn)
        {
            var pause = isTerminal ? SecondsBetweenRewrites : SecondsBetweenLogLines;
            if (clock.GetElapsedTime(_shownAt).TotalSeconds < pause)
            {
                return;
            }

            var text = string.Concat($"{step}: {detail}".Where(letter => !char.IsControl(letter)));
            if (isTerminal)
            {
                Redraw(Bar(share) + text);
            }
            else if (_logged.Add(new Milestone(step, PartsDone(share ?? 0, LogLinesPerStep))))
            {
                writer.Write(text + "\n");
                _shownAt = clock.GetTimestamp();
            }
        }
    }

    public void Dispose()
    {
        if (_isOnScreen)
        {
            var blank = new string(' ', LineWidth);
            writer.Write($"\r{blank}\r");
        }

        _isOnScreen = false;
    }

    private static int PartsDone(double share, int parts) => Math.Clamp((int)(share * parts), 0, parts);

    private static string Bar(double? share)
    {
        if (share is not { } known)
        {
            return "";
        }

        var filled = new string('#', PartsDone(known, BarWidth));
        return $"[{filled.PadRight(BarWidth, '-')}] ";
    }

    private void Redraw(string line)
    {
        writer.Write("\r" + line.PadRight(LineWidth)[..LineWidth]);
        _isOnScreen = true;
        _shownAt = clock.GetTimestamp();
    }

    /// <summary>A point in the work that a log mentions once.</summary>
    private sealed record Milestone(string Step, int PartsDone);
}
