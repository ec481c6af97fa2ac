using ReliabilityPipeline.Files.Headings;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Finds the dates of a table among the columns whose headings are none of the usual ones.</summary>
internal sealed class DateColumns(RecordColumns columns)
{
    private static readonly DateRole[] RolesOfEvents = Enum.GetValues<DateRole>()[..(int)DateRole.Unknown];

    private readonly ILookup<DateRole, ColumnProfile> _dates = columns
        .Free.Where(column => column.HoldsDates && !IsOfThePast(columns, column))
        .ToLookup(column => DateHeadings.RoleOf(column.Words));

    private bool HasPartColumn => columns.ColumnOf("component") is not null;

    public void Bind()
    {
        // A price list's dates say when its terms hold, and nothing happened on them.
        var hasQuantities = columns.Sources.Keys.Any(field => Fields.IsIn(field, "quantities"));
        if (
            !hasQuantities
            && !columns.Has("vehicle")
            && columns.GivenType is null
            && columns.HasAny("unitCost", "leadTimeDays")
        )
        {
            return;
        }

        if (columns.Has("onHand") && !columns.Has("count"))
        {
            columns.BindBest("dueAt", [.. _dates[DateRole.Due], .. _dates[DateRole.Delivery]]);
            columns.BindBest("at", _dates[DateRole.Count]);
            columns.BindBest("at", _dates[DateRole.Unknown].Where(column => !column.Words.Is("past")));
            return;
        }

        if (columns.Has("vehicle"))
        {
            BindDatesOfVehicle();
        }
        else
        {
            BindDatesOfSupply();
        }

        // In a plain list of vehicles, a date of who knows what is no event.
        var listsVehicles = (columns.Has("inServiceAt") || columns.Has("builtAt")) && !HasPartColumn;
        DateRole[] roles = [.. RolesOfEvents, DateRole.Unknown];
        foreach (var role in roles.Where(role => !listsVehicles || role <= DateRole.Reading))
        {
            columns.BindBest("at", _dates[role]);
        }
    }

    /// <summary>
    /// A list of parts is as of its export, whenever each was last moved. Its last count dates only what was counted.
    /// </summary>
    private static bool IsOfThePast(RecordColumns columns, ColumnProfile date)
    {
        var isCounted = columns.ColumnOf("onHand")?.Words.Is("counted") ?? true;
        var datesCount = isCounted && date.Words.Is("counted");
        return date.Words.Is("last") && !columns.Has("vehicle") && !datesCount;
    }

    /// <summary>With no vehicle, a delivery is of spares. Beside an order's date, it is when they are due.</summary>
    private void BindDatesOfSupply()
    {
        var all = _dates.SelectMany(dates => dates).ToList();
        var ofOrders = all.Where(column => column.Words.Is("ordering"));
        columns.BindBest("at", all.Where(column => column.Words.Is("issue")));
        columns.BindBest("at", ofOrders.Where(column => !column.Words.Is("date Due", "date Other", "last")));
        columns.BindBest("dueAt", _dates[DateRole.Due].Take(1));
        columns.Move("inServiceAt", to: columns.Has("at") ? "dueAt" : "at");
        var deliveries = _dates[DateRole.Delivery].Intersect(columns.Free).Take(1).ToList();
        var hasOtherDate = columns.Has("at") || _dates.Any(dates => dates.Key <= DateRole.Unknown);
        columns.BindBest(hasOtherDate ? "dueAt" : "at", deliveries);
    }

    private void BindDatesOfVehicle()
    {
        var hasEvents = columns.Has("at") || HasPartColumn || RolesOfEvents.Any(_dates.Contains);
        var isOfVehiclesAlone = !hasEvents || columns.GivenType == VehicleRecord.TypeName;

        // What was bought, and only some of it sold, has left the fleet by its sale.
        var hasPurchases = _dates[DateRole.Delivery].Any(one => one.Words.Is("buying") && !one.HasGaps);
        var sales = columns.IsMapped("inServiceAt") ? null : columns.ColumnOf("inServiceAt");
        if (isOfVehiclesAlone && hasPurchases && sales is { HasGaps: true } && sales.Words.Is("selling"))
        {
            columns.Move("inServiceAt", to: "retiredAt");
        }

        columns.BindBest("inServiceAt", _dates[DateRole.InService]);
        columns.BindBest("retiredAt", _dates[DateRole.Retired]);
        if (isOfVehiclesAlone)
        {
            // Once a vehicle has been delivered, to be sold is to leave the fleet.
            var departures = _dates[DateRole.Delivery].Where(one => one.Words.Is("sale") && one.HasGaps).ToList();
            var others = _dates[DateRole.Unknown];
            columns.BindBest("inServiceAt", _dates[DateRole.Delivery].Except(departures));
            columns.BindBest("inServiceAt", others.Where(column => column.Words.Is("start of service")));
            columns.BindBest(columns.Has("inServiceAt") ? "retiredAt" : "inServiceAt", departures);
            columns.BindBest("retiredAt", others.Where(column => column.Words.Is("end of service")));
        }

        if (isOfVehiclesAlone || columns.Has("inServiceAt"))
        {
            columns.BindBest("builtAt", _dates[DateRole.Built]);
        }
    }
}
