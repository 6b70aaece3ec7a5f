namespace Krige.Hpc.Data;

/// <summary>Districts that the population table does not have.</summary>
/// <param name="BoundaryIds">The property that has the ids, for each of the boundaries; or empty.</param>
/// <param name="Crosswalks">Block assignments and crosswalks, each of which may be keyed by a level before it.</param>
/// <param name="Overlaps">Whether one of those may give a key several districts.</param>
internal sealed record NewDistricts(
    IReadOnlyList<string> Boundaries, IReadOnlyList<string> BoundaryIds, IReadOnlyList<string> Crosswalks,
    bool Overlaps);

/// <summary>One level of districts, and where its ids come from.</summary>
/// <param name="Column">The population table's column of this name, or -1. A drawn level is compared with it.</param>
internal sealed record DistrictLevel(string Name, int Column, IDrawnLevel? Drawn)
{
    /// <summary>The levels of --by, and then those of each new file that it does not mention.</summary>
    public static DistrictLevel[] Of(PopulationRequest request, TableHeader header, CancellationToken cancellation)
    {
        var (names, given) = (request.By.ToList(), request.NewDistricts ?? new([], [], [], false));
        var drawn = new Dictionary<string, (string Path, Lazy<IDrawnLevel> Level)>();
        var (offers, keys) = (new List<string[]>(), new List<string>());
        void Offer(string path, string name, Func<IDrawnLevel> read)
        {
            if (keys.Contains(name) && !drawn.ContainsKey(name))
            {
                throw new InputException(
                    $"{path} gives the level '{name}' that an earlier file is keyed by. Put it first.");
            }

            if (drawn.TryAdd(name, (path, new(read)))) return;
            throw new InputException($"{drawn[name].Path} and {path} both give the level '{name}'. Rename one.");
        }

        foreach (var (i, path) in given.Boundaries.Index())
        {
            var (name, property) = (Path.GetFileName(path).Split('.')[0], given.BoundaryIds.ElementAtOrDefault(i));
            Offer(path, name, () => new PolygonLevel(Boundaries.Read(path, property, request.Coordinates.LonLat)));
            offers.Add([name]);
        }

        foreach (var path in given.Crosswalks)
        {
            using var reader = TableReader.Open(path);
            var columns = Crosswalk.Columns(reader.Header);
            var source = drawn.GetValueOrDefault(columns[0]).Level;
            foreach (var name in columns[1..])
            {
                Offer(path, name, () => new Crosswalk(path, name, source?.Value, header, given.Overlaps, cancellation));
            }

            keys.Add(columns[0]);
            offers.Add(columns[1..]);
        }

        names.AddRange([.. offers.Where(offer => !offer.Intersect([.. names, .. keys]).Any()).SelectMany(all => all)]);
        return names.Count == 0 || names.Distinct().Count() < names.Count
            ? throw new InputException($"--by is '{string.Join(',', names)}'. Name each column of district ids once.")
            : [.. names.Select(name => drawn.TryGetValue(name, out var level)
                ? new DistrictLevel(name, header.Find(name), level.Level.Value)
                : new(name, header.Require(name, "for the district ids (--by)"), null))];
    }
}
