using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Reflection;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;

namespace Krige.Hpc.Host;

/// <summary>From the words of a command line to a command and its settings.</summary>
internal static class Cli
{
    private const string Examples = """
        krige demo
        krige fit survey.csv --formula 'ideology ~ age + educ' --lonlat lon,lat --out fit
        krige forecast fit --population blocks.csv --by state,cd --out districts
        krige fit --help
        """;

    public static IReadOnlyList<Verb> Verbs { get; } =
    [
        DemoCommand.Verb, RunCommand.Verb, FitCommand.Verb, UpdateCommand.Verb, SummaryCommand.Verb,
        DensityCommand.Verb, ForecastCommand.Verb, PredictCommand.Verb, SmoothCommand.Verb, BrssCommand.Verb,
        .. CheckingVerbs.All, ReportCommand.Verb, ExportCommand.Verb,
        .. OtherSystem.All.SelectMany(system => system.ExtraVerbs.Prepend(system.Verb)), DevicesCommand.Verb,
    ];

    public static string Version =>
        "krige " +
        $"{typeof(Cli).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion}";

    public static void Run(string[] args, Session session)
    {
        var root = new RootCommand("Bayesian kriging: from a geolocated survey to the posterior of every district.");
        var symbols = new Dictionary<Symbol, Setting>();
        foreach (Verb each in Verbs)
        {
            root.Subcommands.Add(Declare(each, symbols));
        }

        ParseResult parsed = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        Command command = parsed.CommandResult.Command;
        Verb? verb = Verbs.FirstOrDefault(each => each.Name == command.Name);
        if (parsed.Action is not (null or ParseErrorAction))
        {
            parsed.Invoke(new() { Output = session.Streams.Out, Error = session.Streams.Error });
            if (parsed.Action is HelpAction)
            {
                session.Streams.Out.WriteLine(
                    $"Examples:\n  {(verb?.Examples ?? Examples).ReplaceLineEndings("\n  ")}");
            }

            return;
        }

        if (verb is null)
        {
            throw new InputException(
                $"There is no command '{args[0]}'. Did you mean " +
                $"'{Wording.Nearest(args[0], Verbs.Select(each => each.Name))}'? krige --help lists them.");
        }

        RefuseMistakes(parsed, verb);
        var settings = new Settings();
        foreach (Symbol symbol in command.Children)
        {
            if (parsed.GetResult(symbol) is { } result and not OptionResult { Implicit: true }
                && (result.Tokens.Count > 0 || symbol is Option))
            {
                settings.Set(
                    symbols[symbol], result.Tokens.Count == 0 ? ["true"] : result.Tokens.Select(token => token.Value));
            }
        }

        (session.Verb, session.Log.Words) = (verb.Name, args);
        using Notes notes = Notes.Listen(session.Streams.Note, session.Streams.Warn);
        using IDisposable? reading = settings.Has(Known.Study) ? null : ReadingSettings.Apply(settings);
        verb.Run(settings, session);
    }

    private static Command Declare(Verb verb, Dictionary<Symbol, Setting> symbols)
    {
        var command = new Command(verb.Name, verb.Summary);
        foreach ((int position, Setting setting) in verb.Arguments.Index())
        {
            var argument = new Argument<string>(setting.Value!)
            {
                Description = setting.Help,
                Arity = position == 0 ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
            };
            command.Arguments.Add(argument);
            symbols[argument] = setting;
        }

        foreach (Setting setting in verb.Options)
        {
            string name = $"--{setting.Name}";
            Option option = setting.Value is null ? new Option<bool>(name) { Arity = ArgumentArity.Zero }
                : setting.Repeats
                    ? new Option<string[]>(name) { Arity = ArgumentArity.OneOrMore }
                    : new Option<string>(name);
            (option.Description, option.HelpName) = (setting.Help, setting.Value);
            command.Options.Add(option);
            symbols[option] = setting;
        }

        return command;
    }

    private static void RefuseMistakes(ParseResult parsed, Verb verb)
    {
        // A misspelt option would otherwise pass for an argument or a value.
        string[] known = [.. verb.Options.Select(option => $"--{option.Name}")];
        string? stray =
            parsed.Tokens.Where(token => token.Type == TokenType.Argument).Select(token => token.Value.Split('=')[0])
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        string? mistake = stray is null ? string.Join(" ", parsed.Errors.Select(error => error.Message))
            : known.Contains(stray) ? $"The option before {stray} has no value."
            : $"krige {verb.Name} has no option {stray}. Did you mean {Wording.Nearest(stray, known)}?";
        if (mistake != "")
        {
            throw new InputException($"{mistake} See krige {verb.Name} --help.");
        }
    }
}
