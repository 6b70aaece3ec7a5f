using Apache.Arrow;

namespace Krige.Hpc.Data;

/// <summary>
/// The columns of a record batch or a row group. Batches on several threads read them, and the last to leave frees
/// them.
/// </summary>
internal abstract class SharedColumns
{
    private int holders = 1;

    public abstract int Length { get; }

    /// <exception cref="NotSupportedException">The column's type, which the message names, cannot be read.</exception>
    public abstract IArrowArray this[int column] { get; }

    /// <summary>Whether a column that has been read is stored as numbers.</summary>
    public abstract bool HoldsNumbers(int column);

    /// <summary>Takes a share of any decoding that is still to do.</summary>
    public virtual void Decode()
    {
    }

    public void Hold() => Interlocked.Increment(ref holders);

    public void Leave()
    {
        if (Interlocked.Decrement(ref holders) == 0) Free();
    }

    protected abstract void Free();
}
