using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;

namespace Krige.Hpc.Kernels.Gpu;

/// <summary>
/// ILGPU numbers types and labels from counters that depend on what it compiled before. Numbered afresh, most kernels
/// have the same source in every run, so the driver finds them in its cache. In a few, statements also change places.
/// </summary>
internal static partial class OpenClSource
{
    /// <summary>A kernel for CUDA is returned as it is.</summary>
    public static CompiledKernel Renumbered(CompiledKernel kernel) => kernel is CLCompiledKernel openCl
        ? new CLCompiledKernel(
            openCl.Context, EntryOf(openCl), openCl.Info, Renumbered(openCl.Source), openCl.CVersion)
        : kernel;

    private static SeparateViewEntryPoint EntryOf(CLCompiledKernel kernel) => (SeparateViewEntryPoint)
        typeof(CompiledKernel).GetProperty("EntryPoint", BindingFlags.NonPublic | BindingFlags.Instance)!
            .GetValue(kernel)!;

    private static string Renumbered(string source)
    {
        var numbers = new Dictionary<string, int>();
        return Counter().Replace(source, number =>
        {
            numbers.TryAdd(number.Value, numbers.Count);
            return $"{numbers[number.Value]}";
        });
    }

    [GeneratedRegex(@"(?<=\b(type|L)_)\d+")]
    private static partial Regex Counter();
}
