using Krige.Hpc.Data;

namespace Krige.Hpc.Host.Options;

/// <summary>
/// The settings that override what is guessed about a table. Each holds for every file that the command is given, or
/// for the one that is named before an equals sign. Being settings, they are part of a checkpoint's identity.
/// </summary>
internal static class ReadingSettings
{
    public static readonly Setting
        Encoding = ForFile("encoding", "NAME", "Of text, such as cp1250 or gbk. Default: UTF-8, UTF-16 or cp1252."),
        Delimiter = ForFile("delimiter", "CHARACTER", "Between cells: , ; | tab, space or another."),
        HeaderRow = ForFile("header-row", "N", "The row of column names, as a spreadsheet numbers it."),
        FirstRow = ForFile("first-row", "N", "The first row of data."),
        LastRow = ForFile("last-row", "N", "The last row of data."),
        RowNames = ForFile("row-names", "true|false", "Whether a header that is one name short lacks the first."),
        Sheet = ForFile("sheet", "NAME", "A workbook's sheet, by name or number."),
        Member = ForFile("member", "NAME", "The file to read in a zip archive."),
        Decimal = ForFile("decimal", "[COLUMN:]point|comma", "The decimal mark. The other then marks thousands."),
        Percent = ForFile("percent", "[COLUMN:]share|points", "Whether 12% is 0.12 (default) or 12."),
        Labels = ForFile("labels", "[COLUMN:]text|codes", "Reads a Stata file's value labels, or their numbers."),
        Missing = ForFile("na", "[COLUMN:]MARK,...", "More marks of a missing value, as in income:-99,998."),
        NotMissing = ForFile("not-na", "[COLUMN:]MARK,...", "Usual marks that are to be text, as in country:NA.");

    public static readonly Setting[] All =
    [
        Encoding, Delimiter, HeaderRow, FirstRow, LastRow, RowNames, Sheet, Member, Decimal, Percent, Labels, Missing,
        NotMissing,
    ];

    /// <summary>A command's options, with these if it is given any table.</summary>
    public static Setting[] AddedTo(Setting[] options, Setting[] arguments) =>
        options.Concat(arguments).Any(IsInput) ? [.. options.Union(All)] : options;

    /// <summary>Holds until the result is disposed. The files within a fit's folder are not affected.</summary>
    public static IDisposable Apply(Settings settings)
    {
        Dictionary<string, TableOptions> ofPath = settings.Given.Where(IsInput).SelectMany(settings.All).Distinct()
            .ToDictionary(path => path, _ => new TableOptions());
        List<(Setting Setting, string Name, string[] Paths)> columns = [];
        foreach (Setting setting in All)
        {
            // What is said of one file outweighs what is said of all.
            foreach ((string[]? paths, string value) in settings.All(setting)
                .Select(text => Split(settings, setting, text, [.. ofPath.Keys]))
                .OrderBy(each => each.Paths is not null))
            {
                foreach (string path in paths ?? [.. ofPath.Keys])
                {
                    ofPath[path] = With(ofPath[path], setting, value, cure => settings.Invalid(setting, cure));
                }

                if (setting.Value!.Contains("COLUMN", StringComparison.Ordinal) && ColumnOf(value) is { } column)
                {
                    columns.Add((setting, column, paths ?? [.. ofPath.Keys]));
                }
            }
        }

        using (TableOptions.Use(ofPath))
        {
            columns.ForEach(each => RequireColumn(settings, each.Setting, each.Name, each.Paths));
        }

        return TableOptions.Use(ofPath);
    }

    private static string? ColumnOf(string value) =>
        value.LastIndexOf(':') is > 0 and int colon ? value[..colon].Trim() : null;

