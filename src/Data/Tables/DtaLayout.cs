using System.Text;

namespace Krige.Hpc.Data;

internal enum DtaType { Text, LongText, Whole, Single, Double }

/// <param name="Offset">Of its bytes, in a row.</param>
/// <param name="LabelSet">The name of its value labels; empty if it has none.</param>
internal sealed record DtaVariable(string Name, DtaType Type, int Offset, int Size, string LabelSet);

/// <summary>
/// All of a Stata file but its rows. Releases 110 to 115 (Stata 7 to 12) have their parts one after another, and 117
/// to 119 (Stata 13 on) have much the same parts between tags.
/// </summary>
internal sealed class DtaLayout
{
    private readonly DtaBytes file;

    public DtaLayout(DtaBytes file)
    {
        this.file = file;
        var tagged = file.Passes("<stata_dta>");
        if (tagged) file.Expect("<header><release>");
        Release = !tagged ? file.Take(1)[0]
            : int.TryParse(Encoding.Latin1.GetString(file.Take(3)), out var release) ? release
            : throw file.Damaged();
        if (tagged ? Release is < 117 or > 119 : Release is not (110 or 111 or (>= 113 and <= 115)))
        {
            throw new InputException(
                $"{file.Path} is in Stata's format {Release}, which cannot be read. Save it as Stata 14 does, with "
                + "saveold and version(14), or as CSV.");
        }

        (var count, Rows) = tagged ? ReadTaggedHeader() : ReadPlainHeader();
        Variables = ReadVariables(count);
        (DataStart, RowSize) = (file.Position, Variables.Sum(variable => variable.Size));
        if (Rows is < 0 or > int.MaxValue || RowSize == 0) throw file.Damaged();
        file.Skip(Rows * RowSize);
        Tags("</data><strls>");
        while (tagged && file.Passes("GSO")) ReadLongText();
        Tags("</strls><value_labels>");
        while (tagged ? file.Passes("<lbl>") : file.Left > 0) ReadLabels();
        Tags("</value_labels></stata_dta>");
    }

    public int Release { get; }

    public long Rows { get; }

    public DtaVariable[] Variables { get; }

    public long DataStart { get; }

    public int RowSize { get; }

    public Dictionary<string, Dictionary<double, string>> LabelSets { get; } = [];

    /// <summary>Texts that rows refer to by a variable's and a row's number. Null for one that is binary.</summary>
    public Dictionary<(long Variable, long Row), string?> LongTexts { get; } = new() { [(0, 0)] = "" };

    private int NameSize => Release < 118 ? 33 : 129;

    public static bool Starts(ReadOnlySpan<byte> head) =>
        head.StartsWith("<stata_dta>"u8) || head is [>= 102 and <= 115, 1 or 2, 1, _, ..];

    private void Tags(string tags)
    {
        if (Release >= 117) file.Expect(tags);
    }

    private (long Variables, long Rows) ReadPlainHeader()
    {
        file.IsBigEndian = file.Take(3)[0] == 1;
        var counts = (file.Unsigned(2), file.Unsigned(4));

        // The data's label, and the time of saving.
        file.Skip(81 + 18);
        return counts;
    }

    private (long Variables, long Rows) ReadTaggedHeader()
    {
        Tags("</release><byteorder>");
        file.IsBigEndian = file.Passes("MSF");
        Tags($"{(file.IsBigEndian ? "" : "LSF")}</byteorder><K>");
        var variables = file.Unsigned(Release < 119 ? 2 : 4);
        Tags("</K><N>");
        var rows = file.Unsigned(Release < 118 ? 4 : 8);
        Tags("</N><label>");
        file.Skip(file.Unsigned(Release < 118 ? 1 : 2));
        Tags("</label><timestamp>");
        file.Skip(file.Unsigned(1));
        Tags("</timestamp></header><map>");
        file.Skip(14 * sizeof(long));
        Tags("</map><variable_types>");
        return (variables, rows);
    }

