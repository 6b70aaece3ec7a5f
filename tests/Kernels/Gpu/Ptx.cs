using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using Krige.Hpc.Kernels.Gpu;

namespace Krige.Hpc.Kernels.Tests.Gpu;

/// <summary>Compiles kernels to PTX as a run on a GPU would, with no driver.</summary>
internal sealed class Ptx : IDisposable
{
    private readonly Context context = KernelCompiler.Options().ToContext();
    private readonly PTXBackend backend;

    public Ptx(int architecture) =>
        backend =
            new(context, new CudaArchitecture(architecture / 10, architecture % 10), CudaInstructionSet.ISA_88, null!);

    /// <summary>How many instructions or directives begin with the pattern.</summary>
    public static int Count(string ptx, string pattern) =>
        Regex.Count(ptx, $@"^\s*(@\S+\s+)?({pattern})", RegexOptions.Multiline);

    public string Compile(Type kernel, Type? family = null) =>
        ((PTXCompiledKernel)KernelCompiler.Compile(backend, kernel, family)).PTXAssembly;

    public void Dispose()
    {
        backend.Dispose();
        context.Dispose();
    }
}