    /// <summary>A misspelt column would otherwise leave its -99 to be used as a number.</summary>
    private static void RequireColumn(Settings settings, Setting setting, string column, string[] paths)
    {
        using Notes unheard = Notes.Listen(_ => { });
        List<string> names = [];
        foreach (string path in paths.Where(path => !Directory.Exists(path)))
        {
            // A pipe can be read only once, and the command will say best what is wrong with a file.
            if (!File.Exists(path) || InputFile.IsPipe(path))
            {
                return;
            }

            if (!GeoJsonFile.Resembles(path))
            {
                using TableReader reader = TableReader.Open(path);
                names.AddRange(reader.Header.Names);
            }
        }

        if (!names.Exists(name => TableHeader.AreAlike(name, column)))
        {
            throw settings.Invalid(
                setting, $"there is no column {Cells.Show(column)}. The nearest is '{Wording.Nearest(column, names)}'");
        }
    }

    private static Setting ForFile(string name, string value, string help) =>
        new(name, $"[FILE=]{value}", help) { Repeats = true };

    private static bool IsInput(Setting setting) =>
        setting.IsPath && setting != Known.Out && setting != Known.Trace && setting != Known.FitFolder;

    /// <returns>Null paths if the value names no file.</returns>
    private static (string[]? Paths, string Value) Split(
        Settings settings, Setting setting, string text, string[] paths)
    {
        for (int at = text.IndexOf('='); at > 0; at = text.IndexOf('=', at + 1))
        {
            string file = text[..at].Trim();
            if (Array.FindAll(paths, path => path == file || path.EndsWith($"/{file}", StringComparison.Ordinal))
                is [_, ..] named)
            {
                return (named, text[(at + 1)..]);
            }
        }

        // A column of counts has an equals sign in its name, as in sex=Male:-1, and no file's ending before that.
        string before = text.Split('=')[0];
        return before == text || before == "" || (text.Contains(':') && !Path.HasExtension(before))
            ? (null, text)
            : throw settings.Invalid(
                setting, $"{Cells.Show(before)} is none of the files, which are {Wording.List(paths)}. Name one");
    }

    private static TableOptions With(
        TableOptions options, Setting setting, string value, Func<string, InputException> invalid)
    {
        (string? column, string rest) = (ColumnOf(value), value[(value.LastIndexOf(':') + 1)..].Trim());

        int Row() => int.TryParse(value, out int row) && row > 0 ? row : throw invalid("give a row's number, from 1");

        bool Is(string yes, string no) => rest.Equals(yes, StringComparison.OrdinalIgnoreCase)
            || (rest.Equals(no, StringComparison.OrdinalIgnoreCase) ? false : throw invalid($"use {yes} or {no}"));

        IEnumerable<(string?, string)> Marks() =>
            rest.Split(',', StringSplitOptions.TrimEntries).Select(mark => (column, mark));

        return setting.Name switch
        {
            "encoding" => options with
            {
                Encoding = TextEncodings.Named(value.Trim())
                    ?? throw invalid("name an encoding, such as utf-8, utf-16, cp1252, latin2, gbk or shift-jis"),
            },
            "delimiter" => options with
            {
                Delimiter = value.ToLowerInvariant() switch
                {
                    "tab" or @"\t" => '\t',
                    "space" => ' ',
                    "comma" => ',',
                    "semicolon" => ';',
                    "bar" => '|',
                    [var one and ((>= ' ' and <= '~' and not '"') or '\t')] when !char.IsLetterOrDigit(one) => one,
                    _ => throw invalid("give one punctuation mark, or tab or space"),
                },
            },
            "header-row" => options with { HeaderRow = Row() },
            "first-row" => options with { FirstRow = Row() },
            "last-row" => options with { LastRow = Row() },
            "row-names" => options with { RowNames = Is("true", "false") },
            "sheet" => options with { Sheet = value },
            "member" => options with { Member = value },
            "decimal" => options with
            {
                DecimalMark =
                    [.. options.DecimalMark, (column, rest is "." or "," ? rest[0] : Is("point", "comma") ? '.' : ',')],
            },
            "percent" => options with { PercentIsShare = [.. options.PercentIsShare, (column, Is("share", "points"))] },
            "labels" => options with { Labels = [.. options.Labels, (column, Is("text", "codes"))] },
            "na" => options with { Missing = [.. options.Missing, .. Marks()] },
            _ => options with { NotMissing = [.. options.NotMissing, .. Marks()] },
        };
    }
}
