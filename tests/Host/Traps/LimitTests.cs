using System.IO.Compression;
using Krige.Hpc.Host.Tests.Election;
using Krige.Hpc.Host.Tests.Mrp;
using static Krige.Hpc.Host.Tests.Traps.TrapTests;

namespace Krige.Hpc.Host.Tests.Traps;

public sealed class LimitTests : IDisposable
{
    private const string Survey = "@survey.csv --coords e,n --formula";

    private readonly Workspace work = new Workspace().WithStudy(respondents: 60, blocks: 24).WithVillage();

    [Theory]
    [InlineData($"fit {Survey} y~x --draws 10000001", "from 2 to 10000000")]
    [InlineData($"fit {Survey} y~x --draws 2000 --chains 1025", "from 1 to 1024")]
    [InlineData($"fit {Survey} y~x --subsamples 100001", "from 1 to 100000")]
    [InlineData($"fit {Survey} y~x --draws 10000000", "A fit with 10,000,000 draws needs about")]
    [InlineData($"fit {Survey} y~x --subsamples 100000 --fraction 0.5 --draws 100000", "100,000 subsamples needs")]
    [InlineData($"fit {Survey} y~factor(x):factor(e)", "over 2,000 coefficients")]
    [InlineData($"{Forecast} --citizens 10000001", "from 1 to 10000000")]
    [InlineData($"{Forecast} --citizens 10000000", "10,000,000 citizens needs about")]
    [InlineData($"{Forecast} --draws 10000000", "The forecast needs about")]
    [InlineData("brss @fit --replicates 10001", "from 2 to 10000")]
    [InlineData($"{Village.Command}0001", "from 20 to 1000000")]
    [InlineData(
        "ecological @blocks.csv --coords e,n --group x --outcome e --size population --methods spatial-logit " +
        "--no-tests --draws 1000000",
        "spatial-logit needs about")]
    public void ACountOverItsLimitOrItsMemoryIsRefused(string line, string said)
    {
        work.Run($"{Fit} --out @fit");
        AssertRefused(work, $"{line} --memory 400M", said);
    }

    [Theory]
    [InlineData("(", ")", 50, "nested over 50 deep")]
    [InlineData("x+", "", 1000, "over 2,000 names and signs")]
    public void AFormulaOverItsLimitIsRefused(string before, string after, int times, string said) => AssertRefused(
        work,
        $"fit {Survey} y~{string.Concat(Enumerable.Repeat(before, times))}x{string.Concat(Enumerable.Repeat(after, times))}",
        said);

    [Fact]
    public void TooManyTermsAreRefused() => AssertRefused(
        work, $"fit {Survey} y~{string.Join('*', Enumerable.Range(1, 11).Select(k => $"I(x^{k})"))}",
        "over 2,000 terms");

    [Fact]
    public void TooManyLevelsAreRefused()
    {
        using var poll = new Poll();
        poll.Work.Write("survey.csv", "y,seat,age\n" + string.Concat(
            Enumerable.Range(0, 100_001).Select(i => $"{i % 2},01,r{i}\n")));
        AssertRefused(poll.Work, Poll.Line("", "y~age"), "age has over 100,000 levels");
    }

    /// <summary>The workbook has no sheets, so only a look at the sizes of its parts gives this message.</summary>
    [Theory]
    [InlineData("t.csv")]
    [InlineData("xl/workbook.xml")]
    public void ATableMayHoldAQuarterOfTheMemory(string part)
    {
        using (ZipArchive zip = ZipFile.Open(work["big"], ZipArchiveMode.Create))
        {
            using var writer = new StreamWriter(zip.CreateEntry(part, CompressionLevel.NoCompression).Open());
            for (int row = 0; row < 700_000; row++) writer.WriteLine(new string('a', 100));
        }

        string[] options = ["--formula", "y~1", "--coords", "e,n", "--out", work["out"]];
        MpiResult result = MpiProcess.Run(
            [Clusters.ClusterStudy.Program, "fit", work["big"], .. options],
            new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = $"{64 << 20:X}" });

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("needs over 16 MiB at once", result.ToString());
    }

    public void Dispose() => work.Dispose();
}
