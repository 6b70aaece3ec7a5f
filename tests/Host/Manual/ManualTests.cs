using System.Text.RegularExpressions;
using Krige.Hpc.Host.Tests.Reports;

namespace Krige.Hpc.Host.Tests.Manual;

public sealed partial class ManualTests : IDisposable
{
    private static readonly string[] Pages =
        [Repository.PathOf("README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md")];

    private readonly Workspace work = new();

    /// <summary>It is followed in a real shell, since its commands rely on the working folder.</summary>
    [LinuxFact]
    public void TheTutorialRunsAndGivesWhatItSays()
    {
        string commands = string.Concat(
            Block().Matches(File.ReadAllText(Repository.PathOf("docs/tutorial.md"))).Select(block => block.Groups[1]));

        string script = $"cd \"$1\"; krige() {{ \"$0\" \"$@\"; }}\n{commands}";
        MpiResult result = MpiProcess.Run(["bash", "-ec", script, Clusters.ClusterStudy.Program, work["."]]);

        Assert.True(result.ExitCode == 0, result.ToString());
        Assert.DoesNotContain("Warning", result.Error);
        Assert.True(File.Exists(work["exploration/report.html"]));
        work.AssertSameFiles("districts", "results", "districts.csv");
        Assert.Equal(
            work.Read("districts/districts.csv").Texts("level").Count(level => level == "cd"),
            Written.Features(new Written(work["districts"]).Figure("map-cd-mean")).Count);
        Assert.All(work.Read("validation/outside_measures.csv")["correlation"], r => Assert.InRange(r, 0.85, 1));
    }

    /// <summary>
    /// Other pages name files that only their readers have, so their commands are parsed and not run.
    /// </summary>
    [Fact]
    public void EveryCommandInTheManualHasOnlyKnownOptions() => Assert.All(
        Pages.SelectMany(page => Command().Matches(File.ReadAllText(page))),
        command => Assert.Subset(
            Assert.Single(Cli.Verbs, verb => verb.Name == command.Groups["verb"].Value).Options
                .Select(option => option.Name).Append("help").ToHashSet(),
            Option().Matches(command.Value).Select(option => option.Groups[1].Value).ToHashSet()));

    [Fact]
    public void EveryOptionIsInTheManual()
    {
        HashSet<string> named =
            [.. Pages.SelectMany(
                page => Option().Matches(File.ReadAllText(page))).Select(each => each.Groups[1].Value)];

        Assert.Empty(Cli.Verbs.SelectMany(verb => verb.Options).Select(option => option.Name).Except(named));
    }

    [Fact]
    public void EveryLinkLeadsSomewhere() => Assert.All(
        Pages.SelectMany(page => Link().Matches(File.ReadAllText(page)), (page, link) => (page, link)),
        each =>
        {
            (string file, string anchor) = (each.link.Groups["file"].Value, each.link.Groups["anchor"].Value);
            string target = file == "" ? each.page : Path.Combine(Path.GetDirectoryName(each.page)!, file);
            Assert.True(Path.Exists(target) && (anchor == "" || Anchors(target).Contains(anchor)));
        });

    public void Dispose() => work.Dispose();

    private static IEnumerable<string> Anchors(string page) =>
        File.ReadLines(page).Where(line => line.StartsWith('#')).Select(line => string.Concat(
            line.TrimStart(
                '#', ' ').ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c == '-')));

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"(^|`)krige (?<verb>[a-z][a-z-]+)([^`\n]*\\\n)*[^`\n]*", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"(?<![\w-])--([a-z][a-z-]*)")]
    private static partial Regex Option();

    [GeneratedRegex(@"\]\((?<file>[^)#:]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();
}
