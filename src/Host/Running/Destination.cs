using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Running;

/// <summary>
/// Where a command's results go. It is opened first, so that a place that cannot be written to costs no time.
/// </summary>
internal sealed class Destination : IDisposable
{
    private readonly Settings settings;
    private readonly Session session;
    private readonly string path, checkpoint;
    private readonly StagedOutput? output;

    private Destination(Settings settings, Session session, string path, bool isFolder)
    {
        (this.settings, this.session, this.path) = (settings, session, path);
        checkpoint = isFolder ? Workplace.In(path) : Workplace.Beside(path);
        output = !session.Writes(settings) ? null : isFolder ? StagedOutput.Folder(path) : StagedOutput.File(path);
        if (output is not null && session.Verb is "run" or "demo" && Directory.Exists(Path.Combine(path, "fit")))
        {
            // A study's earlier fit may be another user's, or protected.
            StagedOutput.Folder(Path.Combine(path, "fit")).Dispose();
        }
    }

    /// <summary>For a file: where to write it meanwhile.</summary>
    public string StagingPath => output!.StagingPath;

    /// <summary>The name of the device that the work ran on.</summary>
    public string Device { get; private set; } = "";

    public static Destination Folder(Settings settings, Session session, string byDefault) =>
        new(settings, session, settings.Text(Known.Out) ?? byDefault, isFolder: true);

    public static Destination File(Settings settings, Session session, string byDefault) =>
        new(settings, session, settings.Text(Known.Out) ?? byDefault, isFolder: false);

    /// <summary>For a folder: where to write one of its files meanwhile.</summary>
    public string PathOf(string name) => output!.PathOf(name);

    /// <summary>Collective: every rank runs, and then the lead writes, commits and prints.</summary>
    /// <param name="flops">The rough size of the whole job.</param>
    /// <param name="fit">The fit that the command reads, if it reads one.</param>
    public void Produce(
        double flops, FitManifest? fit, Action<Engine> run, Action write, Action print, bool isMemoryBound = false)
    {
        using Workplace work = session.Open(settings, checkpoint, flops, fit, isMemoryBound);
        Device = work.Engine.Device.Name;
        run(work.Engine);
        if (output is not null)
        {
            write();
            work.Commit(output);
            print();
            session.NoteWritten(path);
        }
    }

    public void Dispose() => output?.Dispose();
}
