namespace Krige.Hpc.Data;

/// <summary>Makes a <see cref="Population"/> in one pass over the batches of its table.</summary>
internal sealed class PopulationReader
{
    private readonly TableHeader header;
    private readonly Design design;
    private readonly UnitColumns columns;
    private readonly PlacesBuilder places;
    private readonly CoordinateDoubts doubts;
    private readonly DistrictTally tally;
    private readonly PredictorSources predictors;
    private readonly StrataSampler[] strata;
    private readonly CitizenSampler? citizens;
    private readonly ChunkList<double> allSizes = new();
    private readonly ChunkList<int> allGroups = new();
    private readonly int[] groupOfUnit = new int[TableBatch.Capacity];
    private long rowsRead;
    private long emptyUnits;

    public PopulationReader(
        PopulationRequest request, TableHeader header, Design design, ResidentsRequest? residents, int threads,
        CancellationToken cancellation)
    {
        (this.header, this.design) = (header, design);
        var sizeColumn = header.Require(request.SizeColumn, "for the sizes (--size)");
        var areaColumn = residents?.AreaColumn is { } area ? header.Require(area, "for the areas (--unit-area)") : -1;
        places = new PlacesBuilder(request.Coordinates, header);
        doubts = new CoordinateDoubts(request.Coordinates, header);
        columns = new(sizeColumn, areaColumn, DistrictLevel.Of(request, header, cancellation));
        tally = new DistrictTally(header.Path, columns.Levels, design.ColumnNames.Count);
        predictors = new PredictorSources(design, header, request.CountTables, threads, cancellation);
        strata = residents is null ? [] : [.. columns.Levels.Select(_ => new StrataSampler(residents.ForStrata))];
        citizens = residents is { Citizens: > 0, ForCitizens: { } uniform } ? new(residents.Citizens, uniform) : null;
    }

    /// <summary>
    /// What to do with each filling of a batch: first side by side with others, and then in file order.
    /// </summary>
    public (Action? Work, Action Finish) StepsFor(TableBatch batch)
    {
        var units = new UnitBatch(batch, design, columns, places, doubts, new UnitPredictors(predictors));
        return (units.Read, () => Add(units));
    }

    public Population Finish()
    {
        if (tally.GroupCount == 0)
        {
            tally.Review([]);
            throw new InputException(
                $"{header.Path}: no unit has both people and a district id. Check the --size and --by columns"
                + (Array.TrueForAll(columns.Levels, level => level.Drawn is null)
                    ? "."
                    : ", that keys are spelt alike, and that boundaries are in this table's coordinates."));
        }

        var (districts, rows, groupDistricts) = tally.Finish();
        var width = design.ColumnNames.Count;
        for (var i = 0; i < rows.Length; i++)
        {
            var (level, id, people) = districts[i / width];
            if (people == 0 || (double.IsFinite(people) && double.IsFinite(rows[i]))) continue;
            throw new InputException(
                $"{header.Path}: the sum of {design.ColumnNames[i % width]} overflows in {level} {Cells.Show(id)}. "
                + "Rescale the sizes or the predictor.");
        }

        tally.Review(districts);
        doubts.Warn();
        predictors.Tell();
        return new Population
        {
            Districts = districts,
            DistrictRows = rows,
            Places = places.Build(),
            Sizes = allSizes.Drain(),
            GroupOfUnit = allGroups.Drain(),
            GroupCount = tally.GroupCount,
            GroupDistricts = groupDistricts,
            RowsRead = rowsRead,
            Notes =
            [
                .. predictors.Notes(), .. EmptyNotes(districts), .. tally.Notes(),
                .. places.Unmoved.Select(region => $"The fit relocates {region}, but no unit here has that value."),
            ],
            Residents = strata.Length == 0 ? null : new(
                [
                    .. from level in strata.Index()
                       from run in level.Item.Finish()
                       from district in tally.DistrictsOf(level.Index, run.Id)
                       from stratum in run.Strata
                       select (district, stratum),
                ],
                citizens?.Finish() ?? [], design, new UnitPredictors(predictors).Mixtures, header.Path,
                places.OnSphere),
        };
    }

    private void Add(UnitBatch units)
    {
        var groups = groupOfUnit.AsSpan(0, units.Sizes.Length);
        tally.Enter(units, groups);
        tally.Add(groups, units.Sizes, units.DesignColumns);
        for (int first = 0, length; first < groups.Length; first += length)
        {
            length = Vectors.RunLength(groups[first..]);
            for (var level = 0; level < strata.Length; level++)
            {
                if (tally.IdOf(groups[first], level) is >= 0 and var id)
                {
                    strata[level].Add(id, groups[first], units, first, length);
                }
            }
        }

        citizens?.Add(units, groups);
        places.Add(units.X, units.Y, units.Z);
        allSizes.Add(units.Sizes);
        allGroups.Add(groups);
        units.Report();
        rowsRead += units.Batch.Count;
        emptyUnits += units.RowSizes.Count(0);
    }

    private IEnumerable<string> EmptyNotes(District[] districts)
    {
        if (emptyUnits > 0)
        {
            yield return $"There are no people in {emptyUnits:N0} of {Wording.Count(rowsRead, "unit")}.";
        }

        if (Array.FindAll(districts, district => district.Population == 0) is [var first, ..] empty)
        {
            yield return $"There are no people in {Wording.Count(empty.Length, "district")} "
                + $"(e.g. {first.Level} {Cells.Show(first.Id)}).";
        }
    }
}
