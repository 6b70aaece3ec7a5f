using System.Text;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Tests.Election;

namespace Krige.Hpc.Host.Tests;

public sealed class ReadingTests : IDisposable
{
    private const string Study = """
        # Doña Ana
        data = "survey.csv"
        formula = "y ~ x + g"
        coords = "e,n"
        fix = { range = 0.3, partial_sill = 1, nugget = 0.5 }
        draws = 8
        population = "blocks.csv"
        by = ["state"]

        """;

    private readonly Workspace work = new Workspace().WithStudy(30, 20);

    public void Dispose() => work.Dispose();

    [Fact]
    public void OptionsDifferByFileAndGuessesAreReported()
    {
        work.Write("study.toml", Study);
        work.Run("run @study.toml --out @clean");

        string[] survey = File.ReadAllLines(work["survey.csv"]);
        string German(string line) => line.Replace(',', ';').Replace('.', ',');
        work.Write(
            "survey.csv",
            string.Join("\r\n", ["Poll", "Y;X;G;E;N", .. survey.Skip(1).Select(German), "-99;1;a;1;1", "Note: none"]));
        work.Write("blocks.csv", File.ReadAllText(work["blocks.csv"]).Replace(',', '~'));
        File.WriteAllText(
            work["study.toml"], Study + "delimiter = { 'blocks.csv' = '~' }\nna = ['survey.csv=y:-99']",
            Encoding.Unicode);

        string said = work.Run("run @study.toml --out @saved").Error;
        Assert.Equal(File.ReadAllText(work["clean/districts.csv"]), File.ReadAllText(work["saved/districts.csv"]));
        Assert.All(
            ["row 2 names the columns", "comma is read as the decimal", "'Note: none'", "'Y' is taken for 'y'"],
            note => Assert.Equal(1, said.AsSpan().Count(note)));
    }

