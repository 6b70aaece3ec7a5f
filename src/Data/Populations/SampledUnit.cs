namespace Krige.Hpc.Data;

/// <summary>A unit that was kept from the stream, with all that it takes to draw one of its people.</summary>
internal sealed class SampledUnit
{
    public (double X, double Y, double Z) Place { get; set; }

    /// <summary>That of a disc with the unit's area; zero if no area was given.</summary>
    public double Radius { get; set; }

    public double Size { get; set; }

    public int Group { get; set; }

    public int RowNumber { get; set; }

    /// <summary>The slots of each predictor's <see cref="Mixture"/>, one after another.</summary>
    public double[] Slots { get; set; } = [];
}

/// <summary>A run of units of one district, and the unit of one of their people, drawn at random.</summary>
internal record struct Stratum(SampledUnit Unit, double People);
