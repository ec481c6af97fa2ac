using System.Diagnostics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>Progress on standard error: one line rewritten on a terminal, a line every few seconds in a log, and nothing for quick work.</summary>
internal sealed class ProgressLine : IProgress<FitProgress>, IDisposable
{
    private readonly Stopwatch _sinceShown = Stopwatch.StartNew();
    private readonly Lock _turn = new();
    private bool _isOnScreen;

    public void Report(FitProgress value) => Show($"{value.Step} {value.Done} of {value.Total}");

    public void Show(string text)
    {
        lock (_turn)
        {
            if (_sinceShown.Elapsed.TotalSeconds < (Console.IsErrorRedirected ? 3 : 0.3))
            {
                return;
            }

            _sinceShown.Restart();
            text = string.Concat(text.Where(letter => !char.IsControl(letter)).Take(76));
            _isOnScreen = !Console.IsErrorRedirected;
            Console.Error.Write(_isOnScreen ? $"\r{text, -78}" : text + "\n");
        }
    }

    public void Dispose()
    {
        if (_isOnScreen)
        {
            Console.Error.Write($"\r{"", -78}\r");
        }

        _isOnScreen = false;
    }
}
