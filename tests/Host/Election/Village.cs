namespace Krige.Hpc.Host.Tests.Election;

/// <summary>
/// Twelve stations in two wards. The first six have reported, two share a building, and the last is new.
/// </summary>
internal static class Village
{
    public const string Command = "election @s.csv --coords x,y --parties a,b,other --draws 100";

    public const string Text = """
        station,ward,seats,x,y,electorate,cast,a,b,other,electorate_prev,cast_prev,a_prev,b_prev,other_prev
        V01,east,3,0,0,500,350,200,130,20,490,360,190,150,20
        V02,east,3,1,0,620,420,230,165,25,600,430,220,190,20
        V03,east,3,1,0,480,330,185,130,15,485,340,175,150,15
        V04,east,3,2,1,700,510,250,230,30,690,520,235,260,25
        V05,east,3,0,2,550,400,190,190,20,560,420,180,215,25
        V06,east,3,3,2,610,450,200,225,25,600,465,185,255,25
        V07,west,4,4,1,530,,,,,520,410,150,240,20
        V08,west,4,5,3,640,,,,,650,520,170,320,30
        V09,west,4,4,4,580,,,,,570,455,145,290,20
        V10,west,4,6,2,720,,,,,700,570,170,370,30
        V11,west,4,2,5,450,,,,,455,350,130,205,15
        V12,west,4,5,5,600,,,,,,,,,

        """;

    /// <summary>The text with one more station in.</summary>
    public static string Later { get; } = Text.Replace("530,,,,", "530,400,160,220,20", StringComparison.Ordinal);

    public static Workspace WithVillage(this Workspace space, string old = "V01", string replacement = "V01")
    {
        Assert.Contains(old, Text, StringComparison.Ordinal);
        space.Write("s.csv", Text.Replace(old, replacement, StringComparison.Ordinal));
        return space;
    }

    public static double Share(this Workspace space, string folder, string method, string option)
    {
        Results table = space.Read($"{folder}/forecast.csv");
        return table["share"][table.Texts("method").Zip(table.Texts("option")).ToList().IndexOf((method, option))];
    }
}
