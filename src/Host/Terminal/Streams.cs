namespace Krige.Hpc.Host.Terminal;

/// <summary>
/// Results go to <paramref name="Out"/>; progress, notes, warnings and errors to <paramref name="Error"/>.
/// </summary>
/// <param name="IsTerminal">Whether a person is watching the error stream, so that a line can be redrawn.</param>
internal sealed record Streams(TextWriter Out, TextWriter Error, bool IsTerminal = false)
{
    public static Streams Silent { get; } = new(TextWriter.Null, TextWriter.Null);

    /// <summary>Keeps the notes and warnings for the record of the run.</summary>
    public Reports.RunLog? Log { get; init; }

    public Streams Guarded() => new(new GuardedWriter(Out), new GuardedWriter(Error, IsTerminal), IsTerminal);

    public void Note(string message)
    {
        Log?.Notes.Enqueue(message);
        Error.WriteLine(message);
    }

    public void Warn(string message)
    {
        Log?.Warnings.Enqueue(message);
        Error.WriteLine($"Warning: {message}");
    }
}
