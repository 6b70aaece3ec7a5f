using Krige.Hpc.Data;
using Krige.Hpc.Host.Terminal;

namespace Krige.Hpc.Host.Tests;

internal sealed record Outcome(int Status, string Out, string Error);

/// <summary>
/// A scratch folder in which command lines are run in this process. "@name" in an argument is a path in it.
/// </summary>
internal sealed class Workspace : IDisposable
{
    private readonly Scratch scratch = new();

    public string this[string name] => scratch.PathOf(name);

    public string Write(string name, string text) => scratch.Write(name, text);

    /// <summary>Splits at spaces, so formulas and priors are written without any.</summary>
    public string[] Words(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word switch
    {
        ['@', .. var name] => this[name],
        ['%', .. var name] => ReferenceData.PathOf(name),
        _ => word,
    })];

    public Outcome Try(string line) => Try(Words(line));

    public static Outcome Try(string[] words)
    {
        using StringWriter output = new(), error = new();
        int status = Session.Run(words, new Streams(output, error));
        return new(status, output.ToString(), error.ToString());
    }

    public Outcome Run(string line)
    {
        Outcome outcome = Try(line);
        Assert.True(outcome.Status == 0, $"krige {line} gave {outcome.Status}: {outcome.Error}");
        return outcome;
    }

    public Results Read(string name) => new(this[name]);

    /// <summary>Writes survey.csv (y, x, g, e, n) and blocks.csv (two levels of districts, with counts of g).</summary>
    public Workspace WithStudy(int respondents = 120, int blocks = 400)
    {
        var random = new Random(11);
        double Next() => Math.Round(random.NextDouble(), 3);
        Write("survey.csv", "y,x,g,e,n\n" + string.Concat(Enumerable.Range(0, respondents).Select(i =>
        {
            (double x, double e, double n) = (Next(), Next(), Next());
            double y = x + (i % 3 * 0.2) + Math.Sin(7 * e) + Math.Cos(5 * n) + Next() + Next();
            return $"{y:F3},{x},{"abc"[i % 3]},{e},{n}\n";
        })));
        Write("blocks.csv",
            "e,n,population,x,g=a,g=b,g=c,state,cd\n" + string.Concat(Enumerable.Range(0, blocks).Select(_ =>
        {
            (double e, double n) = (Next(), Next());
            return $"{e},{n},{random.Next(1, 90)},{Next()},{random.Next(9)},{random.Next(9)},{random.Next(1, 9)},"
                + $"0{(int)(2 * e)},0{(int)(4 * e)}{(int)(3 * n)}\n";
        })));
        return this;
    }

    public void AssertSameFiles(string expected, string actual, params string[] names) =>
        Assert.All(names, name =>
            Assert.Equal(File.ReadAllBytes(this[$"{expected}/{name}"]), File.ReadAllBytes(this[$"{actual}/{name}"])));

    public void Dispose() => scratch.Dispose();
}

/// <summary>A CSV file, by column name.</summary>
internal sealed class Results(string path)
{
    private readonly TextTable table = TextTable.Read(path);

    public IReadOnlyList<string> Names => table.Names;

    public double[] this[string column] =>
        [.. Texts(column).Select(text => text is null ? double.NaN : double.Parse(text))];

    /// <summary>A number in the row whose first cell is the given one.</summary>
    public double this[string row, string column] => this[column][table.Column(0).ToList().IndexOf(row)];

    public IReadOnlyList<string?> Texts(string column) => table.Column(Names.ToList().IndexOf(column));
}
