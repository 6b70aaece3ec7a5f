using System.Runtime.InteropServices;
using System.Text;

namespace Krige.Hpc.Cluster;

/// <summary>Finds the MPI library that suits a launcher, and starts it.</summary>
internal static unsafe partial class MpiLibrary
{
    /// <summary>MPI_THREAD_FUNNELED: only the thread that initialised MPI calls it.</summary>
    public const int ThreadFunneled = 1;

    // RTLD_LAZY | RTLD_GLOBAL: Open MPI's plug-ins look for its symbols in the global scope.
    private const int LoadGlobally = 0x101;

    // MPICH's MPI_MAX_LIBRARY_VERSION_STRING, which is the larger.
    private const int VersionBytes = 8192;

    private const string Pairs =
        "MPICH goes with its own mpirun or `srun --mpi=pmi2`, and Open MPI with its own or `srun --mpi=pmix`. "
        + $"Set {Launcher.LibraryVariable} to the library's path, or to `none` to run each process alone.";

    public static IWire Open(Launcher launcher)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new ClusterException($"MPI runs on Linux only. Start this command without {launcher.Name}.");
        }

        if (launcher.Libraries.Count == 0)
        {
            throw new ClusterException($"{launcher.Name} started {launcher.Size} tasks without MPI support. {Pairs}");
        }

        using var guard = new SignalGuard();
        var faults = new List<string>();
        foreach (string file in launcher.Libraries)
        {
            if (TryLoad(file, out nint library, out string text))
            {
                var load = (delegate* unmanaged<byte*, int, nint>)NativeLibrary.GetExport(
                    NativeLibrary.GetMainProgramHandle(), "dlopen");
                fixed (byte* name = Encoding.UTF8.GetBytes(file + '\0'))
                {
                    load(name, LoadGlobally);
                }

                return Agree(launcher, NativeLibrary.TryGetExport(library, OpenMpiWire.World, out _)
                    ? new OpenMpiWire(library, text)
                    : new MpichWire(library, text));
            }

            faults.Add(text);
        }

        throw new ClusterException(
            $"This process was started by {launcher.Name}, but no MPI library can be loaded "
            + $"({string.Join("; ", faults)}). Load your site's MPI module. {Pairs}");
    }

    /// <summary>One line for each library that can be loaded, and one for an override that cannot.</summary>
    public static IReadOnlyList<string> Describe(string? chosen)
    {
        if (!OperatingSystem.IsLinux() || chosen == "none")
        {
            return [];
        }

        using var guard = new SignalGuard();
        string[] files = string.IsNullOrEmpty(chosen) ? [.. Launcher.MpichFiles, .. Launcher.OpenMpiFiles] : [chosen];
        return [.. files
            .Select(file => TryLoad(file, out _, out string text) || file == chosen ? text : null)
            .OfType<string>()];
    }

    public static void Check(int status)
    {
        if (status != 0)
        {
            throw new IOException($"An MPI call failed with error {status}.");
        }
    }

    /// <summary>With a library that does not suit the launcher, every process takes itself for rank 0 of 1.</summary>
    private static IWire Agree(Launcher launcher, IWire wire)
    {
        if (wire.Size == (launcher.Size ?? wire.Size) && wire.Size > launcher.Rank)
        {
            return wire;
        }

        wire.Finish();
        throw new ClusterException(
            $"This job was started by {launcher.Name} with {launcher.Size?.ToString() ?? "several"} processes, but "
            + $"{wire.Name} sees {wire.Size}: the launcher and the library do not match. {Pairs}");
    }

    /// <param name="text">The library's version and file, or why it is of no use.</param>
    private static bool TryLoad(string file, out nint library, out string text)
    {
        KeepUcxFromPatching();
        try
        {
            library = NativeLibrary.Load(file);
        }
        catch (Exception exception) when (exception is DllNotFoundException or BadImageFormatException)
        {
            // The last line is the loader's own, which names the file and the cause.
            (library, text) = (0, exception.Message.Trim().Split('\n')[^1]);
            return false;
        }

        if (!NativeLibrary.TryGetExport(library, "MPI_Get_library_version", out nint version))
        {
            text = $"{file} is not a library of MPI 3 or later";
            return false;
        }

        byte* buffer = stackalloc byte[VersionBytes];
        int length;
        Check(((delegate* unmanaged<byte*, int*, int>)version)(buffer, &length));
        string[] words = Marshal.PtrToStringUTF8((nint)buffer)!.Split('\n', ',')[0]
            .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        text = $"{string.Join(' ', words.Where(word => word != "Version:"))} ({file})";
        return true;
    }

    /// <summary>
    /// As it loads, UCX rewrites munmap and its kin in place, which crashes a thread of the runtime that is inside one.
    /// A value that the user has set stands. The runtime's own copy of the environment does not reach native code.
    /// </summary>
    private static void KeepUcxFromPatching()
    {
        if (SetVariable("UCX_MEM_EVENTS", "no", overwrite: 0) != 0)
        {
            throw new InvalidOperationException($"setenv: {Marshal.GetLastPInvokeErrorMessage()}");
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}
