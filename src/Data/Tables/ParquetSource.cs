using Apache.Arrow;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace Krige.Hpc.Data;

/// <summary>
/// A Parquet file, a row group at a time. Only the columns that are asked for are decoded, and threads share that work.
/// </summary>
internal sealed class ParquetSource : ColumnarSource
{
    private readonly Unpacked file;
    private readonly IReadOnlyList<Parquet.Schema.Field> fields;

    /// <summary>Where each column that holds values is in a row group. A nested field has several.</summary>
    private readonly Dictionary<DataField, int> leaves = new(ReferenceEqualityComparer.Instance);

    private readonly List<RowGroup> groups;
    private readonly bool[] wanted;
    private readonly double rows;
    private int nextGroup;

    public ParquetSource(Unpacked file)
        : base(file, "Parquet")
    {
        this.file = file;
        (fields, groups) = Guarded(ReadFooter);
        rows = groups.Sum(group => (double)group.NumRows);
        wanted = new bool[Header.Names.Count];
    }

    public override double? Progress => RowsRead / Math.Max(1, rows);

    protected override SharedColumns? NextColumns() =>
        nextGroup < groups.Count ? new Group(this, groups[nextGroup++]) : null;

    private (IReadOnlyList<Parquet.Schema.Field>, List<RowGroup>) ReadFooter()
    {
        using var whole = new ParquetGuard(file.Seekable());
        whole.CheckFooter();

        // The library has only asynchronous calls. Off the caller's context, waiting for one cannot deadlock.
        var reader = Task.Run(() => ParquetReader.CreateAsync(whole)).GetAwaiter().GetResult();
        var schema = reader.Schema;
        Name([.. schema.Fields.Select(field => field.Name)], reader.CustomMetadata);
        foreach (var (index, leaf) in schema.GetDataFields().Index()) leaves.Add(leaf, index);
        var sizes = reader.Metadata!.RowGroups.SelectMany(group => group.Columns)
            .Select(chunk => Math.Max(8.0 * chunk.MetaData!.NumValues, chunk.MetaData.TotalUncompressedSize)).ToList();
        RequireGrowth(sizes.Sum());
        TableLimits.RequireRoom(file.Path, sizes.DefaultIfEmpty().Max());
        return (schema.Fields, reader.Metadata.RowGroups);
    }

    /// <summary>A stream has one position, so each column has its own.</summary>
    private ParquetColumn Read(RowGroup group, Parquet.Schema.Field column)
    {
        var field = column is DataField { IsArray: false } flat
            ? flat
            : throw new NotSupportedException(column is DataField ? "List" : $"{column.SchemaType}");
        var chunk = group.Columns[leaves[field]].MetaData!;
        if (chunk.NumValues != group.NumRows || chunk.Type != field.SchemaElement!.Type
            || !chunk.PathInSchema.SequenceEqual([field.SchemaElement.Name]))
        {
            throw new InvalidDataException();
        }

        using var stream = new ParquetGuard(file.Seekable());
        using var pages = new ParquetPages(stream, chunk, RequireRoom);
        return new(field, pages, checked((int)group.NumRows), RequireRoom);
    }

    private void RequireRoom(double bytes)
    {
        RequireGrowth(bytes);
        TableLimits.RequireRoom(file.Path, bytes);
    }

    private sealed class Group : SharedColumns
    {
        private readonly ParquetSource source;
        private readonly Lazy<ParquetColumn>[] columns;
        private int claimed = -1;

        public Group(ParquetSource source, RowGroup group)
        {
            (this.source, Length) = (source, checked((int)group.NumRows));
            columns = [.. source.fields.Select(field => new Lazy<ParquetColumn>(() => source.Read(group, field)))];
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
