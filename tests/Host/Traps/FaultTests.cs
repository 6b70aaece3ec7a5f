using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Host.Tests.Clusters;
using static Krige.Hpc.Host.Tests.Traps.TrapTests;

namespace Krige.Hpc.Host.Tests.Traps;

public sealed class FaultTests : IDisposable
{
    private readonly Workspace work = new Workspace().WithStudy(respondents: 30, blocks: 24);

    [Fact]
    public void ARerunLeavesNoOptionalFileOfTheEarlierResult()
    {
        work.Run($"{Fit} --export-draws --out @fit");
        work.Run($"{Forecast} --citizens 50 --save-citizens --out @fit");
        work.Write("fit/notes.txt", "mine");
        Assert.Contains("Removed what was left", work.Run($"{Fit} --seed 2 --out @fit").Error);
        Assert.True(File.Exists(work["fit/citizens.csv"]));
        work.Run($"{Forecast} --out @fit");
        Assert.Equal(
            [false, false, false, true, true],
            "draws.csv citizens.csv citizen_districts.csv notes.txt fit.json".Split(' ')
                .Select(name => File.Exists(work[$"fit/{name}"])));
    }

    [Fact]
    public void PredictionsReplaceEarlierOnesButNotTheSurvey()
    {
        work.Run($"{Fit} --out @fit");
        string survey = File.ReadAllText(work["survey.csv"]);
        Assert.Contains("kept as survey.csv.kept", work.Run("predict @fit --out @survey.csv").Error);
        Assert.DoesNotContain("kept as", work.Run("predict @fit --out @survey.csv").Error);
        Assert.Equal(survey, File.ReadAllText(work["survey.csv.kept"]));

        File.AppendAllText(work["survey.csv"], "my note");
        work.Run("predict @fit --out @survey.csv");
        Assert.EndsWith("my note", File.ReadAllText(work["survey.csv.kept-2"]));
    }

    [Fact]
    public void ARunNeverRemovesItsOwnInput()
    {
        work.Run($"{Fit} --out @fit");
        work.Run($"{Forecast} --citizens 50 --save-citizens --out @out");
        work.Run("forecast @fit --population @out/citizens.csv --coords .east,.north --size x --by cd --out @out");
        Assert.True(File.Exists(work["out/citizens.csv"]));
        Assert.False(File.Exists(work["out/citizen_districts.csv"]));
    }

    [Fact]
    public void AnEditedFitIsDoubtedAndAnImpossibleOneRefused()
    {
        work.Run($"{Fit} --out @fit");
        string record = File.ReadAllText(work["fit/fit.json"]);
        work.Write("fit/fit.json", record.ReplaceLineEndings("\r\n"));
        Assert.DoesNotContain("has changed", work.Run("summary @fit").Error);
        work.Write("fit/fit.json", record.Replace("exponential", "gaussian"));
        Assert.Contains("fit.json has changed since krige wrote it", work.Run("summary @fit").Error);
        work.Write("fit/fit.json", record.Replace("\"interval\": 0.9", "\"interval\": 9"));
        AssertRefused(work, "summary @fit", "fit.json is damaged: what it says of its interval");
    }

    /// <summary>Not even root may make a folder in /proc.</summary>
    [LinuxFact]
    public void AnUnwritableFolderIsFoundBeforeAnyInputIsRead() => Assert.All(
        [
            "fit @absent --coords e,n --formula y~x", "forecast @absent --population @absent --by d", "predict @absent",
            "explore @absent --coords e,n --formula y~x", "election @absent --coords x,y --parties a,b",
            "ecological @absent --group x --outcome t --size n --methods bounds",
            "mrp @absent --formula y~x --area a --population @absent",
        ],
        line => Assert.Contains("Results cannot be written to '/proc/out'", work.Try($"{line} --out /proc/out").Error));

    [LinuxFact]
    public void AFullDiskIsNamed()
    {
        IOException full = Assert.Throws<IOException>(() => File.WriteAllText("/dev/full", "x"));
        Assert.Matches("^No space left.*Earlier results are untouched", ExitStatus.Describe(full, rank: 0).Message);
    }

    [LinuxFact]
    public void AFullStandardOutputCostsNoResult()
    {
        using var full = new StreamWriter(new FileStream("/dev/full", FileMode.Open, FileAccess.Write, default, 0))
        { AutoFlush = true };
        using var error = new StringWriter();
        work.Write(
            "study.toml", "data = 'survey.csv'\ncoords = 'e,n'\nformula = 'y~x'\nfix = 'range=1,ratio=1'\ndraws = 20");
        Assert.Equal(1, Session.Run(work.Words("run @study.toml"), new Streams(full, error)));
        Assert.Contains("Any files are whole, but standard output was cut short", error.ToString());
        Assert.True(File.Exists(work["results/fit/summary.csv"]));
    }

    /// <summary>The runtime maps its own code through a file, unless it is told not to.</summary>
    [LinuxFact]
    public void AnEarlierResultSurvivesAFileThatCannotGrow()
    {
        work.Run($"{Fit} --out @fit");
        work.Run("summary @fit --out @window");
        work.Run("summary @fit --out @before");
        MpiResult result = Shell(
            "ulimit -f 1; DOTNET_EnableWriteXorExecute=0 \"$@\"", "summary @fit --interval 0.5 --out @window");
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("larger than is allowed (see ulimit -f). Earlier results are untouched", result.Error);
        work.AssertSameFiles("before", "window", "summary.csv", "draws.csv");
        Assert.Empty(Directory.GetDirectories(work["window"]));
    }

    [LinuxFact]
    public void AClosedPipeIsNoFaultAndTheLocaleChangesNothing()
    {
        work.Write("survey.csv", File.ReadAllText(work["survey.csv"]).Replace(",c,", ",\u0142\u00E9,"));
        work.Run($"{Fit} --out @fit");
        string expected = work.Run("summary @fit --out @here").Out;
        Assert.Equal(expected, Shell("LC_ALL=de_DE.ISO-8859-1 \"$@\" 2>/dev/null", "summary @fit").Output);
        Assert.Equal(
            0, Shell("set -o pipefail; LC_ALL=tr_TR \"$@\" 2>&1 | true", "summary @fit --out @there").ExitCode);
        work.AssertSameFiles("here", "there", "summary.csv", "draws.csv");
    }

    public void Dispose() => work.Dispose();

    private MpiResult Shell(string script, string line) =>
        MpiProcess.Run(["bash", "-c", script, "bash", ClusterStudy.Program, .. work.Words(line)]);
}
