using System.Diagnostics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>
/// Progress on standard error: one line rewritten on a terminal, a line every few seconds in a log, and nothing for
/// quick work.
/// </summary>
internal sealed class ProgressLine : IProgress<FitProgress>, IDisposable
{
    // The line must fit a terminal of 80 columns, since one that wraps cannot be rewritten.
    private const int LongestText = 76;
    private const int LineWidth = 78;

    // Slow enough to read on a terminal, and not to flood a log.
    private const double SecondsBetweenRewrites = 0.3;
    private const double SecondsBetweenLogLines = 3;

    private readonly Stopwatch _sinceShown = Stopwatch.StartNew();
    private readonly Lock _turn = new();
    private bool _isOnScreen;

    public void Report(FitProgress value) => Show($"{value.Step} {value.Done} of {value.Total}");

    public void Show(string text)
    {
        lock (_turn)
        {
            var isTerminal = !Console.IsErrorRedirected;
            var pause = isTerminal ? SecondsBetweenRewrites : SecondsBetweenLogLines;
            if (_sinceShown.Elapsed.TotalSeconds < pause)
            {
                return;
            }

            _sinceShown.Restart();
            _isOnScreen = isTerminal;
            var line = string.Concat(text.Where(letter => !char.IsControl(letter)).Take(LongestText));
            Console.Error.Write(isTerminal ? "\r" + line.PadRight(LineWidth) : line + "\n");
        }
    }

    public void Dispose()
    {
        if (_isOnScreen)
        {
            var blank = new string(' ', LineWidth);
            Console.Error.Write($"\r{blank}\r");
        }

        _isOnScreen = false;
    }
}