    [Theory]
    [InlineData("--decimal other.csv=comma", "'other.csv' is none of the files")]
    [InlineData("--na yy:-99", "there is no column 'yy'. The nearest is 'y'")]
    [InlineData("--decimal dot", "use point or comma")]
    [InlineData("--encoding klingon", "name an encoding")]
    [InlineData("--delimiter ab", "give one punctuation mark")]
    [InlineData("--header-row 0", "from 1")]
    [InlineData("--delimeter ;", "Did you mean --delimiter?")]
    [InlineData("--decimal survey.csv=comma --decimal point", "with a decimal comma, which --decimal names")]
    public void AWrongOptionIsNamed(string options, string message)
    {
        Outcome outcome = work.Try($"fit @survey.csv --formula y~x --coords e,n --out @fit {options}");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void NamesMayPartTheirWordsInAnyWayAndRemarksArePassedOver()
    {
        work.WithVillage().Write("m.csv", "option,range,nugget,partial_sill\na,2,0.001,0.01\n");
        work.Run($"{Village.Command} --model @m.csv --no-report --out @clean");
        work.Write("s.csv", Village.Text.Replace("_prev", " Prev"));
        work.Write("m.csv", "OPTION,range,nugget,Partial.Sill,remarks\na,2,0.001,0.01,from last time\n");
        Assert.Contains(
            "no column 'remarks'", work.Run($"{Village.Command} --model @m.csv --no-report --out @saved").Error);
        work.AssertSameFiles("clean", "saved", "forecast.csv");

        work.Write("draws.csv", "a,model\n1,one\n3,one\n2,one\n5,one\n");
        Assert.Contains("passed over: 'model'", work.Run("diagnose @draws.csv --out @tests").Error);
        Assert.Equal(["a"], work.Read("tests/diagnostics.csv").Texts("variable"));
    }

    [Fact]
    public void PercentagesMustBeOnTheFitsScale()
    {
        work.Write("s.csv", "y,x,e,n\n1,10%,0,0\n3,20%,0,1\n2,45%,1,0\n5,70%,1,1\n");
        work.Write("b.csv", "d,population,x,e,n\na,5,30%,0,0\n");
        work.Run("fit @s.csv --formula y~x --coords e,n --fix range=1,ratio=1 --draws 8 --percent points --out @fit");

        Assert.All(["predict @fit @b.csv --out @p.csv", "forecast @fit --population @b.csv --by d --out @d"], line =>
        {
            Assert.Contains("the fit read 12% in x as 12,", work.Try(line).Error);
            work.Run($"{line} --percent points");
        });
    }

    [Fact]
    public void TheCommandLineAddsToAStudysReadingOptions()
    {
        File.AppendAllText(work["survey.csv"], "-99,0.5,a,0.5,0.5\n-98,0.5,a,0.5,0.5\n");
        work.Write("study.toml", $"{Study}na = 'y:-99'");
        Assert.Contains("30 respondents", work.Run("run @study.toml --na y:-98 --no-report").Error);
    }

    /// <summary>Within this process, other tests may have set up what a reader needs.</summary>
    [Theory]
    [InlineData("r-openxlsx.xlsx")]
    [InlineData("r-haven-12.dta")]
    [InlineData("arrow-gzip.parquet")]
    [InlineData("arrow-zstd.feather")]
    [InlineData("r-csv-latin1.csv")]
    public void ANewProcessReadsEachFormat(string name)
    {
        string saved = Repository.PathOf($"tests/Data/Saved/{name}");
        MpiResult result = MpiProcess.Run([Clusters.ClusterStudy.Program, "export", saved, "--out", work["t"]]);

        Assert.True(result.ExitCode == 0, result.ToString());
        Assert.Equal("Zoë, Jr.", work.Read("t").Texts("name")[0]);
    }

    [Fact]
    public void EveryCommandThatReadsATableHasTheOptions() => Assert.Superset(
        "run fit explore density predict forecast diagnose validate election ecological mrp".Split().ToHashSet(),
        Cli.Verbs.Where(verb => !ReadingSettings.All.Except(verb.Options).Any()).Select(verb => verb.Name).ToHashSet());

    [Fact]
    public void NoCommandHasTwoOptionsOfOneName() =>
        Assert.All(Cli.Verbs, verb => Assert.Distinct(verb.Options.Select(option => option.Name)));

    [Fact]
    public void AReadingOptionIsPartOfACheckpointsIdentity() => Assert.All(ReadingSettings.All, setting =>
        Assert.Equal(
            "1", Identity.Of("fit", new Settings().Set(setting, ["1"]), "cpu", null, false)[$"--{setting.Name}"]));

    [Fact]
    public void AStudyIsReadHoweverItWasSaved()
    {
        string text = Study.Replace("x + g", "año");
        byte[][] files =
        [
            TextEncodings.Windows.GetBytes(text),
            [0xEF, 0xBB, 0xBF, .. Encoding.UTF8.GetBytes(text.Replace('\n', '\r'))],
            Encoding.BigEndianUnicode.GetBytes(text.Replace("formula = ", "formula\u00A0=\u00A0")),
        ];
        Assert.All(files, file => Assert.Equal("y ~ año", Read(file).Text(Known.Formula)));
    }

    [Theory]
    [InlineData("by = ", "[", 9_000, "64")]
    [InlineData("fix = ", "{a = ", 9_000, "64")]
    [InlineData("", "a.", 9_000, "64")]
    [InlineData("", "# padding\n", 30_000, "the limit for a study")]
    public void AStudyHasLimits(string start, string piece, int count, string message)
    {
        byte[] file = Encoding.UTF8.GetBytes($"{start}{string.Concat(Enumerable.Repeat(piece, count))}a = 1");
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(file)).Message.Replace(work[""], ""));
    }

    [Fact]
    public void ADamagedStudyGivesSettingsOrAMessage() => Assert.InRange(
        Fuzz.Bytes<InputException>(
            [
                Encoding.UTF8.GetBytes(Study), Encoding.Unicode.GetBytes(Study),
                "system = 'mrp'\ndata = 'a.csv'\nformat-version = 1\nna = [-99, 'a.csv=x:9']\nsheet = { 'a.csv' = 2 }"u8
                    .ToArray(),
            ],
            ["[", "]", "{", "}", "=", "\"", "'", "\"\"\"", "\\", "\\u0000", "\n", ".", ":", "1e999", "[[a]]"],
            file => ReadingSettings.Apply(Read(file)).Dispose()),
        1,
        Fuzz.Cases - 1);

    private Settings Read(byte[] study)
    {
        File.WriteAllBytes(work["study.toml"], study);
        return StudyFile.Read(work["study.toml"]);
    }
}
