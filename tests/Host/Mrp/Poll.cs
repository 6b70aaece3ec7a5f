using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Tests.Mrp;

/// <summary>
/// A poll of nine seats, 01 to 09. Seat 09 has no respondent and no neighbour, and nobody polled is aged d. The people
/// are in cells.csv as joint cells, and in units.csv and seats.csv as counts with the same totals.
/// </summary>
internal sealed class Poll : IDisposable
{
    public const string Model = "--area seat --draws 16 --burn-in 5 --chains 2";
    public const string Whole = "--areas @seats.csv --area-predictors z --region zone --adjacency @pairs.csv";

    public Poll()
    {
        var random = new Random(7);
        Work.Write("survey.csv", Table("y,seat,age,sex,x,e,n", Enumerable.Range(0, 200).Select(i =>
            $"{(random.NextDouble() < 0.3 + (0.2 * (i % 3)) ? 1 : 0)},0{1 + (i % 8)},{"abc"[i % 3]}," +
            $"{"fm"[i / 8 % 2]},{random.Next(4)},{(i % 8) + 0.5},{random.Next(1, 10) / 10.0}")));
        Work.Write(
            "seats.csv",
            Table(
                "seat,z,zone,sex=f,sex=m",
                Enumerable.Range(1, 9).Select(s => $"0{s},{s * s % 7},{"NSW"[s % 3]},{s},10")));
        Work.Write("pairs.csv", "a,b\n01,02\n02,03\n03,04\n04,05\n05,06\n06,07\n07,08\n");
        string squares = string.Join(',', Enumerable.Range(1, 9).Select(Square));
        Work.Write("map.geojson", $$"""{"type":"FeatureCollection","features":[{{squares}}]}""");
        Units = [.. Enumerable.Range(0, 18)
            .Select(u => new Unit(1 + (u / 2), u % 5, u % 4, [.. "abcd".Select(_ => random.Next(1, 50))]))];
        Work.Write("units.csv", Table(
            "seat,ward,x,population,age=a,age=b,age=c,age=d",
            Units.Select(u => $"0{u.Seat},w{u.Ward},{u.X},{u.Ages.Sum()},{string.Join(',', u.Ages)}")));
        Work.Write("cells.csv", Table(
            "seat,ward,x,age,sex,population",
            Cells.Select(c => $"{c.Seat},{c.Ward},{c.X},{c.Age},{c.Sex},{c.People}")));
    }

    public Workspace Work { get; } = new();

    public IEnumerable<Cell> Cells =>
        from unit in Units
        from age in "abcd".Zip(unit.Ages)
        from sex in new[] { (Level: 'f', Count: unit.Seat), (Level: 'm', Count: 10) }
        select new Cell(
            $"0{unit.Seat}", $"w{unit.Ward}", "NSW"[unit.Seat % 3], unit.Seat * unit.Seat % 7, unit.X, age.First,
            sex.Level,
            age.Second * sex.Count / (unit.Seat + 10.0));

    private Unit[] Units { get; }

    public static string Line(string options, string formula = "y~age+sex", string population = "cells.csv") =>
        $"mrp @survey.csv --formula {formula} --population @{population} {Model} {options}";

    public ArrowTable Draws(string name) => new(Work[name]);

    /// <summary>Replaces the first match in a file.</summary>
    public void Edit(string file, string old, string replacement)
    {
        string text = File.ReadAllText(Work[file]);
        int at = text.IndexOf(old, StringComparison.Ordinal);
        Work.Write(file, text[..at] + replacement + text[(at + old.Length)..]);
    }

    /// <summary>Rewrites the cells of each of the survey's rows.</summary>
    public void Recode(Action<string[]> change) =>
        Work.Write("survey.csv", string.Join('\n', File.ReadAllLines(Work["survey.csv"]).Select((line, row) =>
    {
        string[] cells = line.Split(',');
        change(row == 0 ? [.. Enumerable.Repeat("0", cells.Length)] : cells);
        return string.Join(',', cells);
    })));

    public void Dispose() => Work.Dispose();

    private static string Table(string header, IEnumerable<string> rows) =>
        string.Join('\n', rows.Prepend(header)) + "\n";

    private static string Square(int seat)
    {
        (int west, int east) = seat == 9 ? (20, 21) : (seat - 1, seat);
        return $$$"""
            {"properties":{"name":"x","seat":"0{{{seat}}}"},"geometry":{"type":"Polygon",
            "coordinates":[[[{{{west}}},0],[{{{east}}},0],[{{{east}}},1],[{{{west}}},1],[{{{west}}},0]]]}}
            """;
    }

    internal sealed record Cell(string Seat, string Ward, char Zone, int Z, int X, char Age, char Sex, double People);

    private sealed record Unit(int Seat, int Ward, int X, int[] Ages);
}
