using NetTopologySuite.Geometries;

namespace Krige.Hpc.Data;

/// <summary>
/// A quadtree over the boxes of patches. A point follows one path and allocates nothing, which an R-tree's query cannot
/// offer to millions of census blocks.
/// </summary>
internal sealed class PatchTree
{
    /// <summary>A cell is split while more patches than this are smaller than a few cells.</summary>
    private const int MostSmall = 3;

    /// <summary>Ends the splitting where many patches have no extent.</summary>
    private const int Deepest = 24;

    private readonly double x, y;
    private readonly PatchTree[]? quarters;
    private readonly Patch[] patches = [];

    public PatchTree(Patch[] patches, Envelope cell, int depth = 0)
    {
        var size = Math.Max(cell.Width, cell.Height);
        if (depth == Deepest || patches.Count(patch => patch.Box.MaxExtent < 2 * size) <= MostSmall)
        {
            this.patches = patches;
            return;
        }

        (x, y) = (cell.Centre.X, cell.Centre.Y);
        Envelope[] cells =
        [
            new(cell.MinX, x, cell.MinY, y), new(x, cell.MaxX, cell.MinY, y),
            new(cell.MinX, x, y, cell.MaxY), new(x, cell.MaxX, y, cell.MaxY),
        ];
        quarters = [.. cells.Select(c => new PatchTree([.. patches.Where(p => p.Box.Intersects(c))], c, depth + 1))];
    }

    /// <summary>Some patches, in their first order, among which are all whose boxes hold the point.</summary>
    public Patch[] Near(double pointX, double pointY)
    {
        var node = this;
        while (node.quarters is { } next) node = next[(pointX < node.x ? 0 : 1) + (pointY < node.y ? 0 : 2)];
        return node.patches;
    }
}
