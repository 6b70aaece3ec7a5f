namespace Krige.Hpc.Host.Reports.Kriging;

internal static class KrigingReport
{
    public static ReportKind Kind { get; } = new("kriging", saved => saved.Has("districts.csv"), Draw);

    private static void Draw(SavedResults saved, Page page)
    {
        page.Title = "District estimates";
        page.Section("Districts", section => section.Table(Table.Of(saved.Table("districts.csv")!, "level", "district")));
    }
}
