using System.Runtime.InteropServices;

namespace Krige.Hpc.Kernels.Gpu;

/// <summary>
/// Keeps the process's signal handlers. OpenCL drivers that hold LLVM install their own when they start or compile,
/// after which a request to checkpoint is lost and an integer division by zero crashes the runtime.
/// </summary>
internal static unsafe class DriverSignals
{
    /// <summary>The standard signals are numbered from 1 to this.</summary>
    private const int Last = 31;

    /// <summary>
    /// SIGCHLD, which no driver takes. The runtime takes it when it first starts a process, which another thread may do
    /// during a call, and with the old handler put back it would wait for its children for ever.
    /// </summary>
    private const int ChildEnded = 17;

    /// <summary>More than the size of a struct sigaction on any Linux.</summary>
    private const int ActionBytes = 256;

    private static readonly Lock Gate = new();

    /// <summary>Calls into a driver, and then puts back the handlers.</summary>
    public static T Kept<T>(Func<T> call)
    {
        if (!OperatingSystem.IsLinux())
        {
            return call();
        }

        var sigaction = (delegate* unmanaged<int, byte*, byte*, int>)NativeLibrary.GetExport(
            NativeLibrary.GetMainProgramHandle(), "sigaction");
        byte* saved = stackalloc byte[(Last + 1) * ActionBytes];

        // Without the lock, one thread could save what a driver had just installed for another.
        lock (Gate)
        {
            for (int signal = 1; signal <= Last; signal++)
            {
                sigaction(signal, null, saved + (signal * ActionBytes));
            }

            try
            {
                return call();
            }
            finally
            {
                // This is refused for SIGKILL and SIGSTOP, which no driver can have changed.
                for (int signal = 1; signal <= Last; signal++)
                {
                    if (signal != ChildEnded)
                    {
                        sigaction(signal, saved + (signal * ActionBytes), null);
                    }
                }
            }
        }
    }
}
