namespace Krige.Hpc.Data;

internal sealed record NewPointsRequest(string Path, CoordinateColumns Coordinates, LookUp? LookUp, bool OmitMissing);

/// <summary>The places to predict at, with their design rows.</summary>
internal sealed class NewPoints
{
    private NewPoints(NewPointsRequest request, Design design, CancellationToken cancellation)
    {
        Source = TextTable.Read(request.Path, cancellation);
        var needed = design.Inputs.Select(input => input.Name).ToList();
        var rows = new LocatedRows(
            Source.Batch, needed, request.Coordinates, request.LookUp, request.OmitMissing, cancellation);
        Usable = rows.Kept;
        Rows = design.Rows(rows.Read(design.Inputs), rows.Fault, rows.Places);
        Places = rows.Places;
        Omissions = rows.Omissions;
    }

    /// <summary>Every row of the file.</summary>
    public TextTable Source { get; }

    /// <summary>The index in <see cref="Source"/> of each row that can be predicted.</summary>
    public int[] Usable { get; }

    /// <summary>The design matrix of the usable rows, row-major.</summary>
    public double[] Rows { get; }

    /// <summary>The places of the usable rows.</summary>
    public Places Places { get; }

    public IReadOnlyList<Omission> Omissions { get; }

    public static NewPoints Read(NewPointsRequest request, Design design, CancellationToken cancellation) =>
        new(request, design, cancellation);
}
