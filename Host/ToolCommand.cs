using System.CommandLine;

namespace ShiftRules.Host;

/// <summary>One command of the tool. It keeps no state, since one instance serves every call.</summary>
internal abstract class ToolCommand : Command
{
    /// <param name="name">What the user types.</param>
    /// <param name="description">One sentence.</param>
    /// <param name="example">
    /// A command line for <c>--help</c>, without the tool's name. Several go on lines of their own.
    /// </param>
    protected ToolCommand(string name, string description, string example)
        : base(name, description)
    {
        Examples = example.Split('\n');
        Add(Json);
    }

    public static Flag<bool> Json { get; } = Flag.Switch("--json", "Print the result as one JSON object.");

    public IReadOnlyList<string> Examples { get; }

    /// <summary>Does the work and fills in the call's report, or throws.</summary>
    public abstract Task RunAsync(Invocation call);

    /// <summary>Declares the one positional argument, which <see cref="Invocation.Operand"/> reads.</summary>
    public void Operand(string name, string help, bool isOptional = false) =>
        Add(
            new Argument<string>(name)
            {
                Description = help,
                Arity = isOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
            }
        );

    /// <summary>
    /// Accepts, with a note, shared options that can change nothing here. Those that the command has stay as they are.
    /// </summary>
    public void Ignore(params IEnumerable<Flag> flags) =>
        Add(flags.Where(flag => Options.All(option => option.Name != flag.Name)).Select(flag => flag.AsIgnored()));

    public void Add(IEnumerable<Flag> flags)
    {
        foreach (var flag in flags)
        {
            Add(flag);
        }
    }
}
