namespace Krige.Hpc.Testing;

/// <summary>A fact that relies on Linux's signals or special files.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This needs Linux.";
}
