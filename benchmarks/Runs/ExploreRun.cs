namespace Krige.Hpc.Benchmarks.Runs;

/// <summary>explore on the real survey, from files on disk to results.</summary>
internal static class ExploreRun
{
    private const int Sites = 14_600;

    public static void Run(Bench bench, NationalStudy national)
    {
        string[] words = ["explore", .. national.Fit(bench["exploration"])[1..]];
        Launch best = Enumerable.Range(0, 3).Select(_ => bench.Run(words)).MinBy(run => run.Seconds);
        Bench.Timed("The real survey: `explore`", Sites, Bench.Unit(Sites, 2), 1, best);
    }
}
