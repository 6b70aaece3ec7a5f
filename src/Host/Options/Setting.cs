namespace Krige.Hpc.Host.Options;

/// <summary>An option of the command line, which is also a key of the study file under the same name.</summary>
/// <param name="Value">What its value is called in the help. Null for a flag.</param>
internal sealed record Setting(string Name, string? Value, string Help)
{
    /// <summary>May be given several times, or as an array in a study file.</summary>
    public bool Repeats { get; init; }

    /// <summary>In a study file, it is relative to that file.</summary>
    public bool IsPath { get; init; }

    /// <summary>On the command line it is an argument, and has no name.</summary>
    public bool IsArgument { get; init; }

    /// <summary>The same setting, for a command that has another default.</summary>
    public Setting ByDefault(object value) => this with { Help = $"{Help.Split("Default: ")[0]}Default: {value}." };

    /// <summary>A command may word the help of a setting in its own way, and it is still that setting.</summary>
    public bool Equals(Setting? other) => (Name, Value) == (other?.Name, other?.Value);

    public override int GetHashCode() => HashCode.Combine(Name, Value);
}
