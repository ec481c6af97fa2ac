using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>The PEM files of a throwaway certificate for localhost and 127.0.0.1.</summary>
internal sealed record SelfSignedCertificate(string CertificateFile, string KeyFile)
{
    public static SelfSignedCertificate CreateIn(Scratch folder, IPAddress? otherAddress = null)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        names.AddIpAddress(IPAddress.Loopback);
        if (otherAddress is not null)
        {
            names.AddIpAddress(otherAddress);
        }

        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(names.Build());
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));

        var keyFile = folder.Write("server.key", key.ExportPkcs8PrivateKeyPem());
        if (!OperatingSystem.IsWindows())
        {
            // PostgreSQL refuses a key that others can read.
            File.SetUnixFileMode(keyFile, UnixFileMode.UserRead);
        }

        var certificateFile = folder.Write("server.crt", certificate.ExportCertificatePem());
        return new SelfSignedCertificate(certificateFile, keyFile);
    }

    /// <summary>A client that trusts this certificate and no other.</summary>
    public HttpClient TrustingClient(string baseAddress)
    {
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        trust.CustomTrustStore.ImportFromPemFile(CertificateFile);

        var handler = new SocketsHttpHandler { SslOptions = { CertificateChainPolicy = trust } };
        return new HttpClient(handler) { BaseAddress = new Uri(baseAddress) };
    }
}
