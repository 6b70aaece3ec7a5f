using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// The matrix W of section 4.1. Each of a unit's neighbours has an equal weight, and they sum to one. The row of a
/// unit with no neighbour is zero.
/// </summary>
internal sealed class Contiguity
{
    private const int Leaf = 16;

    private readonly Dissection dissection;

    /// <summary>For each front, the entries of W that come into it, and where its children's go.</summary>
    private readonly (int Row, int Column, double Weight)[][] entries;
    private readonly int[][][] positions;

    public Contiguity(Points places, int[][] neighbours)
    {
        (Neighbours, dissection) = (neighbours, new(places, neighbours, Leaf));
        var byFirst = Entries.Select(e => (Row: dissection.Rank[e.Row], Column: dissection.Rank[e.Column], e.Weight))
            .ToLookup(e => Math.Min(e.Row, e.Column));
        Front[] fronts = dissection.Fronts;
        entries =
        [
            .. fronts.Select(front => front.Members[..front.Own].SelectMany(vertex => byFirst[vertex])
                .Select(e => (front.PositionOf(e.Row), front.PositionOf(e.Column), e.Weight)).ToArray()),
        ];
        positions = [.. fronts.Select(front => front.Children.Select(c => front.PositionsOf(fronts[c])).ToArray())];
    }

    public int[][] Neighbours { get; }

    public IEnumerable<(int Row, int Column, double Weight)> Entries =>
        Neighbours.SelectMany((near, row) => near.Select(column => (row, column, 1.0 / near.Length)));

    public double this[int row, int column] => Neighbours[row].Contains(column) ? 1.0 / Neighbours[row].Length : 0;

    /// <summary>W·values: each unit's mean over its neighbours.</summary>
    public double[] Lag(double[] values)
    {
        double[] lagged = new double[values.Length];
        for (int unit = 0; unit < lagged.Length; unit++)
        {
            foreach (int other in Neighbours[unit])
            {
                lagged[unit] += values[other];
            }

            lagged[unit] /= Math.Max(1, Neighbours[unit].Length);
        }

        return lagged;
    }

    /// <summary>W'·values.</summary>
    public double[] Lead(double[] values)
    {
        double[] led = new double[values.Length];
        foreach ((int row, int column, double weight) in Entries)
        {
            led[column] += weight * values[row];
        }

        return led;
    }

    /// <summary>
    /// log |I − ρW|, by sparse LU. With |ρ| under one the diagonal dominates each row, so no pivoting is needed.
    /// </summary>
    public double LogDeterminant(double rho)
    {
        var left = new Matrix?[dissection.Fronts.Length];
        double sum = 0;
        foreach ((int index, Front front) in dissection.Fronts.Index())
        {
            int size = front.Members.Length;
            var block = left[index] = new Matrix(size, size);
            Array.ForEach(entries[index], entry => block[entry.Row, entry.Column] = -rho * entry.Weight);
            foreach ((int child, int[] at) in front.Children.Zip(positions[index]))
            {
                for (int i = 0, own = dissection.Fronts[child].Own; i < at.Length; i++)
                {
                    Span<double> from = left[child]!.Row(own + i)[own..], to = block.Row(at[i]);
                    for (int j = 0; j < at.Length; j++)
                    {
                        to[at[j]] += from[j];
                    }
                }

                left[child] = null;
            }

            for (int k = 0; k < front.Own; k++)
            {
                double pivot = 1 + block[k, k];
                sum += Math.Log(pivot);
                for (int i = k + 1; i < size; i++)
                {
                    if (block[i, k] != 0)
                    {
                        SmallAlgebra.AddScaled(block.Row(i)[(k + 1)..], -block[i, k] / pivot, block.Row(k)[(k + 1)..]);
                    }
                }
            }
        }

        return sum;
    }
}
