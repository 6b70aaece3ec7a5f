using System.Runtime.CompilerServices;
using System.Text;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// HTML or SVG. Only the literal parts of an interpolated string are taken as markup, and whatever fills a hole is
/// escaped, so no id, name or path can break a page.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder text = new();

    public static Markup Of(Writer written) => written.Target;

    /// <summary>A style sheet or script that is built into the program.</summary>
    public static Markup Resource(string name)
    {
        using var reader = new StreamReader(typeof(Markup).Assembly.GetManifestResourceStream(name)!);
        var markup = new Markup();
        markup.text.Append(reader.ReadToEnd().ReplaceLineEndings("\n"));
        return markup;
    }

    public Markup Add([InterpolatedStringHandlerArgument("")] Writer written) =>
        written.Target == this ? this : throw new ArgumentException("It was written elsewhere.", nameof(written));

    public override string ToString() => text.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Writer
    {
        public Writer(int literalLength, int holes)
            : this(literalLength, holes, new())
        {
        }

        public Writer(int literalLength, int holes, Markup target)
        {
            Target = target;
            if (target.text.Length == 0)
            {
                target.text.EnsureCapacity(literalLength + (8 * holes));
            }
        }

        public Markup Target { get; }

        public void AppendLiteral(string markup) => Target.text.Append(markup);

        public void AppendFormatted(Markup? markup) => Target.text.Append(markup?.text);

        public void AppendFormatted(IEnumerable<Markup> parts)
        {
            foreach (Markup part in parts)
            {
                AppendFormatted(part);
            }
        }

        public void AppendFormatted(int number) => Target.text.Append(number);

        /// <summary>By default to a hundredth, which is finer than a figure is ever printed.</summary>
        public void AppendFormatted(double number, string? format = null) =>
            Target.text.Append(format is null ? Math.Round(number, 2).ToString() : number.ToString(format));

        public void AppendFormatted(string? plain)
        {
            foreach (char letter in plain ?? "")
            {
                _ = letter switch
                {
                    '&' => Target.text.Append("&amp;"),
                    '<' => Target.text.Append("&lt;"),
                    '>' => Target.text.Append("&gt;"),
                    '"' => Target.text.Append("&quot;"),
                    '\'' => Target.text.Append("&#39;"),

                    // XML has no way to write these.
                    (< ' ' and not ('\n' or '\t')) or '\uFFFE' or '\uFFFF' => Target.text.Append('\uFFFD'),
                    _ => Target.text.Append(letter),
                };
            }
        }
    }
}
