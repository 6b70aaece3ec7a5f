namespace Krige.Hpc.Kernels.Devices;

/// <summary>A seeded problem in the unit cube, for testing and timing a device.</summary>
internal sealed record SampleProblem(Points Sites, double[] Noise, Matrix Vectors)
{
    /// <summary>
    /// Correlations then run from one to almost nothing, and the spherical family meets both its cases.
    /// </summary>
    public const double Range = 0.3;

    public const double Ratio = 0.7;

    public static SampleProblem Of(int order, int vectors)
    {
        var random = new Random(order);
        return new(
            RandomPoints(random, order), Uniform(random, order, 0.2, 1),
            new Matrix(vectors, order, Uniform(random, vectors * order, -1, 1)));
    }

    /// <summary>Groups of the given sizes.</summary>
    public static PointGroups Groups(IEnumerable<int> sizes)
    {
        var random = new Random(1);
        int units = 0;
        int[] starts = [0, .. sizes.Select(size => units += size)];
        return new PointGroups(RandomPoints(random, units), Uniform(random, units, 0, 1), starts);
    }

    public static Waves Waves(int count, int fields)
    {
        var random = new Random(2);
        var waves = new Waves(count, fields);
        foreach (Matrix matrix in (Matrix[])[waves.Phase, waves.X, waves.Y, waves.Z, waves.Amplitude])
        {
            Uniform(random, matrix.Values.Length, -9, 9).CopyTo(matrix.Values, 0);
        }

        return waves;
    }

    /// <summary>A few groups of uneven sizes, one of them empty.</summary>
    public static PointGroups FewGroups() => Groups([3, 1, 0, 17, 2]);

    /// <summary>The result of each operation that depends on the correlation.</summary>
    public (string Kernel, double[] Values)[] Results(IDevice device, Correlation correlation)
    {
        PointGroups groups = FewGroups();
        using ICovarianceSystem system = device.Load(Sites, Noise, Vectors, correlation);
        using IFactor factor = system.Factor(Range, Ratio);
        using IGroupMap many = device.CrossProduct(Sites, Vectors, correlation, Range);
        using IGroupMap one = device.CrossProduct(Sites, new(1, Sites.Count, [.. Vectors.Row(0)]), correlation, Range);
        return
        [
            ("factor", [factor.Whitened.LogDeterminant, .. factor.Whitened.Gram.Values]),
            ("solve", factor.Solve(Vectors).Values),
            ("explained variance", factor.Explained(groups)),
            ("weights", [.. many.Apply(groups).Values, .. one.Apply(groups).Values]),
        ];
    }

    /// <summary>
    /// Earlier sites drawn at random. One that is drawn twice has noise of its own each time. The first site has no
    /// neighbours, and the second has half as many as the rest.
    /// </summary>
    public Neighbours Neighbours(int each)
    {
        var random = new Random(each);
        int Draw(int site, int rank) => 2 * rank < Math.Min(site, 2) * each ? random.Next(site) : -1;
        return new(each, [.. Enumerable.Range(0, Sites.Count * each).Select(at => Draw(at / each, at % each))]);
    }

    /// <summary>The log-determinant and the Gram matrix of a Vecchia likelihood.</summary>
    public double[] Vecchia(IDevice device, Correlation correlation, int each)
    {
        using ILikelihood likelihood = device.LoadNeighbours(Sites, Noise, Vectors, correlation, Neighbours(each));
        Whitened whitened = likelihood.Whiten(Range, Ratio);
        return [whitened.LogDeterminant, .. whitened.Gram.Values];
    }

    /// <summary>The local sums of every window at some units, whose bandwidths differ.</summary>
    public double[] LocalSums(IDevice device, int units)
    {
        var random = new Random(3);
        (Points places, double[] bandwidths) = (RandomPoints(random, units), Uniform(random, units, 0.1, 1));
        return
        [
            .. Enum.GetValues<Window>()
                .SelectMany(window => device.LocalSums(Sites, Vectors, places, bandwidths, window).Values),
        ];
    }

    /// <summary>The binned pairs of the vectors, as means at the sites.</summary>
    public double[] PairBins(IDevice device, double[] edges)
    {
        var variances = new Matrix(Vectors.Rows, Sites.Count, Uniform(new Random(4), Vectors.Values.Length, 0, 1));
        return device.BinPairs(new(Sites, [.. Noise.Select(noise => Math.Round(1 / noise))], Vectors, variances), edges)
            .Values;
    }

    /// <summary>The site that a device blames when one has a NaN for a coordinate, or −1 if it blames none.</summary>
    /// <param name="neighbours">How many each site has, if the likelihood is to be Vecchia's.</param>
    public int FailedSite(IDevice device, int site, int? neighbours = null)
    {
        var sites = new Points([.. Sites.X], Sites.Y, Sites.Z);
        sites.X[site] = double.NaN;
        using ILikelihood system = neighbours is int each
            ? device.LoadNeighbours(sites, Noise, Vectors, new(Family.Exponential), Neighbours(each))
            : device.Load(sites, Noise, Vectors, new(Family.Exponential));
        try
        {
            system.Whiten(Range, Ratio);
            return -1;
        }
        catch (NotPositiveDefiniteException failure)
        {
            return failure.Site;
        }
    }

    /// <summary>Whitens problems of some orders from a thread each, all at once, so that a GPU batches them.</summary>
    public static double[] WhitenTogether(IDevice device, int[] orders)
    {
        var systems = new List<ICovarianceSystem>();
        try
        {
            systems.AddRange(orders.Select(order => Of(order, 2))
                .Select(
                    problem => device.Load(problem.Sites, problem.Noise, problem.Vectors, new(Family.Exponential))));
            return
            [
                .. Abreast.Run(orders.Length, i => systems[i].Whiten(Range, Ratio))
                    .SelectMany(whitened => whitened.Gram.Values.Append(whitened.LogDeterminant)),
            ];
        }
        finally
        {
            systems.ForEach(system => system.Dispose());
        }
    }

    public static double[] Fields(IDevice device, int waves, int fields)
    {
        using IGroupMap map = device.Fields(Waves(waves, fields));
        return map.Apply(FewGroups()).Values;
    }

    private static Points RandomPoints(Random random, int count) =>
        new(Uniform(random, count, 0, 1), Uniform(random, count, 0, 1), Uniform(random, count, 0, 1));

    private static double[] Uniform(Random random, int count, double from, double to) =>
        [.. Enumerable.Range(0, count).Select(_ => from + ((to - from) * random.NextDouble()))];
}
