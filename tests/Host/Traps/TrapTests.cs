using Krige.Hpc.Host.Tests.Election;
using Krige.Hpc.Host.Tests.Mrp;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Tests.Traps;

/// <summary>The traps of the field, as each command meets them.</summary>
public sealed class TrapTests : IDisposable
{
    public const string Fit = "fit @survey.csv --coords e,n --formula y~x+g --fix range=0.3,ratio=1 --draws 20";
    public const string Forecast = "forecast @fit --population @blocks.csv --by cd";

    private readonly Workspace work = new Workspace().WithStudy(respondents: 30, blocks: 24);

    [Fact]
    public void APopulationInOtherUnitsIsDoubtedDespiteAnisotropy()
    {
        work.Run($"{Fit} --anisotropy 30,0.01 --out @fit");
        Assert.DoesNotContain("Warning", work.Run($"{Forecast} --out @near").Error);
        Rewrite("blocks.csv", row => [row[0] + "e3", row[1] + "e3", .. row[2..]]);
        Assert.Contains("1,000 times as small", work.Run($"{Forecast} --out @far").Error);
        work.Write("new.csv", "x,g,e,n\n0.5,a,50,50\n");
        Assert.Contains("new.csv: 100% of its places", work.Run("predict @fit @new.csv --out @far.csv").Error);
    }

    [Fact]
    public void AnIdStaysTextInEveryOutputAndIsReadBack()
    {
        const string Id = "=2+\u001B[2J";
        work.Run($"{Fit} --out @fit");
        Rewrite("blocks.csv", row => [.. row[..^1], row[^2] == "00" ? Id : row[^1]]);
        Outcome outcome = work.Run($"{Forecast} --out @out");
        Assert.Contains("=2+\uFFFD[2J", outcome.Out, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001B', outcome.Out + outcome.Error);
        string?[] ids = [.. work.Read("out/districts.csv").Texts("district")];
        Assert.Equal($"'{Id}", ids[^1]);
        Assert.Contains($"cd[{Id}]", new ArrowTable(work["out/district_draws.arrow"]).Names);
        Assert.Equal(Id, Models.Validation.DistrictEstimate.Read(work["out/districts.csv"], default)[^1].Id);
    }

    [Fact]
    public void ACommandThatIsSuggestedCanBePasted()
    {
        work.Write("Ann's zips.csv", "g,lon,lat\na,0,1\nb,1,1\nc,0,2\n");
        work.Write("new.csv", "x,g\n1,a\n");
        string[] fit =
            work.Words("fit @survey.csv --coords lon,lat --key g --formula y~x --fix range=1,ratio=1 --out @fit");
        Assert.Equal(0, Workspace.Try([.. fit, "--draws", "20", "--locate", work["Ann's zips.csv"]]).Status);
        Assert.Contains(@"Ann'\''s zips.csv'.", work.Try("predict @fit @new.csv --out @new-out.csv").Error);
    }

    [Fact]
    public void RespondentsAllAtOnePlaceAreRefused()
    {
        Rewrite("survey.csv", row => [.. row[..3], "5", "5"]);
        Assert.All(
            [Fit, "explore @survey.csv --coords e,n --formula y~x"],
            line => AssertRefused(work, line, "one place"));
    }

    [Fact]
    public void AStraySpaceMakesNoConstituency()
    {
        work.Write("s.csv", Village.Text.Replace("east", "east end").Replace("V02,east end", "V02,east\t end"));
        Outcome outcome = work.Run($"{Village.Command} --constituency ward --out @out");
        Assert.Contains("some values of ward differ only in spacing", outcome.Error);
        Assert.Equal(["east end", "west"], work.Read("out/constituencies.csv").Texts("constituency").Distinct());
    }

    [Fact]
    public void ATotalIsNoStation()
    {
        work.Write("s.csv", Village.Text.Replace("V02,", "Total,east,3,3,3,6980,,,,,,,,,\nV02,"));
        AssertRefused(work, Village.Command, "station 'Total' has as many people as all the others together (6,980)");
    }

    [Fact]
    public void MrpGivesOneAnswerForHarmedIdsAndLevels()
    {
        using var poll = new Poll();
        poll.Recode(row => row[3] += "em");
        poll.Work.Write(
            "cells.csv", File.ReadAllText(poll.Work["cells.csv"]).Replace(",f,", ",fem,").Replace(",m,", ",mem,"));
        poll.Work.Run(Poll.Line($"{Poll.Whole} --out @clean"));
        poll.Recode(row => row[1] = $"{row[1][^1]}.0");
        poll.Work.Write("cells.csv", File.ReadAllText(poll.Work["cells.csv"]).Replace(",fem,", ",Fem,"));
        poll.Work.Write(
            "seats.csv", File.ReadAllText(poll.Work["seats.csv"]).Replace("\n0", "\n").Replace("sex=", "s="));
        poll.Work.Write("pairs.csv", File.ReadAllText(poll.Work["pairs.csv"]).Replace("0", ""));
        string said = poll.Work.Run(Poll.Line($"{Poll.Whole} --out @harmed")).Error;
        poll.Work.AssertSameFiles("clean", "harmed", "districts.csv", "summary.csv");
        Assert.All(
            ["survey.csv: seat matches", "matches seats.csv", "pairs.csv: an id matches", "'Fem' is read as"],
            part => Assert.Contains(part, said));
    }

    [Fact]
    public void MrpDoubtsALevelOfTotalsAndRefusesAnAreaOfThem()
    {
        using var poll = new Poll();
        File.AppendAllText(poll.Work["cells.csv"], "01,w0,0,Total,f,50\n");
        Assert.Contains("'Total' is taken as a level of age", poll.Work.Run(Poll.Line("--out @out")).Error);
        File.AppendAllText(poll.Work["cells.csv"], $"Total,w0,0,a,f,{50 + poll.Cells.Sum(cell => cell.People)}\n");
        AssertRefused(poll.Work, Poll.Line("--last-row 9999"), "seat 'Total' has as many people");
    }

    [Fact]
    public void EcologicalInferenceDoubtsItsPlacesAndKeepsItsInput()
    {
        string units = "lon,lat,x,t,n\n" + string.Concat(
            Enumerable.Range(0, 12)
                .Select(i => $"{i % 4},{40 + (i / 4)},0.{10 + (7 * i)},0.{30 + (i * i % 23)},100\n"));
        work.Write("units.csv", units);
        string said = work.Run(
            "ecological @units.csv --coords lon,lat --group x --outcome t --size n --methods bounds --no-tests --out @.")
            .Error;
        Assert.Contains("look like degrees", said);
        Assert.Contains("kept as units.csv.kept", said);
        Assert.Equal(units, File.ReadAllText(work["units.csv.kept"]));
    }

    [Fact]
    public void EveryCommandOffersTheNearestOption() => Assert.All(Cli.Verbs, verb => Assert.Contains(
        $"Did you mean --{verb.Options[0].Name}?", work.Try($"{verb.Name} --{verb.Options[0].Name}z 1").Error));

    public void Dispose() => work.Dispose();

    internal static void AssertRefused(Workspace space, string line, string said)
    {
        Outcome outcome = space.Try($"{line} --out @refused");
        Assert.Contains(said, outcome.Error);
        Assert.Equal((2, false), (outcome.Status, Path.Exists(space["refused"])));
    }

    private void Rewrite(string name, Func<string[], string[]> change) => File.WriteAllLines(
        work[name],
        File.ReadAllLines(work[name]).Select((line, i) => i == 0 ? line : string.Join(',', change(line.Split(',')))));
}
