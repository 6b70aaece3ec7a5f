using Krige.Hpc.Models.Validation;
using static Krige.Hpc.Host.Tests.Mrp.Poll;

namespace Krige.Hpc.Host.Tests.Mrp;

public sealed class MrpValidationTests : IDisposable
{
    private readonly Poll poll = new();

    private Workspace Work => poll.Work;

    public void Dispose() => poll.Dispose();

    [Fact]
    public void WithOnlyAFlatInterceptEachIsPredictedByTheMeanOfTheRest()
    {
        // Four areas, each in a block of its own, whose answers differ.
        int[] yeses = [1, 2, 4, 7];
        (int Area, double Y)[] people =
            [.. Enumerable.Range(0, 32).Select(i => (i / 8, i % 8 < yeses[i / 8] ? 1.0 : 0))];
        Work.Write(
            "survey.csv", "y,seat,e,n\n" + string.Concat(people.Select(p => $"{p.Y},0{p.Area + 1},{p.Area},0\n")));
        Work.Run(
            "mrp @survey.csv --formula y~1 --area seat --population @cells.csv --no-independent --chains 1 --folds 4 " +
            "--cross-validate leave-one-out,respondents,areas,blocks --coords e,n --draws 2000 --out @o");

        int[] everyone = [.. Enumerable.Range(0, people.Length)], areas = [.. people.Select(p => p.Area)];
        double Brier(int[] foldOf) => everyone.Average(i =>
            Math.Pow(people[i].Y - everyone.Where(j => foldOf[j] != foldOf[i]).Average(j => people[j].Y), 2));
        Results scores = Work.Read("o/cross_validation.csv");
        Assert.Equal(["scheme", "model", "respondents", "rmse", "crps", "coverage"], scores.Names);
        Assert.Equal(Enumerable.Range(0, 8).Select(row => row % 2 == 0 ? "mrp" : "no-areas"), scores.Texts("model"));
        Assert.All(scores["respondents"], count => Assert.Equal(32, count));

        // The mean of all 32 would score 0.246, and leaving one out scores 0.262.
        Assert.Equal(Brier(everyone), scores["leave-one-out", "crps"], 0.002);
        Assert.Equal(Brier(Folds.Deal(everyone, 4, seed: 1)), scores["respondents", "crps"], 0.002);
        Assert.Equal(Brier(areas), scores["areas", "crps"], 0.002);
        Assert.Equal(Brier(areas), scores["blocks", "crps"], 0.002);
    }

    [Fact]
    public void AreaEffectsHelpWithinAreasAndNotInUnseenOnes()
    {
        poll.Recode(row => row[0] = row[4] == "0" ? row[0] : row[1][^1] % 2 == 0 ? "1" : "0");
        Outcome outcome = Work.Run(Line("--cross-validate leave-one-out,respondents,areas --out @o"));
        double[] brier = Work.Read("o/cross_validation.csv")["crps"];
        Assert.InRange(Math.Max(brier[0] / brier[1], brier[2] / brier[3]), 0, 0.7);
        Assert.InRange(brier[4], 0.23, 1);
        Assert.Contains("under 100 effective draws for 200 respondents", outcome.Error);
    }

    [Theory]
    [InlineData("--cross-validate areas --folds 9", "too few areas (8) for 9 folds")]
    [InlineData("--cross-validate blocks", "Give either --coords")]
    [InlineData("--cross-validate seats", "one or more of: leave-one-out")]
    [InlineData("--folds 3", "no effect without --cross-validate")]
    public void ImpossibleFoldsAreRefused(string options, string message) =>
        Assert.Contains(message, Work.Try(Line($"{options} --out @o")).Error);

    [Fact]
    public void ValidateComparesTheAreasWithAnOutsideMeasure()
    {
        Work.Run(Line("--out @o"));
        Results found = Work.Read("o/districts.csv");
        Work.Write(
            "votes.csv",
            "seat,vote\n" + string.Concat(found.Texts("district").Zip(found["mean"], (id, m) => $"{id},{1 - m}\n")));
        Assert.Contains("-1.000", Work.Run("validate @o --against @votes.csv --out @v").Out);
    }
}
