using System.Collections.Concurrent;
using Apache.Arrow;
using Parquet;

namespace Krige.Hpc.Data;

/// <summary>
/// A Parquet file, a row group at a time. Only the columns that are asked for are decoded, and threads share that work.
/// </summary>
internal sealed class ParquetSource : ColumnarSource
{
    private readonly Func<ParquetGuard> open;

    /// <summary>A reader has one position in the file, so each thread borrows its own.</summary>
    private readonly ConcurrentBag<ParquetReader> idle = [];

    private readonly int[] groupLengths;
    private readonly bool[] wanted;
    private readonly long rows;
    private int nextGroup;

    public ParquetSource(Unpacked file)
        : base(file, "Parquet")
    {
        open = () => new(file.Seekable());
        try
        {
            using var whole = open();
            Guarded(() =>
            {
                whole.CheckFooter();
                return true;
            });
            groupLengths = Guarded(() => WithReader(reader =>
            {
                Name([.. reader.Schema.Fields.Select(field => field.Name)], reader.CustomMetadata);
                var groups = reader.Metadata!.RowGroups;
                var chunks = groups.SelectMany(group => group.Columns).Select(chunk => chunk.MetaData!).ToList();
                RequireGrowth(chunks.Sum(Size));
                TableLimits.RequireRoom(file.Path, chunks.Select(Size).DefaultIfEmpty().Max());
                return groups.Select(group => checked((int)group.NumRows)).ToArray();
            }));
        }
        catch
        {
            Dispose();
            throw;
        }

        rows = groupLengths.Sum(length => (long)length);
        wanted = new bool[Header.Names.Count];

        static double Size(Parquet.Meta.ColumnMetaData chunk) =>
            Math.Max(8.0 * chunk.NumValues, chunk.TotalUncompressedSize);
    }

    public override double? Progress => (double)RowsRead / Math.Max(1, rows);

    public override void Dispose()
    {
        base.Dispose();
        while (idle.TryTake(out var reader)) reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    protected override SharedColumns? NextColumns() =>
        nextGroup < groupLengths.Length ? new RowGroup(this, nextGroup++) : null;

    /// <summary>
    /// The library has only asynchronous calls. Off the caller's context, waiting for one cannot deadlock.
    /// </summary>
    private T WithReader<T>(Func<ParquetReader, T> read)
    {
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        ParquetReader? reader = null;
        try
        {
            return read(idle.TryTake(out reader) ? reader : reader = NewReader());
        }
        finally
        {
            if (reader is not null) idle.Add(reader);
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    private ParquetReader NewReader()
    {
        var stream = open();
        try
        {
            return ParquetReader.CreateAsync(stream, leaveStreamOpen: false).GetAwaiter().GetResult();
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private sealed class RowGroup : SharedColumns
    {
        private readonly ParquetSource source;
        private readonly Lazy<ParquetColumn>[] columns;
        private int claimed = -1;

        public RowGroup(ParquetSource source, int index)
        {
            (this.source, Length) = (source, source.groupLengths[index]);
            columns = [.. Enumerable.Range(0, source.wanted.Length).Select(column => new Lazy<ParquetColumn>(() =>
                source.WithReader(
                    reader => new ParquetColumn(reader.RowGroups[index], reader.Schema.Fields[column]))))];
        }

        public override int Length { get; }

        public override IArrowArray this[int column]
        {
            get
            {
                if (!source.wanted[column]) source.wanted[column] = true;
                return columns[column].Value.Values;
            }
        }

        public override bool HoldsNumbers(int column) => !columns[column].Value.IsText;

        /// <summary>
        /// Each thread that arrives takes the next of the columns that earlier row groups were asked for.
        /// </summary>
        public override void Decode()
        {
            while (claimed < columns.Length)
            {
                var column = Interlocked.Increment(ref claimed);
                try
                {
                    if (column < columns.Length && source.wanted[column]) _ = columns[column].Value;
                }
                catch (Exception)
                {
                    // The column keeps its failure, and throws it at whoever asks for a cell.
                }
            }
        }

        protected override void Free()
        {
            foreach (var column in columns.Where(column => column.IsValueCreated)) column.Value.Dispose();
        }
    }
}
