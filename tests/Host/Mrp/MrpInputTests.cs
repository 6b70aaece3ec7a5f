using static Krige.Hpc.Host.Tests.Mrp.Poll;

namespace Krige.Hpc.Host.Tests.Mrp;

public sealed class MrpInputTests : IDisposable
{
    private readonly Poll poll = new();

    public void Dispose() => poll.Dispose();

    [Theory]
    [InlineData("survey.csv", ",02,", ",2,", "row 3, column 'seat': the area '2' is not in")]
    [InlineData("survey.csv", ",02,b", ",02,e", "row 3, column 'age': the level 'e' is not in the population")]
    [InlineData("survey.csv", "n\n", "n\n9,01,a,f,0,0,0\n", "row 2, column 'y': the outcome y must have two")]
    [InlineData("survey.csv", "y,seat", "y,seats", "no column 'seat' for the areas")]
    [InlineData("cells.csv", ",a,f,", ",a,F,", "the levels 'F' and 'f' of sex seem to be one")]
    [InlineData("cells.csv", ",a,f,", ",a,f,-", "row 2, column 'population': the size -")]
    [InlineData("cells.csv", ",a,f,", ",,f,", "row 2: this unit has people, but no table gives it age")]
    [InlineData("cells.csv", "age", "ages", "The predictor 'age' is in none of")]
    [InlineData("seats.csv", "09,", "9,", "has no row for the seat '09'")]
    [InlineData("seats.csv", "02,", "01,", "row 3, column 'seat': '01' is also in row 2")]
    [InlineData("seats.csv", "02,4", "02,", "row 3, column 'z': the value for area '02' is missing")]
    [InlineData("seats.csv", "02,4", "02,four", "row 3, column 'z': 'four' is not a number")]
    [InlineData("seats.csv", ",W,", ",w,", "row 3, column 'zone': 'w' seems to be the region 'W'")]
    [InlineData("seats.csv", "zone", "zones", "no column 'zone' for --region")]
    [InlineData("pairs.csv", "07,08", "07,10", "row 8, column 'b': '10' is not in")]
    public void AFaultInAFileIsNamed(string file, string old, string replacement, string message)
    {
        poll.Edit(file, old, replacement);
        AssertRefused(Line(Whole), message);
    }

    [Theory]
    [InlineData("y~age-1", "", "always has an intercept")]
    [InlineData("y~age+seat", "", "--area gives seat its effect")]
    [InlineData("y~zone", Whole, "--region gives zone its effect")]
    [InlineData("y~x+I(2*x)", "", "'I(2 * x)' is a linear combination of 'x'")]
    [InlineData("y~log(x)", "", "log(x) has no finite value where x is 0")]
    [InlineData("y~I(x>9)", "", "has only one level")]
    [InlineData("I(x>9)~age", "", "is 'FALSE' in every complete row")]
    [InlineData("age~sex", "", "as in I(age == \"a\")")]
    [InlineData("y~age", "--region ward", "row 10, column 'ward': area '01' has 'w1' here, and 'w0' in row 2")]
    [InlineData("y~age", "--by wards", "no column 'wards' for --by")]
    [InlineData("y~age", "--by ward:", "on each side of a colon")]
    [InlineData("y~age", "--prior sd[sex]~uniform(0,1)", "no sd[sex] with a prior of its own")]
    [InlineData("y~age", "--prior sd~flat", "an sd's prior is")]
    [InlineData("y~age", "--prior range~flat", "where NAME is")]
    [InlineData("y~age", "--snap 3", "no effect without --boundaries")]
    [InlineData("y~age", "--device cuda", "only on the CPU")]
    [InlineData("y~age", "--boundaries @map.geojson", "Give either --coords")]
    public void AFaultInTheModelIsNamed(string formula, string options, string message) =>
        AssertRefused(Line(options, formula), message);

    [Fact]
    public void SeparationThatAPriorBoundsIsAWarning()
    {
        Assert.DoesNotContain("separation", Errors(Line(Whole, "y~age+sex+x")));
        poll.Recode(row => row[0] = row[3] == "m" || row[2] == "c" ? "1" : row[0]);
        string errors = Errors(Line(Whole));
        Assert.Contains("can be told from the noes by 'sex=m'.", errors);
        Assert.Contains("everyone with 'age=c' gave the same answer", errors);
    }

    [Fact]
    public void SeparationUnderAFlatPriorIsRefusedWithItsCure()
    {
        poll.Recode(row => row[0] = row[4] == "1" ? row[0] : row[4] == "0" ? "0" : "1");
        AssertRefused(Line("", "y~age+x"), "by 'x', so under a flat prior there is no posterior");
        Assert.Contains("There is separation", Errors(Line("--prior beta[x]~normal(0,2.5)", "y~age+x")));
    }

    [Fact]
    public void WhatTheDataCannotTellIsSaid()
    {
        string errors = Errors(Line($"{Whole} --prior sd[age]~uniform(0,0.01) --prior spatial_sd~fixed(0.25)"));
        Assert.Contains("No respondent has 'age=d'", errors);
        Assert.Contains("no spatial effect: '09'", errors);
        Assert.Contains("effective draws", errors);
        Assert.All(poll.Draws("o/draws.arrow").Doubles("spatial_sd"), sd => Assert.Equal(0.25, sd));

        poll.Recode(row => row[0] = row[2] == "a" ? "0" : row[0]);
        Assert.Contains(
            "sd[age] presses on its prior's bound of 0.3",
            Errors("mrp @survey.csv --formula y~age --area seat --population @cells.csv --draws 200 --prior " +
                "sd~uniform(0,0.3)"));
    }

    private string Errors(string line) => poll.Work.Run($"{line} --out @o").Error;

    private void AssertRefused(string line, string message)
    {
        Outcome outcome = poll.Work.Try($"{line} --out @refused");
        Assert.Contains(message, outcome.Error);
        Assert.Equal(2, outcome.Status);
        Assert.False(Directory.Exists(poll.Work["refused"]));
    }
}
