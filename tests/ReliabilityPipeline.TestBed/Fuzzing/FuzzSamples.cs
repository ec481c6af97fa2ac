namespace ReliabilityPipeline.TestBed.Fuzzing;

/// <summary>A mapping, and a table that it fits.</summary>
internal sealed record MappedSample(string Mapping, string Table);

/// <summary>
/// The good input that the fuzzer spoils: the examples, the users' files, and the forms that those lack.
/// </summary>
internal static class FuzzSamples
{
    /// <summary>The start of a table shows its form, and short input lets more cases run.</summary>
    private const int LinesKept = 14;

    private static readonly string[] Folders =
    [
        "examples",
        "tests/Fixtures/users-files",
        "tests/ReliabilityPipeline.UnitTests/Cases",
    ];

    private static readonly string[] OtherTables =
    [
        "Month,Shipped,2024-02,2024-03,2024-04\n2024-01,100,1,2,3\n2024-02,120,,1,2\n2024-03,90,,,1\n",
        "Week,Shipped,1,2,3\n2024-W01,100,1,2,3\n2024-W02,120,1,2,\n2024-W03,90,1,,\n",
        "Month,Shipped,9999-11,9999-12\n9999-10,100,1,2\n9999-11,120,,1\n",
        "Week,Shipped,1,2\n0001-W01,100,1,2\n0001-W02,120,1,\n",
        "Part,9999-10,9999-11,9999-12\nwiper,4,0,7\n",
        "Part,0001-01,0001-02,0001-03\nwiper,4,0,7\n",
        "Quarter,Sold,Q2 2024,Q3 2024\nQ1 2024,100,1,2\nQ2 2024,120,,1\n",
        "Date sold,Date returned,Quantity\n2024-01-05,,100\n2024-01-05,2024-03-01,2\n2024-02-05,2024-04-01,1\n",
        "Part,Depot,Lead time days,2025-01,2025-02,2025-03\nwiper,north,14,4,0,7\nbulb,south,7,1,,2\n",
        "Date;Part;Qty;Movement type\n15.01.2024;wiper;-2,5;261\n16.01.2024;wiper;10;101\n17.01.2024;bulb;1;262\n",
        "lower,upper,entry,count\n0,100,0,2\n100,200,50,1\n300,,0,5\n250,250,0,1\n",
        "Hours\tState\tCount\n(h)\t\t\n100\tF\t1\n250\tS\t3\n400\tF\t2\n",
        "Part,Date,On hand,On order,Due date\npump,2024-01-01,5,2,2024-02-01\nseal,2024-01-01,0,,\n",
        "VIN,Date,Fault code,Status,Odometer (mi)\nA,2024-01-05 10:30,P0087,confirmed,100\nA,2024-01-06 11:00,P0087,cleared,120\n",
        "type,id,vehicle,inServiceAt,at,component,counters.km\nvehicle,v,A,2022-01-01,,,\nwarranty,w,A,,2023-01-01,pump,900\n",
        """[{"VIN":"A","Part":"pump","Repair date":"2024-01-05","usage":{"km":900}},{"VIN":"B","Part":"pump","Repair date":"2024-02-05"}]""",
    ];

    /// <summary>One record to a line, of every type and field.</summary>
    public static string[] Records { get; } =
    [.. Files("tests/Fixtures", "records.jsonl").SelectMany(File.ReadLines).Distinct()];

    public static string[] Tables { get; } =
    [.. Files("*.csv").Select(Start).DistinctBy(table => table.Split('\n')[0]), .. OtherTables];

    public static byte[][] Workbooks { get; } = [.. Files("*.xls*").Select(File.ReadAllBytes)];

    public static MappedSample[] Mappings { get; } =
    [
        new(
            Repository.ReadText("examples/mappings/automotive.json"),
            "vin,registration_date,production_date,transmission,fuel,status,repair_date,report_date,mileage\n"
                + "A,2022-01-01,2021-12-01,auto,petrol,1,2023-01-01,2023-01-09,9000\nB,2022-01-01,2021-12-01,auto,gas,0,,,\n"
        ),
        new(Repository.ReadText("examples/mappings/machines.json"), "machineID,model,age\n1,model3,18\n2,model4,7\n"),
        new(
            """
            {"dateFormat":"dmy","decimalMark":",","delimiter":";","encoding":"windows-1250","component":"pump",
             "asOf":"2024-06-01","layout":null,"sheet":null,"records":[
              {"file":null,"when":{"Kind":["*"]},"set":{"type":"warranty","cost":5},"ignore":["Notes"],
               "columns":{"vehicle":"Van","at":"Day","counters.km":"Miles*1.609344","outcome":"Kind"},
               "values":{"outcome":{"NFF":"no-fault-found","F":"failure"}}}]}
            """,
            "Van;Day;Miles;Kind;Notes\nA;01.02.2024;100,5;F;x\nB;03.04.2024;200;NFF;\n"
        ),
        new(
            """{"records":[{"when":{"Rig":["a"]},"set":{"count":2},"columns":{"time":"Run*60","event":"End"},"values":{"event":{"x":"1","o":"0"}}}]}""",
            "Rig,Run,End\na,10,x\na,20,o\nb,30,x\n"
        ),
    ];

    /// <summary>As given to <c>--map</c>, one to a line.</summary>
    public static MappedSample Assignments { get; } =
        new(
            "type:=warranty\nvehicle=Van\nat=Day\ncounters.km=Miles*1.609344\nignore=Notes\nfile.csv:component:=pump",
            "Van,Day,Miles,Notes\nA,2024-02-01,100,x\nB,2024-04-03,200,\n"
        );

    private static string Start(string path) => string.Join('\n', File.ReadLines(path).Take(LinesKept)) + "\n";

    private static IEnumerable<string> Files(string pattern) => Folders.SelectMany(folder => Files(folder, pattern));

    /// <summary>Sorted, so that a seed means the same case on every machine.</summary>
    private static IEnumerable<string> Files(string folder, string pattern) =>
        Directory
            .GetFiles(Repository.PathOf(folder), pattern, SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal);
}
