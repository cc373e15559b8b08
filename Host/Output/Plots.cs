using System.Text;
using ScottPlot;
using ShiftRules.Formats;

namespace ShiftRules.Host.Output;

/// <summary>What all pictures share: their look, and how they reach the disk.</summary>
internal static class Plots
{
    private static readonly string[] SansFonts =
    [
        "Segoe UI",
        "Helvetica",
        "DejaVu Sans",
        "Liberation Sans",
        "Noto Sans",
    ];

    /// <summary>Refuses a path that cannot take a picture, before any work is spent on it. Null passes.</summary>
    public static void Check(string? path)
    {
        if (path is null)
        {
            return;
        }

        if (!IsSvg(path) && !path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(path, "expected a name that ends in .png or .svg");
        }

        if (Directory.Exists(path))
        {
            throw new InputException(path, "found a folder, expected a file name");
        }
    }

    /// <summary>
    /// An empty plot. The labels may hold users' names; pass any others through <see cref="Cells.Plain"/>.
    /// </summary>
    public static Plot New(string title, string xLabel, string yLabel)
    {
        Fonts.Default = Array.Find(SansFonts, IsInstalled) ?? Fonts.Default;
        var plot = new Plot();
        plot.Title(Cells.Plain(title));
        plot.XLabel(Cells.Plain(xLabel));
        plot.YLabel(Cells.Plain(yLabel));
        plot.Axes.Bottom.Label.Bold = false;
        plot.Axes.Left.Label.Bold = false;
        return plot;
    }

    /// <summary>Writes a PNG or an SVG, by the path's ending, whole or not at all.</summary>
    public static void Save(Plot plot, string path, int width = 800, int height = 500)
    {
        Check(path);
        var bytes = IsSvg(path)
            ? Encoding.UTF8.GetBytes(plot.GetSvgXml(width, height))
            : plot.GetImageBytes(width, height, ImageFormat.Png);
        AtomicFile.Write(path, bytes);
    }

    /// <summary>Asked for a font that it lacks, the system gives another.</summary>
    private static bool IsInstalled(string font) =>
        Fonts.GetTypeface(font, bold: false, italic: false)?.FamilyName == font;

    private static bool IsSvg(string path) => path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);
}
