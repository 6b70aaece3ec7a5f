using System.Buffers;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;
using Apache.Arrow.Types;

namespace Krige.Hpc.Data;

/// <summary>An Arrow IPC file or stream, compressed or not.</summary>
internal sealed class ArrowSource : ColumnarSource
{
    private readonly ArrowStreamReader reader;
    private readonly PeekStream? stream;
    private readonly Allowance allowance;

    public ArrowSource(Unpacked file, bool isStream)
        : base(file, "Arrow")
    {
        (stream, allowance) = (isStream ? file.Content : null, new(this, file.Path));
        reader = stream is null
            ? new ArrowFileReader(file.Seekable(), allowance, new CompressionCodecFactory(), leaveOpen: false)
            : new ArrowStreamReader(stream, allowance, new CompressionCodecFactory(), leaveOpen: false);
        try
        {
            Guarded(() => Name([.. reader.Schema.FieldsList.Select(field => field.Name)], reader.Schema.Metadata));
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        reader.Dispose();
    }

    protected override SharedColumns? NextColumns()
    {
        allowance.StartBatch();
        if (reader.ReadNextRecordBatch() is { } records) return new Records(records);

        // A whole stream stops at its end marker, before the bytes run out.
        return stream is { ReachedEnd: true } ? throw Damaged() : null;
    }

    /// <summary>The library asks for as much memory as a file says that it needs, before it reads or unpacks.</summary>
    private sealed class Allowance(ArrowSource source, string path) : MemoryAllocator
    {
        private long inAll, inBatch;

        public void StartBatch() => inBatch = 0;

        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated)
        {
            // A pipe's size is not known until its bytes have been read, into this very memory.
            source.RequireGrowth(source.stream is not null && inBatch == 0 ? inAll : inAll += length);
            TableLimits.RequireRoom(path, inBatch += length);
            bytesAllocated = length;
            return Default.Value.Allocate(length);
        }
    }

    private sealed class Records(RecordBatch records) : SharedColumns
    {
        public override int Length => records.Length;

        public override IArrowArray this[int column] => records.Column(column);

        public override bool HoldsNumbers(int column) =>
            (this[column] is DictionaryArray coded ? coded.Dictionary : this[column]).Data.DataType is FixedWidthType;

        /// <summary>Coded columns are left to the collector, since later batches share their dictionaries.</summary>
        protected override void Free()
        {
            foreach (var column in records.Arrays)
            {
                if (column is not DictionaryArray) column.Dispose();
            }
        }
    }
}
