using Azure;
using Azure.Core;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace ShiftRules.Azure;

/// <summary>Moves programs and outputs through the workspace's storage, and renews expired links.</summary>
internal sealed class BlobStore(ServiceConnection connection, ClientSettings settings)
{
    private const string InputName = "inputData";
    private const int Renewals = 4;

    private readonly BlobClientOptions _options = connection.Configure(new BlobClientOptions());

    /// <summary>
    /// Stores a program. Returns what a job needs: the container's signed link and the blob's plain one.
    /// </summary>
    public Task<(Uri Container, string Input)> UploadAsync(
        string container,
        byte[] program,
        CancellationToken cancellationToken
    ) =>
        WithLinkAsync(
            link: null,
            container,
            blob: null,
            link => UploadToAsync(link, program, cancellationToken),
            cancellationToken
        );

    /// <summary>Streams a blob through <paramref name="read"/>. An unsigned or expiring link is replaced.</summary>
    public Task<T> DownloadAsync<T>(
        string address,
        Func<Stream, CancellationToken, Task<T>> read,
        CancellationToken cancellationToken
    )
    {
        async Task<T> ReadFromAsync(Uri link)
        {
            var client = new BlobClient(link, _options);
            var response = await client
                .DownloadStreamingAsync(cancellationToken: cancellationToken)
                .ConfigureAwait(false);
            using var blob = response.Value;
            return await read(blob.Content, cancellationToken).ConfigureAwait(false);
        }

        var given = SafeLink(address);
        var parts = new BlobUriBuilder(given);
        var isFresh = parts.Sas is { Signature.Length: > 0 } sas && sas.ExpiresOn > DateTimeOffset.UtcNow.AddMinutes(5);
        return WithLinkAsync(
            isFresh ? given : null,
            parts.BlobContainerName,
            parts.BlobName,
            ReadFromAsync,
            cancellationToken
        );
    }

    private static Uri SafeLink(string? address) =>
        Uri.TryCreate(address, UriKind.Absolute, out var link) && AzureWorkspace.IsSafe(link)
            ? link
            : throw new RunException("Azure Quantum gave a storage link that is not an https address");

    private async Task<(Uri Container, string Input)> UploadToAsync(
        Uri link,
        byte[] program,
        CancellationToken cancellationToken
    )
    {
        var container = new BlobContainerClient(link, _options);
        var blob = container.GetBlobClient(InputName);
        var options = new BlobUploadOptions { HttpHeaders = new() { ContentType = "qir.v1" } };
        try
        {
            await blob.UploadAsync(new BinaryData(program), options, cancellationToken).ConfigureAwait(false);
        }
        catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            // Earlier versions of the service leave this to the client.
            await container.CreateIfNotExistsAsync(cancellationToken: cancellationToken).ConfigureAwait(false);
            await blob.UploadAsync(new BinaryData(program), options, cancellationToken).ConfigureAwait(false);
        }

        return (link, blob.Uri.GetLeftPart(UriPartial.Path));
    }

    private async Task<Uri> NewLinkAsync(string container, string? blob, CancellationToken cancellationToken)
    {
        var request = new { ContainerName = container, BlobName = blob };
        var reply = await connection
            .SendAsync(RequestMethod.Post, "storage/sasUri", request, cancellationToken)
            .ConfigureAwait(false);
        return SafeLink(reply.As<SasReply>().SasUri);
    }

    /// <summary>Uses the link, or a new one if there is none or storage refuses it.</summary>
    private async Task<T> WithLinkAsync<T>(
        Uri? link,
        string container,
        string? blob,
        Func<Uri, Task<T>> use,
        CancellationToken cancellationToken
    )
    {
        for (var tries = 0; ; tries++)
        {
            link ??= await NewLinkAsync(container, blob, cancellationToken).ConfigureAwait(false);
            try
            {
                return await use(link).ConfigureAwait(false);
            }
            catch (RequestFailedException error) when (error.Status is 401 or 403 or 404 && tries < Renewals)
            {
                // The link has expired, or the output is a moment behind the job's status.
                link = null;
                await Task.Delay(settings.Pause(tries), cancellationToken).ConfigureAwait(false);
            }
            catch (RequestFailedException error) when (error.Status == 404 && blob is not null)
            {
                throw new InvalidDataException("it is not in the workspace's storage");
            }
            catch (Exception error) when (ServiceConnection.IsNetworkFault(error, cancellationToken))
            {
                // Storage quotes the signature in its refusals, so the exception and its message stay here.
                var cause = error is RequestFailedException { Status: > 0 } refusal
                    ? Invariant($"HTTP {refusal.Status}, {refusal.ErrorCode}")
                    : error.GetBaseException().Message;
                throw new RunException(
                    connection.Clean($"Azure Storage: the transfer of {container}/{blob ?? InputName} failed: {cause}")
                );
            }
        }
    }
}
