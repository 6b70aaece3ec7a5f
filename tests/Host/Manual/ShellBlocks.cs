using System.Text.RegularExpressions;

namespace Krige.Hpc.Host.Tests.Manual;

/// <summary>
/// Runs the sh blocks of a page of the manual in a workspace, in this process. It knows krige commands, variables and
/// here-documents. A word is a path if it follows --out, or names a file of the workspace or of the given data folder.
/// </summary>
internal static partial class ShellBlocks
{
    /// <returns>The outcome of each command.</returns>
    public static List<Outcome> Run(Workspace work, string page, string heading, string? data = null)
    {
        string text = File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");
        string section = text[text.IndexOf($"# {heading}\n", StringComparison.Ordinal)..].Split("\n#")[0];
        var (variables, outcomes) = (new Dictionary<string, string>(), new List<Outcome>());
        foreach (Match statement in Block().Matches(section)
            .SelectMany(block => Statement().Matches(block.Groups[1].Value)))
        {
            string Part(string name) => statement.Groups[name].Value;
            if (Part("file") != "")
            {
                work.Write(Part("file"), Part("text"));
            }
            else if (Part("name") != "")
            {
                variables[$"${Part("name")}"] = Part("text");
            }
            else
            {
                string[] words = [.. Word().Matches(Part("words")).Select(word => word.Groups["word"].Value)];
                string Resolved(string word, int i) =>
                    (i > 0 && words[i - 1] == "--out") || (i > 0 && Path.Exists(work[word])) ? work[word]
                    : data is not null && File.Exists(Path.Combine(data, word)) ? Path.Combine(data, word)
                    : variables.GetValueOrDefault(word, word);
                outcomes.Add(Workspace.Try([.. words.Select(Resolved)]));
                Assert.True(outcomes[^1].Status == 0, $"{statement.Value}\n{outcomes[^1].Error}");
            }
        }

        return outcomes;
    }

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(
        @"^cat > (?<file>\S+) <<END\n(?<text>[\s\S]*?)^END|^(?<name>\w+)='(?<text>[^']*)'|^krige (?<words>(.*\\\n)*.*)",
        RegexOptions.Multiline)]
    private static partial Regex Statement();

    [GeneratedRegex("'(?<word>[^']*)'|\"(?<word>[^\"]*)\"|(?<word>[^\\s\\\\]+)")]
    private static partial Regex Word();
}
