using Krige.Hpc.Kernels.Cpu;

namespace Krige.Hpc.Models.Simulation;

/// <summary>A study that runs in seconds: six states, and a survey that is placed by ZIP code.</summary>
internal sealed class SmallDemo : DemoStudy
{
    public override IReadOnlyDictionary<string, double> Parameters => SmallCountry.Parameters;

    protected override string Keys => """
        data = "survey.csv"
        formula = "ideology ~ age + educ + rural"
        locate = "zips.csv"
        key = "zip"
        lonlat = "lon,lat"

        population = "blocks.csv"
        counts = ["counts_tract.csv"]
        by = ["state", "cd", "sldl"]
        """;

    protected override IReadOnlyList<string> Maps => ["state.geojson", "cd.geojson", "sldl.geojson"];

    protected override IEnumerable<string> Tables => ["blocks.csv", "counts_tract.csv", "zips.csv", "survey.csv"];

    protected override IReadOnlyList<TrueDistrict> WriteTables(
        Func<string, string> pathOf, long seed, int threads, IProgressLog log, CancellationToken cancellation)
    {
        using var device = new CpuDevice(threads, cancellation: cancellation);
        var country = new SmallCountry(seed, device);
        country.Write(pathOf);
        country.WriteBorders(pathOf);
        return country.Truth();
    }
}
