using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Models.Election;

namespace Krige.Hpc.Models.Tests.Election;

/// <summary>Small elections, and an engine for them.</summary>
internal static class Town
{
    public static NightOptions Options { get; } = new(new(Family.Exponential), Draws: 200);

    public static Engine Engine(int threads = 1) =>
        new(new CpuDevice(threads), new LocalWorkMap(), NoProgress.Instance, threads);

    /// <summary>A simulated city in which every seventh station is new, and the first few have reported.</summary>
    public static Returns Counting(int stations, int reported, long seed)
    {
        Returns city = SimulatedCity.Create(stations, seed);
        return (city with { Previous = [.. city.Previous.Select((votes, j) => j % 7 == 3 ? null : votes)] })
            .Only(station => station < reported);
    }

    public static NightForecast Forecast(Returns returns, NightOptions? options = null)
    {
        Engine engine = Engine();
        return new Night(returns, options ?? Options, engine).Forecast(returns, engine);
    }
}
