using System.Text;

namespace Krige.Hpc.Data;

/// <summary>What the user has said about how one file is written. Whatever is left null or empty is guessed.</summary>
internal sealed record TableOptions
{
    private static readonly AsyncLocal<IReadOnlyDictionary<string, TableOptions>?> OfPath = new();

    public Encoding? Encoding { get; init; }

    public char? Delimiter { get; init; }

    /// <summary>Rows are numbered as a spreadsheet numbers them.</summary>
    public int? HeaderRow { get; init; }

    public int? FirstRow { get; init; }

    public int? LastRow { get; init; }

    /// <summary>Whether it is the first column that a header with too few names leaves out, or else the last.</summary>
    public bool? RowNames { get; init; }

    /// <summary>A name, or a number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The file to take from a zip archive.</summary>
    public string? Member { get; init; }

    public ByColumn<char> DecimalMark { get; init; } = [];

    /// <summary>Whether 12% is 0.12, or else 12.</summary>
    public ByColumn<bool> PercentIsShare { get; init; } = [];

    /// <summary>Whether Stata's value labels are read, or else their codes.</summary>
    public ByColumn<bool> Labels { get; init; } = [];

    public ByColumn<string> Missing { get; init; } = [];

    /// <summary>Usual marks of a missing value that are to be text.</summary>
    public ByColumn<string> NotMissing { get; init; } = [];

    public static TableOptions Of(string path) => OfPath.Value?.GetValueOrDefault(path) ?? new();

    /// <summary>Whether the running command was given this file to read.</summary>
    public static bool IsInput(string fullPath) => OfPath.Value?.Keys.Any(
        path => path.Length > 0 && !path.Contains('\0') && Path.GetFullPath(path) == fullPath) == true;

    /// <summary>
    /// Holds until the result is disposed, for this flow of execution and the threads that it starts. So no reader of a
    /// table has to pass options on, and none can forget to.
    /// </summary>
    public static IDisposable Use(IReadOnlyDictionary<string, TableOptions> ofPath)
    {
        var scope = new Scope(OfPath.Value);
        OfPath.Value = ofPath;
        return scope;
    }

    private sealed class Scope(IReadOnlyDictionary<string, TableOptions>? outer) : IDisposable
    {
        public void Dispose() => OfPath.Value = outer;
    }
}

/// <summary>Values of an option, each for one column or, where that is null, for all.</summary>
internal sealed class ByColumn<T> : List<(string? Column, T Value)>
{
    /// <summary>Those that hold for a column. The last is the one that counts, where only one can.</summary>
    public T[] For(string name) =>
    [
        .. this.Where(each => each.Column is null || TableHeader.AreAlike(each.Column, name))
            .OrderBy(each => each.Column is not null).Select(each => each.Value),
    ];
}
