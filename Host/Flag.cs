using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using ShiftRules.Formats;
using ShiftRules.Formats.Text;

namespace ShiftRules.Host;

/// <summary>An option. System.CommandLine finds its text; we read the value, the same in every locale.</summary>
internal abstract class Flag(string name) : Option<string>(name)
{
    /// <summary>Whether the value names a file or a folder, so that it depends on the working directory.</summary>
    public bool IsPath { get; private init; }

    /// <summary>An option that is true when present.</summary>
    public static Flag<bool> Switch(string name, string help) =>
        new(name, help, _ => true) { Arity = ArgumentArity.Zero };

    /// <summary>
    /// An option with one value. <paramref name="parse"/> throws an <see cref="InputException"/> with the cause.
    /// </summary>
    public static Flag<T> Of<T>(string name, string valueName, string help, Func<string, T> parse) =>
        new(name, help, texts => parse(texts[0])) { HelpName = valueName };

    public static Flag<string?> Text(string name, string valueName, string help) =>
        Of<string?>(name, valueName, help, NotEmpty);

    public static Flag<string?> Path(string name, string valueName, string help) =>
        new(name, help, texts => NotEmpty(texts[0])) { HelpName = valueName, IsPath = true };

    /// <summary>An option that may be repeated. Null when absent.</summary>
    public static Flag<string[]?> Texts(string name, string valueName, string help) =>
        new(name, help, texts => [.. texts.Select(NotEmpty)]) { HelpName = valueName, Arity = ArgumentArity.OneOrMore };

    public static Flag<double?> Positive(string name, string valueName, string help) =>
        Of<double?>(name, valueName, help, text => ParsePositive(text));

    /// <summary>Finite numbers with commas between them. Null when absent.</summary>
    public static Flag<double[]?> Numbers(string name, string valueName, string help) =>
        Of<double[]?>(name, valueName, help, ParseNumbers);

    /// <summary>A whole number, such as <c>1000</c> or <c>1e3</c>.</summary>
    public static Flag<long?> Integer(
        string name,
        string valueName,
        string help,
        long min = long.MinValue,
        long max = long.MaxValue
    ) => Of<long?>(name, valueName, help, text => ParseInteger(text, min, max));

    public static Flag<int?> Count(string name, string valueName, string help, int min = 1, int max = int.MaxValue) =>
        Of<int?>(name, valueName, help, text => (int)ParseInteger(text, min, max));

    /// <summary>
    /// A member of an enum, by its <see cref="NameOf"/>. When absent it is the member whose value is zero.
    /// </summary>
    public static Flag<T> Choice<T>(string name, string help)
        where T : struct, Enum
    {
        var members = typeof(T).GetEnumValues().Cast<Enum>().ToArray();
        var names = members.Select(NameOf).ToArray();
        var flag = Of(name, string.Join('|', names), help, text => (T)members[ParseChoice(text, names)]);
        flag.CompletionSources.Add(names);
        return flag;
    }

    /// <summary>How options and reports spell a member of an enum: <c>TwoDiagonal</c> is <c>two-diagonal</c>.</summary>
    public static string NameOf(Enum member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());

    /// <summary>The position of <paramref name="text"/> among <paramref name="names"/>.</summary>
    public static int ParseChoice(string text, params string[] names)
    {
        var index = Array.FindIndex(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index : throw Unexpected(text, $"one of {string.Join(", ", names)}");
    }

    public static double[] ParseNumbers(string text) => [.. text.Split(',').Select(ParseNumber)];

    /// <summary>A hidden copy, for a command that takes this option and does nothing with it.</summary>
    public Flag AsIgnored() =>
        new Flag<bool>(Name, "", _ => true)
        {
            Arity = Arity,
            HelpName = HelpName,
            Hidden = true,
        };

    /// <summary>Refuses values that this option cannot read.</summary>
    public abstract void Check(string[] texts);

    /// <summary>A number, or a constant expression such as <c>3*pi/4</c>.</summary>
    private static double ParseNumber(string text)
    {
        double number;
        try
        {
            number = ParameterValues.Constant(new Source(text, ""));
        }
        catch (InputException)
        {
            number = double.NaN;
        }

        return double.IsFinite(number) ? number : throw Unexpected(text, "a finite number such as 0.5, 1e-3 or pi/4");
    }

    private static double ParsePositive(string text)
    {
        var number = ParseNumber(text);
        return number > 0 ? number : throw Unexpected(text, "a number above 0");
    }

    private static long ParseInteger(string text, long min, long max)
    {
        // A decimal holds every long exactly, and can be written with an exponent.
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || !decimal.IsInteger(number) || number < min || number > max)
        {
            throw Unexpected(text, Invariant($"a whole number from {min} to {max}"));
        }

        return (long)number;
    }

    private static string NotEmpty(string text) =>
        string.IsNullOrWhiteSpace(text) ? throw Unexpected(text, "a value") : text;

    private static InputException Unexpected(string text, string expected) =>
        new($"found '{text}', expected {expected}");
}

/// <summary>An option whose value is a <typeparamref name="T"/>.</summary>
internal sealed class Flag<T> : Flag
{
    private readonly Func<string[], T> _parse;

    public Flag(string name, string help, Func<string[], T> parse)
        : base(name)
    {
        Description = help;
        _parse = parse;

        // Values are read from the tokens. System.CommandLine's own conversion would fail where there are several.
        CustomParser = _ => "";
    }

    public T Read(string[] texts)
    {
        try
        {
            return _parse(texts);
        }
        catch (InputException error)
        {
            throw error.At(Name);
        }
    }

    public override void Check(string[] texts) => Read(texts);
}
