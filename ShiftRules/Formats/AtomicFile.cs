using System.Text;

namespace ShiftRules.Formats;

/// <summary>
/// Writes a file so that it holds either its old content or all of the new, whatever happens meanwhile.
/// </summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    /// <summary>
    /// Creates the file's folder if need be. A bad path is an <see cref="InputException"/>, a failed write a
    /// <see cref="RunException"/>.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        var (target, temporary) = Prepare(path);
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (IsFaultOfPath(error))
        {
            throw new InputException(
                path,
                "the file cannot be written there: check its name and the folder's permissions"
            );
        }
        catch (IOException error)
        {
            throw new RunException($"{path}: the file could not be written, and was left as it was: {error.Message}");
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    /// <summary>
    /// The file behind any link, and a free name beside it: a rename is atomic only within one file system.
    /// </summary>
    private static (string Target, string Temporary) Prepare(string path)
    {
        try
        {
            var file = new FileInfo(path);
            var target = file.LinkTarget is null
                ? file.FullName
                : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target) || IsDevice(target))
            {
                throw new InputException(path, "found a folder or a device, expected the name of a file to write");
            }

            var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
            return (target, Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, $"the file cannot be written there: {error.Message}");
        }
    }

    private static bool IsFaultOfPath(Exception error) =>
        error
            is UnauthorizedAccessException
                or PathTooLongException
                or FileNotFoundException
                or DirectoryNotFoundException;

    /// <summary>A rename would replace the device itself.</summary>
    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);
}
