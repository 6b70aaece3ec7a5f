using Krige.Hpc.Cluster;

namespace Krige.Hpc.Host.Tests.Clusters;

/// <summary>A small study of several shards, and what an unbroken lone run makes of each design.</summary>
public sealed class ClusterStudy : IDisposable
{
    public const string Grid = "--method grid", Chains = "--method mcmc";
    public const string Subsamples = "--method mcmc --subsamples 5 --fraction 0.4 --fix range=0.3";

    public static readonly string Program = Path.Combine(AppContext.BaseDirectory, "krige");

    private readonly Dictionary<string, string> unbroken = [];
    private int folders;

    public ClusterStudy() => Work.Write("study.toml", """
        data = "survey.csv"
        formula = "y ~ x + g"
        coords = "e,n"
        draws = 80
        no-report = true
        population = "blocks.csv"
        by = "state,cd"
        """);

    internal Workspace Work { get; } = new Workspace().WithStudy(respondents: 150, blocks: 36_000);

    /// <summary>The command line of a design, which leaves its trace beside its results.</summary>
    public static string Line(string design, string folder) =>
        $"run @study.toml {design} --out @{folder} --trace @{folder}.json";

    public string NewFolder() => $"out-{++folders}";

    public string[] Command(string design, string folder) => [Program, .. Work.Words(Line(design, folder))];

    /// <summary>The folder of a design's unbroken run.</summary>
    public string Unbroken(string design)
    {
        if (!unbroken.TryGetValue(design, out string? folder))
        {
            Work.Run(Line(design, folder = NewFolder()));
            unbroken[design] = folder;
        }

        return folder;
    }

    public int Items(string design) => Trace(Unbroken(design)).ComputedItems;

    /// <summary>The sound items in the journal of a run, which may be under way.</summary>
    public int Journalled(string folder)
    {
        try
        {
            using var journal = new JournalFile(Work[$"{folder}/checkpoint/run.journal"], writable: false);
            journal.Scan((_, _) => { });
            return journal.Items;
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            return 0;
        }
    }

    public void AssertFinished(string design, string folder)
    {
        Work.AssertSameFiles(
            Unbroken(design), folder, "fit/summary.csv", "fit/draws.arrow", "districts.csv", "district_draws.arrow");
        Assert.False(Directory.Exists(Work[$"{folder}/checkpoint"]));
    }

    /// <summary>Resumes a run alone, and checks that it computes exactly the items that its journal lacks.</summary>
    public void AssertResumes(string design, string folder)
    {
        int kept = Journalled(folder);
        Work.Run(Line(design, folder));
        AssertFinished(design, folder);
        Assert.Equal((kept, Items(design) - kept), (Trace(folder).ResumedItems, Trace(folder).ComputedItems));
    }

    public void Dispose() => Work.Dispose();

    internal RunTrace Trace(string folder) => RunTrace.Read(Work[$"{folder}.json"]);
}

/// <summary>These tests run one at a time, since each starts as many processes as there are cores.</summary>
[CollectionDefinition(nameof(ClusterStudy))]
public sealed class ClusterStudyUsers : ICollectionFixture<ClusterStudy>;
