namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>
/// All that a part's forecast from issues takes from the records of other parts. It is rounded coarsely, so that one
/// more record seldom changes it.
/// </summary>
/// <param name="Calendar">The months that the issues are counted in.</param>
/// <param name="Rate">The spares a month of a usual part.</param>
/// <param name="Lumpiness">The variance ÷ mean of a usual part's month; 1 where spares go one at a time.</param>
/// <param name="Trend">A usual part's next month as a multiple of its recent rate; below 1 where parts die out.</param>
public sealed record IssuePrior(IssueCalendar Calendar, double Rate, double Lumpiness, double Trend);
