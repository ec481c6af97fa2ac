using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Headings;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Finds the dates of a table among the columns whose headings are none of the usual ones.</summary>
internal sealed class DateColumns(RecordColumns columns)
{
    private static readonly DateRole[] RolesOfEvents =
    [
        .. Enum.GetValues<DateRole>().Where(role => role < DateRole.Unknown),
    ];

    private readonly ILookup<DateRole, ColumnProfile> _dates = columns
        .Free.Where(column => column.HoldsDates)
        .ToLookup(column => DateHeadings.RoleOf(column.Heading));

    private bool HasPartColumn => columns.ColumnOf("component") is not null;

    public void Bind()
    {
        if (columns.Has("onHand"))
        {
            columns.BindBest(Vocabulary.DueAt, [.. _dates[DateRole.Due], .. _dates[DateRole.Delivery]]);
            columns.BindBest("at", _dates[DateRole.Count]);
            columns.BindBest("at", _dates[DateRole.Unknown].Where(column => !column.Words.HasStem("last order")));
            return;
        }

        if (columns.Has("vehicle"))
        {
            BindDatesOfVehicle();
        }

        // In a plain list of vehicles, a date of who knows what is no event.
        var listsVehicles = (columns.Has("inServiceAt") || columns.Has("builtAt")) && !HasPartColumn;
        foreach (
            var role in RolesOfEvents.Append(DateRole.Unknown).Where(role => !listsVehicles || role <= DateRole.Reading)
        )
        {
            columns.BindBest("at", _dates[role]);
        }
    }

    private void BindDatesOfVehicle()
    {
        var hasEvents = columns.Has("at") || HasPartColumn || RolesOfEvents.Any(_dates.Contains);
        var isOfVehiclesAlone = !hasEvents || columns.GivenType == VehicleRecord.TypeName;

        columns.BindBest("inServiceAt", _dates[DateRole.InService]);
        columns.BindBest("retiredAt", _dates[DateRole.Retired]);
        if (isOfVehiclesAlone)
        {
            // Once a vehicle has been delivered, to be sold is to leave the fleet.
            var departures = _dates[DateRole.Delivery]
                .Where(column => column.Words.HasStem("sold") && column.HasGaps)
                .ToList();
            var arrivals = _dates[DateRole.Delivery].Except(departures).ToList();
            columns.BindBest("inServiceAt", arrivals);
            columns.BindBest(
                "inServiceAt",
                _dates[DateRole.Unknown].Where(column => column.Words.HasStem("start since begin from"))
            );
            columns.BindBest(columns.Has("inServiceAt") ? "retiredAt" : "inServiceAt", departures);
            columns.BindBest(
                "retiredAt",
                _dates[DateRole.Unknown].Where(column => column.Words.Joined is "enddate" or "validto" or "exitdate")
            );
        }

        if (isOfVehiclesAlone || columns.Has("inServiceAt"))
        {
            columns.BindBest("builtAt", _dates[DateRole.Built]);
        }
    }
}
