namespace Krige.Hpc.Data.Tests;

public sealed class FuzzTests : Given
{
    [Fact]
    public void AFormulaGivesAFiniteDesignOrARefusal()
    {
        var rows =
            Enumerable.Range(0, 40).Select(i => $"{i * i % 17},{1 + (i % 7)},{i * 3 % 11},{"abc"[i % 3]},{i % 2 == 0}");
        var table = TextTable.Read(Placed("s.csv", string.Join(" / ", rows.Prepend("y,x,z,g,t")))).Batch;
        string[] samples =
        [
            "y ~ x + g", "log(y + 1) ~ (x + z + g)^2 - 1", "y ~ poly(x, 2, raw = T) + scale(z):t + g/x",
            "y ~ relevel(factor(x), ref = \"2\") + I(g %in% c('a', \"b\") | z > 3)", "y ~ . - e - n",
            "`y` ~ ifelse(t, pmin(x, 2), -z^2) + as.numeric(factor(g)) + I(x %in% 1:3) + log(x, base = 2)",
        ];
        var words = "x z g t y . + - * / : ^ ( ) , ~ = == ! & | %in% ` ' \" 0 1 2 1e308 1e-320 TRUE c( I( factor( poly( "
            + "scale( relevel( ifelse( log( exp( pmax( as.numeric( ref= x= 1:5 \"\" \"a\"";
        Assert.NotEqual(0, Fuzz.Texts<InputException>(samples, words.Split(' '), text =>
        {
            var learner = new DesignLearner(Formula.Parse(text), table.Header, Planar);
            var located = new LocatedRows(table, learner.ColumnsRead, Planar, null, true, default);
            var (recipe, frame, outcome) = learner.Learn(located);
            Assert.True(Vectors.AllFinite([.. outcome, .. new Design(recipe).Rows(frame, located.Fault)]));
        }));
    }

    [Fact]
    public void AProjectionMapsOrIsRefused()
    {
        string[] samples =
        [
            "albers", "utm:17s +units=m", "EPSG:32617", "+proj=lcc +lat_1=33 +lat_2=45 +lon_0=-96 +datum=WGS84",
            "+proj=laea +lat_0=52 +lon_0=10 +x_0=5", "+proj=tmerc +k=0.9996 +lon_0=-81 +units=us-ft",
            "PROJCS[\"a\",GEOGCS[\"b\",DATUM[\"c\",SPHEROID[\"d\",6378137,298.25]],PRIMEM[\"Greenwich\",0],"
            + "UNIT[\"degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],PARAMETER[\"scale_factor\",1],"
            + "PARAMETER[\"central_meridian\",-81],PARAMETER[\"latitude_of_origin\",0],UNIT[\"metre\",1]]",
        ];
        string[] words = [" ", "+", "=", ":", "-", "0", "90", "1e308", "[", "]", ",", "\"", " +south", " +zone=3", "aea"];
        Assert.NotEqual(0, Fuzz.Texts<InputException>(samples, words, text =>
        {
            var projection = new Projection(text);
            projection.Apply(-80, 40);
            Assert.True(projection.UnitsPerKm > 0);
        }));
    }

    [Fact]
    public void ACellMatchesItselfAndNeverAKeyThatIsNotThere()
    {
        string[] keys = ["00601", "10001", "100000", "Zo\u00EB B", "7.0"];
        var join = new KeyJoin(keys, "s.csv", "zip", "t.csv");
        Fuzz.Texts<InputException>(
            [.. keys, "1e+05", "3.6E+14", "10001-1234"], ["0", ".0", "e+", "E+99", "-", " ", "\u0308", "\u200B"], cell =>
            {
                var found = join.Find(cell);
                Assert.InRange(found, Array.IndexOf(keys, cell), keys.Length - 1);
                Assert.Equal(Spelling.Tidy(cell), Spelling.Tidy(Spelling.Tidy(cell)));
            });
    }
}
