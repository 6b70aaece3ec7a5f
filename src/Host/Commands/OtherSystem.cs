using Krige.Hpc.Host.Ecological;
using Krige.Hpc.Host.Election;
using Krige.Hpc.Host.Mrp;

namespace Krige.Hpc.Host.Commands;

/// <summary>A system beside kriging: its command, which a study file can name, and its demo.</summary>
/// <param name="DemoStudy">The text of the demo's study file.</param>
/// <param name="DemoFiles">The files that <paramref name="WriteDemo"/> makes.</param>
/// <param name="WriteDemo">Writes the demo's inputs and their truth, given the path of each name and a seed.</param>
/// <param name="CompareDemo">Prints how the results under a demo's folder compare with its truth.</param>
internal sealed record OtherSystem(
    Verb Verb, string DemoStudy, string[] DemoFiles, Action<Func<string, string>, long> WriteDemo,
    Action<string, TextWriter> CompareDemo)
{
    public static IReadOnlyList<OtherSystem> All { get; } =
        [ElectionCommand.System, EcologicalCommand.System, MrpCommand.System];

    /// <summary>The names of all systems, kriging first.</summary>
    public static string[] Names => ["kriging", .. All.Select(system => system.Verb.Name)];

    /// <summary>Commands of the system that no study file names.</summary>
    public IReadOnlyList<Verb> ExtraVerbs { get; init; } = [];

    /// <summary>Null for kriging.</summary>
    public static OtherSystem? Named(string name) => All.FirstOrDefault(system => system.Verb.Name == name);
}
