using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.PipelineTests.Commands;

/// <summary>Progress and warnings stay short, however many components there are.</summary>
public sealed class TerminalTests
{
    [Fact]
    public void A_log_gets_a_line_for_each_quarter_however_long_the_work_takes()
    {
        var log = ProgressThrough(isTerminal: false, [0, 0, 0, 499, 500, 500, 501, 1000, 990, 1999]);

        Assert.Equal("parts: 0 of 2,000\nparts: 500 of 2,000\nparts: 1,000 of 2,000\nparts: 1,999 of 2,000\n", log);
    }

    [Fact]
    public void A_terminal_gets_one_bar_that_is_redrawn_and_then_wiped()
    {
        var screen = ProgressThrough(isTerminal: true, [0, 1000]);

        Assert.Equal(
            ["", "[--------------------] parts: 0 of 2,000", "[##########----------] parts: 1,000 of 2,000", "", ""],
            screen.Split('\r').Select(line => line.TrimEnd(' '))
        );
    }

    [Fact]
    public void Warnings_that_differ_only_in_figures_and_names_are_one_kind()
    {
        StockUpdated[] levels =
        [
            Level("axle", "Only 2 failures.", "It is replaced by belt, which covers both."),
            Level("belt", "Only 3.5 failures.", "It is replaced by cam, which covers both."),
            Level("cam", "Only 4 failures.", "It is replaced by disc, which covers both."),
            Level("disc", "Only 2 failures.", "It is replaced by fan, which covers both."),
            Level("fan", "Only 9 failures.", "The count is old."),
        ];

        Assert.Equal(
            [
                "5 components (axle, belt, cam, …), as for axle: Only 2 failures.",
                "4 components (axle, belt, cam, …), as for axle: It is replaced by belt, which covers both.",
                "fan: The count is old.",
            ],
            WarningGroup.Summarise(levels)
        );
    }

    private static string ProgressThrough(bool isTerminal, int[] steps)
    {
        var clock = new ManualClock();
        using var written = new StringWriter();
        using (var progress = new ProgressLine(written, isTerminal, clock))
        {
            foreach (var done in steps)
            {
                clock.Seconds += 60;
                progress.Show("parts", done, total: 2000);
            }
        }

        return written.ToString();
    }

    private static StockUpdated Level(string component, params string[] warnings) =>
        new()
        {
            EventId = Guid.Empty,
            Component = component,
            Version = 1,
            AsOf = null,
            StockLevel = 1,
            PreviousStockLevel = null,
            ServiceLevel = 0.95,
            HorizonDays = 60,
            ExpectedDemand = 0.1,
            ModelVersion = 1,
            ForecastVersion = 1,
            Warnings = warnings,
        };

    private sealed class ManualClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
