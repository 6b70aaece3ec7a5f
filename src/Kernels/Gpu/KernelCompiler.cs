using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.IR.Values;
using ILGPU.Runtime;
using Krige.Hpc.Kernels.Gpu.Code;

namespace Krige.Hpc.Kernels.Gpu;

/// <summary>Sets up ILGPU's compiler, and gives it kernel structs as entry points.</summary>
internal static class KernelCompiler
{
    /// <summary>All that differs between the kernels for CUDA and for OpenCL.</summary>
    private static readonly Dictionary<string, (string Ptx, string OpenCl)> Spellings = new()
    {
        [nameof(Instructions.Fma)] = ("fma.rn.f64", "fma"),
        [nameof(Instructions.Nearest)] = ("cvt.rni.f64.f64", "rint"),
    };

    /// <summary>Tells the assembler the size of a group, so that it never takes too many registers for one.</summary>
    private static KernelSpecialization Specialization => new(Layout.Threads, null);

    public static Context.Builder Options()
    {
        // Debug symbols would make the driver compile without optimising.
        Context.Builder builder = Context.Create()
            .Optimize(OptimizationLevel.O1).Inlining(InliningMode.Aggressive).DebugSymbols(DebugSymbolsMode.Disabled);

        // Inline assembly would need no reflection, but ILGPU passes each of its results through local memory.
        var intrinsics = (IntrinsicImplementationManager)typeof(Context.Builder)
            .GetProperty("IntrinsicManager", BindingFlags.NonPublic | BindingFlags.Instance)!.GetValue(builder)!;
        const IntrinsicImplementationMode Mode = IntrinsicImplementationMode.GenerateCode;
        foreach (MethodInfo method in Spellings.Keys.Select(name => typeof(Instructions).GetMethod(name)!))
        {
            intrinsics.RegisterMethod(method, new PTXIntrinsic(((PTXIntrinsic.Handler)EmitPtx).Method, Mode));
            intrinsics.RegisterMethod(method, new CLIntrinsic(((CLIntrinsic.Handler)EmitOpenCl).Method, Mode));
        }

        return builder;
    }

    /// <param name="family">For an <see cref="ICorrelationKernel"/>, its <see cref="IGpuFamily"/>.</param>
    public static CompiledKernel Compile(Backend backend, Type kernel, Type? family)
    {
        MethodInfo entry = family is null
            ? typeof(KernelCompiler).GetMethod(nameof(Run))!.MakeGenericMethod(kernel)
            : typeof(KernelCompiler).GetMethod(nameof(RunWithFamily))!.MakeGenericMethod(kernel, family);
        return OpenClSource.Renumbered(
            backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(entry), Specialization));
    }

    public static void Run<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel => kernel.Run();

    public static void RunWithFamily<TKernel, TFamily>(TKernel kernel)
        where TKernel : struct, ICorrelationKernel
        where TFamily : struct, IGpuFamily => kernel.Run<TFamily>();

    private static void EmitPtx(PTXBackend _, PTXCodeGenerator generator, Value value)
    {
        var call = (MethodCall)value;
        var arguments = call.Nodes.ToArray().Select(argument => generator.LoadPrimitive(argument)).ToList();
        arguments.Insert(0, generator.AllocateHardware(call));
        using PTXCodeGenerator.CommandEmitter command = generator.BeginCommand(Spellings[call.Target.Source.Name].Ptx);
        foreach (var argument in arguments)
        {
            command.AppendArgument(argument);
        }
    }

    private static void EmitOpenCl(CLBackend _, CLCodeGenerator generator, Value value)
    {
        var call = (MethodCall)value;
        var arguments = call.Nodes.ToArray().Select(argument => generator.Load(argument)).ToList();
        using CLCodeGenerator.StatementEmitter statement = generator.BeginStatement(generator.Allocate(call));
        statement.AppendCommand(Spellings[call.Target.Source.Name].OpenCl);
        statement.BeginArguments();
        foreach (var argument in arguments)
        {
            statement.AppendArgument(argument);
        }

        statement.EndArguments();
    }
}
