namespace Krige.Hpc.Data;

/// <summary>The complete rows of a survey, each with its area: from a column, a look-up table, or polygons.</summary>
internal sealed class RespondentAreas
{
    private readonly MrpRequest request;
    private readonly TableBatch survey;
    private readonly TableBatch source;
    private readonly int[] sourceRow;
    private readonly int areaColumn = -1;
    private readonly string[] ids;

    /// <param name="needed">The columns that a row must have, besides its area.</param>
    public RespondentAreas(
        MrpRequest request, TableBatch survey, IEnumerable<int> needed, CancellationToken cancellation)
    {
        (this.request, this.survey, source) = (request, survey, survey);
        var sieve = new RowSieve(survey, request.OmitMissing);
        foreach (var column in needed) sieve.DropMissing(column);

        sourceRow = [.. Enumerable.Range(0, survey.Count)];
        var key = -1;
        if (request.LookUp is { } lookUp)
        {
            source = TextTable.Read(lookUp.Path, cancellation).Batch;
            key = survey.Header.Require(lookUp.Key, "to look areas up by");
            var keys = new RowKeys(source.Header.Require(lookUp.AreaKey ?? lookUp.Key, "to look areas up by"));
            keys.Add(source);
            sourceRow =
                new KeyJoin(keys.Index, survey.Header.Path, lookUp.Key, source.Header.FileName).FindAll(survey, key);
            sieve.DropMissing(key);
            sieve.Drop(key, row => sourceRow[row] < 0, $"{lookUp.Key} matches no row of {source.Header.FileName}");
        }

        var places = request.Coordinates is null ? null : new PlacesBuilder(request.Coordinates, source.Header);
        if (request.Boundaries is null)
        {
            areaColumn =
                source.Header.Require(request.Area, "for the areas (--area), and no --boundaries to find them by");
        }

        int[] located = places is null ? [areaColumn] : [places.XColumn, places.YColumn, areaColumn];
        foreach (var column in located.Where(column => column >= 0))
        {
            if (key < 0) sieve.DropMissing(column);
            else
            {
                sieve.Drop(
                    key, row => source.Text(sourceRow[row], column).IsEmpty,
                    $"{request.LookUp!.Key} has no {source.Header.Names[column]} in {source.Header.FileName}");
            }
        }

        ids = new string[survey.Count];
        if (request.Boundaries is { } path) Locate(path, places!, sieve, key < 0 ? places!.XColumn : key);
        Kept = sieve.Finish();
        Omissions = sieve.Omissions;
        foreach (var row in Kept)
        {
            var at = sourceRow[row];
            if (areaColumn >= 0) ids[row] = source.Text(at, areaColumn).ToString();
            places?.Add(source.Number(at, places.XColumn), source.Number(at, places.YColumn), source, at);
        }

        Places = places?.Build();
        if (request.Coordinates is { } given) CoordinateDoubts.Check(given, source, Kept.Select(row => sourceRow[row]));
    }

    /// <summary>The index in the survey of each complete row.</summary>
    public int[] Kept { get; }

    public IReadOnlyList<Omission> Omissions { get; }

    /// <summary>Null if the survey has no coordinates.</summary>
    public Places? Places { get; }

    public List<string> Notes { get; } = [];

    /// <summary>The area of each complete row.</summary>
    public int[] In(FrameOutline frame)
    {
        var join = new KeyJoin(
            frame.Areas, request.Boundaries ?? source.Header.Path, request.Area, Path.GetFileName(request.Population));
        var areas = join.FindAll(Array.ConvertAll(Kept, row => ids[row]));
        if (Kept.Where((_, i) => areas[i] < 0).ToList() is not ([var first, ..] and var astray)) return areas;

        var others = astray.Select(row => ids[row]).Distinct().Skip(1).ToList();
        var problem = $"the area {Cells.Show(ids[first])} is not in {request.Population}, whose nearest id is "
            + $"{Cells.Show(Wording.Nearest(ids[first], frame.Areas))}"
            + (others.Count > 0 ? $"; nor is {Wording.List(others)}" : "")
            + ". Spell the ids alike, add the area's people, or remove its respondents.";
        throw areaColumn < 0 ? survey.Fault(first, problem) : source.Fault(sourceRow[first], areaColumn, problem);
    }

    private void Locate(string path, PlacesBuilder places, RowSieve sieve, int shownColumn)
    {
        var map = Boundaries.Read(path, request.BoundaryId, request.Coordinates!.LonLat, request.Area);
        var (file, unit) = (Path.GetFileName(path), map.LonLat ? " km" : "");
        List<int> found = [];
        List<double> snapped = [];
        var overlapped = 0;
        sieve.Drop(shownColumn, row => !Place(row), $"the place is outside {file}, by more than --snap {request.Snap}");
        if (snapped.Count > 0)
        {
            Notes.Add(
                $"{Wording.Count(snapped.Count, "respondent")} outside {file} took the nearest area, at most "
                + $"{snapped.Max():G3}{unit} away.");
        }

        if (overlapped > 0)
        {
            Notes.Add($"{Wording.Count(overlapped, "respondent")} in several polygons of {file} took the first.");
        }

        bool Place(int row)
        {
            if (ids[row] is { } known) return known.Length > 0;
            var at = sourceRow[row];
            var (x, y) = (source.Number(at, places.XColumn), source.Number(at, places.YColumn));
            places.Locate(x, y, source, at);
            map.Locate(x, y, found);
            var (district, distance) = found.Count > 0 ? (found[0], 0) : map.Nearest(x, y);
            if (found.Count > 1) overlapped++;
            if (distance > 0 && distance <= request.Snap) snapped.Add(distance);
            ids[row] = distance <= request.Snap ? map.Ids[district] : "";
            return distance <= request.Snap;
        }
    }
}
