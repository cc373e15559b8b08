using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Azure.Core.Pipeline;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Sas;

namespace ShiftRules.Tests.Azure.Rig;

/// <summary>Microsoft's storage emulator, which the build installs. It is shared by all tests.</summary>
internal sealed partial class Azurite
{
    private const string Account = "tests";

    // It ends when its input closes, and so never outlives the test process.
    private const string Script =
        "process.stdin.on('end', () => process.exit()).resume(); require('azurite/dist/src/blob/main.js')";

    private static readonly Lazy<Task<Azurite>> Instance = new(() => Task.Run(StartAsync));

    private readonly Process _process;

    private Azurite(Process process, BlobServiceClient service)
    {
        _process = process;
        Service = service;
    }

    public static Task<Azurite> Shared => Instance.Value;

    public BlobServiceClient Service =>
        _process.HasExited ? throw new InvalidOperationException("Azurite has stopped.") : field;

    /// <summary>A link to a container that may upload, signed for the account as the service's are.</summary>
    public Uri UploadLink(string container, DateTimeOffset expiry)
    {
        var permissions =
            AccountSasPermissions.Read
            | AccountSasPermissions.Write
            | AccountSasPermissions.List
            | AccountSasPermissions.Add
            | AccountSasPermissions.Create;
        var signed = Service.GenerateAccountSasUri(
            permissions,
            expiry,
            AccountSasResourceTypes.Container | AccountSasResourceTypes.Object
        );
        return new(Service.GetBlobContainerClient(container).Uri + signed.Query);
    }

    public Uri ReadLink(string container, string blob, DateTimeOffset expiry) =>
        Service.GetBlobContainerClient(container).GetBlobClient(blob).GenerateSasUri(BlobSasPermissions.Read, expiry);

    private static async Task<Azurite> StartAsync()
    {
        var folder = Paths.InRepository("artifacts/azurite");
        Assert.True(
            Directory.Exists(Path.Combine(folder, "node_modules")),
            "Azurite is not installed. Install Node.js and build again."
        );
        var key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
        string[] arguments =
        [
            "-e",
            Script,
            "--",
            "azurite",
            "--blobHost",
            "127.0.0.1",
            "--blobPort",
            "0",
            "--inMemoryPersistence",
            "--disableTelemetry",
            "--skipApiVersionCheck",
            "--silent",
        ];
        var start = new ProcessStartInfo("node", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        start.Environment["AZURITE_ACCOUNTS"] = $"{Account}:{key}";
        var process = Process.Start(start)!;
        while (await process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(3)) is { } line)
        {
            if (Listening().Match(line) is { Success: true } match)
            {
                return new(process, Connect(match.Groups[1].Value, key));
            }
        }

        throw new InvalidOperationException("Azurite ended without listening.");
    }

    private static BlobServiceClient Connect(string address, string key)
    {
        var transport = new HttpClientTransport(new SocketsHttpHandler { UseProxy = false });
        var credential = new StorageSharedKeyCredential(Account, key);
        return new(new Uri($"{address}/{Account}"), credential, new BlobClientOptions { Transport = transport });
    }

    [GeneratedRegex(@"listens on (http://127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();
}
