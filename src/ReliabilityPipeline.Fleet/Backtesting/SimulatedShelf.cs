using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Backtesting;

/// <summary>One part's stock under one policy, day by day. Demand that is not met waits.</summary>
/// <param name="firstScoredDay">Before it the shelf still lives on its opening stock.</param>
internal sealed class SimulatedShelf(ComponentRecord terms, double price, int firstScoredDay)
{
    private readonly Dictionary<int, double> _due = [];
    private double _valueDays;
    private int _daysScored;

    public ComponentRecord Terms => terms;

    /// <summary>Negative for spares that are owed.</summary>
    public double OnHand { get; set; }

    public double OnOrder => _due.Values.Sum();

    public double Asked { get; private set; }

    public double Met { get; private set; }

    /// <summary>The days with a demand, and those on which all of it was met.</summary>
    public int Demands { get; private set; }

    public int MetInFull { get; private set; }

    public int Orders { get; private set; }

    public double MeanValue => _daysScored == 0 ? 0 : _valueDays / _daysScored;

    public void Order(int day, double quantity)
    {
        if (quantity > 0)
        {
            var arrival = day + (int)Math.Ceiling(terms.LeadTimeDays);
            _due[arrival] = _due.GetValueOrDefault(arrival) + quantity;
            Orders += day >= firstScoredDay ? 1 : 0;
        }
    }

    /// <summary>Deliveries come in the morning, before the day's demand.</summary>
    public void Live(int day, double demand)
    {
        OnHand += _due.Remove(day, out var delivered) ? delivered : 0;
        var met = Math.Clamp(OnHand, 0, Math.Max(0, demand));
        OnHand -= demand;
        if (day < firstScoredDay)
        {
            return;
        }

        _valueDays += price * Math.Max(0, OnHand);
        _daysScored++;
        if (demand > 0)
        {
            Asked += demand;
            Met += met;
            Demands++;
            MetInFull += met == demand ? 1 : 0;
        }
    }
}
