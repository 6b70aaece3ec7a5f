using System.Collections.Concurrent;
using System.Diagnostics;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace Krige.Hpc.Kernels.Gpu;

/// <summary>An open accelerator, with the kernels compiled for it so far and its idle streams.</summary>
internal sealed class GpuRuntime(Accelerator accelerator, CancellationToken cancellation) : IDisposable
{
    private readonly ConcurrentDictionary<(Type Kernel, Type? Family), Lazy<Delegate>> kernels = new();
    private readonly ConcurrentStack<GpuStream> idle = new();
    private readonly Lock compiling = new();
    private bool failed, disposed;

    public Accelerator Accelerator => accelerator;

    public CancellationToken Cancellation => cancellation;

    public GpuTraffic Traffic { get; } = new();

    /// <summary>The kernels that have been launched, each with its family if it has one.</summary>
    public IEnumerable<(Type Kernel, Type? Family)> Compiled => kernels.Keys;

    /// <summary>A stream that no other call is using. A CUDA context is current per thread, so this binds it.</summary>
    public GpuStream TakeStream()
    {
        cancellation.ThrowIfCancellationRequested();
        ObjectDisposedException.ThrowIf(disposed, this);
        accelerator.Bind();
        return idle.TryPop(out GpuStream? stream) ? stream : new GpuStream(this);
    }

    public void Return(GpuStream stream) => idle.Push(stream);

    /// <summary>Compiles a kernel when it is first wanted.</summary>
    public Action<AcceleratorStream, KernelConfig, TKernel> Launcher<TKernel>(Type? family) =>
        (Action<AcceleratorStream, KernelConfig, TKernel>)kernels
            .GetOrAdd((typeof(TKernel), family), key => new(() => Compile<TKernel>(key.Family))).Value;

    /// <summary>What a driver said. ILGPU's exceptions for OpenCL have a code and no message.</summary>
    public static string Cause(Exception fault) => fault.GetBaseException() is CLException openCl
        ? openCl.Error.ToString()
        : fault.GetBaseException().Message.TrimEnd('.');

    /// <summary>Turns an error from the driver into one for the user.</summary>
    public DeviceException Failure(string doing, Exception fault)
    {
        failed = true;
        return new(
            $"{accelerator.Name} failed while {doing}: {Cause(fault)}. Check it with `krige devices`, or use " +
            "--device cpu.",
            fault);
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, true))
        {
            return;
        }

        try
        {
            accelerator.Bind();
            while (idle.TryPop(out GpuStream? stream))
            {
                stream.Dispose();
            }

            // The accelerator frees its kernels and buffers.
            accelerator.Dispose();
            accelerator.Context.Dispose();
        }
        catch (AcceleratorException) when (failed)
        {
            // After a fault CUDA answers every call with it, and that must not replace the first report.
        }
    }

    private Action<AcceleratorStream, KernelConfig, TKernel> Compile<TKernel>(Type? family)
    {
        lock (compiling)
        {
            // ILGPU sends the log of a driver's compiler only to the trace.
            using var log = new StringWriter();
            using var listener = new TextWriterTraceListener(log);
            Trace.Listeners.Add(listener);
            try
            {
                CompiledKernel compiled = KernelCompiler.Compile(accelerator.GetBackend(), typeof(TKernel), family);
                return DriverSignals.Kept(() => accelerator.LoadKernel(compiled))
                    .CreateLauncherDelegate<Action<AcceleratorStream, KernelConfig, TKernel>>();
            }
            catch (Exception fault) when (fault is AcceleratorException or InternalCompilerException)
            {
                string message = Failure($"compiling the kernel {typeof(TKernel).Name}", fault).Message;
                throw new DeviceException($"{message}\n{log.ToString().Split('\0')[0]}".TrimEnd(), fault);
            }
            finally
            {
                Trace.Listeners.Remove(listener);
            }
        }
    }
}

/// <summary>Running counts of what has passed between the host and a device.</summary>
internal sealed class GpuTraffic
{
    private long sent, received, launches;

    public (long BytesSent, long BytesReceived, long Launches) Total =>
        (Volatile.Read(ref sent), Volatile.Read(ref received), Volatile.Read(ref launches));

    public void CountSent(long doubles) => Interlocked.Add(ref sent, doubles * sizeof(double));

    public void CountReceived(long doubles) => Interlocked.Add(ref received, doubles * sizeof(double));

    public void CountLaunch() => Interlocked.Increment(ref launches);
}