    private DtaVariable[] ReadVariables(long count)
    {
        TableLimits.RequireColumns(file.Path, count);
        T[] Each<T>(Func<T> read) => [.. Enumerable.Range(0, (int)count).Select(_ => read())];

        var types = Each(() => TypeOf((int)file.Unsigned(Release < 117 ? 1 : 2)));
        Tags("</variable_types><varnames>");
        var names = Each(() => file.Text(file.Take(NameSize)));
        Tags("</varnames><sortlist>");
        file.Skip((count + 1) * (Release < 119 ? 2 : 4));
        Tags("</sortlist><formats>");
        file.Skip(count * (Release < 114 ? 12 : Release < 118 ? 49 : 57));
        Tags("</formats><value_label_names>");
        var sets = Each(() => file.Text(file.Take(NameSize)));
        Tags("</value_label_names><variable_labels>");
        file.Skip(count * (Release < 118 ? 81 : 321));
        Tags("</variable_labels><characteristics>");
        while (Release < 117 ? file.Unsigned(1) != 0 : file.Passes("<ch>"))
        {
            file.Skip(file.Unsigned(4));
            Tags("</ch>");
        }

        if (Release < 117 && file.Unsigned(4) != 0) throw file.Damaged();
        Tags("</characteristics><data>");

        var variables = new DtaVariable[count];
        for (int i = 0, offset = 0; i < count; offset += types[i++].Size)
        {
            variables[i] = new(names[i], types[i].Type, offset, types[i].Size, sets[i]);
        }

        return variables;
    }

    private (DtaType Type, int Size) TypeOf(int code) => (Release, code) switch
    {
        (110, 'b') or ( > 110 and < 117, 251) or (_, 65530) => (DtaType.Whole, 1),
        (110, 'i') or ( > 110 and < 117, 252) or (_, 65529) => (DtaType.Whole, 2),
        (110, 'l') or ( > 110 and < 117, 253) or (_, 65528) => (DtaType.Whole, 4),
        (110, 'f') or ( > 110 and < 117, 254) or (_, 65527) => (DtaType.Single, 4),
        (110, 'd') or ( > 110 and < 117, 255) or (_, 65526) => (DtaType.Double, 8),
        (110, > 127) => (DtaType.Text, code - 127),
        ( > 110, >= 1 and <= 244) or ( >= 117, >= 1 and <= 2045) => (DtaType.Text, code),
        (_, 32768) => (DtaType.LongText, 8),
        _ => throw file.Damaged(),
    };

    private void ReadLongText()
    {
        const int Binary = 129;
        var (key, kind) = ((file.Unsigned(4), file.Unsigned(Release < 118 ? 4 : 8)), file.Unsigned(1));
        var bytes = file.Take(file.Unsigned(4));
        LongTexts[key] = kind == Binary && bytes.TrimEnd((byte)0).Contains((byte)0) ? null : file.Text(bytes);
    }

    private void ReadLabels()
    {
        file.Skip(4);
        var name = file.Text(file.Take(NameSize));
        file.Skip(3);
        var (count, textSize) = (file.Unsigned(4), file.Unsigned(4));
        var table = file.Take((8 * count) + textSize);
        var (labels, characters) = (LabelSets[name] = [], 0L);
        for (var i = 0; i < count; i++)
        {
            var start = file.Unsigned(table.Slice(4 * i, 4));
            var code = (int)file.Unsigned(table.Slice(4 * (i + (int)count), 4));
            if (start > textSize) throw file.Damaged();
            labels[code] = file.Text(table[(int)((8 * count) + start)..]);

            // Labels that overlap could make far more text than the file has.
            TableLimits.RequireGrowth(
                file.Path, characters += labels[code].Length, table.Length, TableLimits.TextGrowth);
        }

        Tags("</lbl>");
    }
}
