using Krige.Hpc.Host.Options;

namespace Krige.Hpc.Host.Commands;

/// <summary>A command of <c>krige</c>.</summary>
/// <param name="Arguments">All but the first are optional.</param>
internal sealed record Verb(
    string Name, string Summary, Setting[] Arguments, Setting[] Options, string Examples,
    Action<Settings, Session> Run)
{
    public Setting[] Options { get; init; } = ReadingSettings.AddedTo(Options, Arguments);
}
