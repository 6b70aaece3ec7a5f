using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels;
using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Models;

namespace Krige.Hpc.Host.Checking;

/// <summary>A command too short to share among ranks or to checkpoint. The lead runs it, and the rest wait.</summary>
internal sealed class LeadOnly(Settings settings, Session session, string folder, StagedOutput output) : IDisposable
{
    private IDevice? device;

    public string Folder => folder;

    /// <summary>Collective.</summary>
    /// <param name="usual">The folder of results, unless --out names another.</param>
    public static void Run(Settings settings, Session session, string usual, Action<LeadOnly> command) =>
        session.OnLead(() =>
        {
            string folder = settings.Text(Known.Out) ?? usual;
            using StagedOutput output = StagedOutput.Folder(folder);
            using var lead = new LeadOnly(settings, session, folder, output);
            command(lead);
            session.NoteWritten(folder);
        });

    /// <param name="flops">The rough size of the work for a device; null if there is none.</param>
    public Engine Open(double? flops = null)
    {
        int threads = session.Threads(settings);
        ChosenDevice? chosen = flops is { } size ? session.OpenDevice(settings, size * session.Job.Size) : null;
        device = chosen?.Device ?? new CpuDevice(threads);
        if (chosen is not null)
        {
            session.Streams.Note(chosen.Reason);
        }

        return new(
            device, new LocalWorkMap(), new ProgressLog(session.Streams, TimeProvider.System), threads,
            session.Cancellation);
    }

    public void Commit(Action<Func<string, string>> write)
    {
        write(output.PathOf);
        output.Commit();
    }

    public void Dispose() => device?.Dispose();
}
