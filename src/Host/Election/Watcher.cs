using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Election;

namespace Krige.Hpc.Host.Election;

/// <summary>
/// Forecasts again whenever the inputs change. They are known by their contents, since the times and notices of a
/// network share cannot be trusted. Whatever is wrong with them, the last good forecast stands.
/// </summary>
internal sealed class Watcher(Settings settings, Session session, string folder, TimeProvider clock) : IDisposable
{
    private readonly string path = settings.Required(ElectionSettings.Stations);
    private readonly History history = new(folder);
    private readonly HashSet<string> said = [];
    private (Returns Returns, bool EndsLine, string Model, Night Night)? good;
    private (string Stations, string Model)? seen, handled;
    private Engine? engine;

    /// <summary>Ends, with success, at a signal or the time limit.</summary>
    public static void Run(Settings settings, Session session, string folder)
    {
        if (session.Job.Size > 1)
        {
            throw new InputException("--watch is for one process. Start it without a launcher.");
        }

        // Faults that no change to the file can cure end the command.
        var poll = TimeSpan.FromSeconds(
            settings.Number(ElectionSettings.Poll, seconds => seconds is >= 0.01 and <= 3600, "0.01 to 3600 seconds")
                ?? 1);
        TimeSpan limit = settings.TimeLimit() ?? TimeSpan.MaxValue;
        settings.Night();
        StagedOutput.Folder(folder).Dispose();
        using var watcher = new Watcher(settings, session, folder, TimeProvider.System);
        session.Streams.Note($"Watching {watcher.path}. Ctrl-C stops.");
        try
        {
            watcher.Look();
            for (bool isOver = false; !isOver && !session.Cancellation.WaitHandle.WaitOne(poll);)
            {
                watcher.Look();
                isOver = session.Job.Elapsed >= limit;
            }
        }
        catch (OperationCanceledException) when (session.Cancellation.IsCancellationRequested)
        {
            session.Streams.Note("The update that was under way is dropped.");
        }

        if (watcher.good is null)
        {
            throw new InputException($"Stopped watching {watcher.path}, which never gave a forecast.");
        }

        session.Streams.Note($"Stopped watching. {folder} holds update {watcher.history.Last}.");
    }

    /// <summary>Acts once on inputs that have stayed the same since the last look.</summary>
    public void Look()
    {
        var (before, now) = (seen, Contents());
        seen = now;
        if (now == handled || now != before)
        {
            return;
        }

        try
        {
            handled = now;
            Update(now);
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            // A fault in writing, such as a result that a spreadsheet holds open, may pass: so it is tried again.
            // So is a file that was being rewritten, perhaps with the same contents, while it was read.
            handled = failure is InputException && Contents() == now ? now : null;
            if (failure is InputException || said.Add($"{now} {failure.GetType()}"))
            {
                session.Streams.Warn(
                    $"{clock.GetLocalNow():HH:mm:ss} {failure.Message} " +
                    (history.Last > 0 ? $"Update {history.Last} stands." : "Waiting for the file to change."));
            }
        }
    }

    public void Dispose() => engine?.Device.Dispose();

    private void Update((string Stations, string Model) contents)
    {
        // An update's record has its own warnings and time, and the checksums of what it read.
        RunLog log = session.Log;
        TimeSpan start = log.Elapsed;
        log.Notes.Clear();
        log.Warnings.Clear();
        log.Times.Clear();
        log.Identity = new Dictionary<string, string>
        {
            [ElectionSettings.Stations.Name] = contents.Stations,
            [$"--{ElectionSettings.Model.Name}"] = contents.Model,
        };
        (Returns returns, NightOptions options) = settings.ReadElection(session.Cancellation);
        bool endsLine = EndsLine();
        if (Contents() != contents)
        {
            handled = null;
            return;
        }

        RefuseIfCutShort(returns, endsLine);
        engine ??= ElectionCommand.Open(settings, session, UpdateSize.Of(returns, options, returns.Count / 2).Flops);
        Night night = good is { } last && last.Model == contents.Model && last.Returns.HasStationsOf(returns)
            ? last.Night
            : new(returns, options, engine);
        NightForecast forecast = night.Forecast(returns, engine);
        using StagedOutput output = StagedOutput.Folder(folder);
        ForecastFiles.Write(forecast, options, output.PathOf);
        DateTimeOffset time = clock.GetLocalNow();
        history.Commit(forecast, good?.Returns, time, output);

        if (History.Changes(good?.Returns ?? returns, returns) is [_, ..] changes)
        {
            session.Streams.Note(
                $"Corrected or withdrawn: {Wording.List(changes.Select(each => each.Station).Distinct())}. " +
                "corrections.csv has the counts.");
        }

        good = (returns, endsLine, contents.Model, night);
        (List<string> notes, string[] doubts) = ElectionPrinter.Notes(returns, options);
        foreach (string note in notes.Concat(forecast.Notes))
        {
            (said.Add(note) ? session.Streams.Note : (Action<string>)log.Notes.Enqueue)(note);
        }

        session.Streams.Out.Write($"\nUpdate {history.Last}, at {time:HH:mm:ss}: ");
        ElectionPrinter.Print(forecast, options, session.Streams);
        log.Times.Add(new("this update", Math.Round((log.Elapsed - start).TotalSeconds, 2)));
        ElectionCommand.Report(settings, session, folder, options, [.. doubts, .. forecast.Notes]);
    }

    /// <summary>
    /// A text file that is cut at the end of a row, or within its last number, is still a valid table.
    /// </summary>
    private void RefuseIfCutShort(Returns returns, bool endsLine)
    {
        if (good?.Returns.Ids.Except(returns.Ids).ToList() is [_, ..] lost)
        {
            throw new InputException(
                $"{path} has lost {Wording.Count(lost.Count, "station")}, such as {Cells.Show(lost[0])}, so it may " +
                "be half written. If they are meant to go, start the watch again.");
        }

        if (good is { EndsLine: true } && !endsLine)
        {
            throw new InputException($"{path} stops within a line, so it may be half written. End its last line.");
        }
    }

    /// <summary>Whether the file ends as a whole line of text does. Other formats find their own end.</summary>
    private bool EndsLine()
    {
        using FileStream file = InputFile.Open(path);
        bool isGzip = file.ReadByte() == 0x1F;
        file.Seek(Math.Max(0, file.Length - 1), SeekOrigin.Begin);
        return isGzip || file.ReadByte() is '\n' or '\r' or 0;
    }

    private (string Stations, string Model) Contents()
    {
        try
        {
            return (Checksum.Of(path), string.Concat(settings.All(ElectionSettings.Model).Select(Checksum.Of)));
        }
        catch (Exception failure) when (failure is InputException or IOException)
        {
            return (failure.Message, "");
        }
    }
}
