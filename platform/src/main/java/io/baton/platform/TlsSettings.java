package io.baton.platform;

import java.nio.file.Path;
import java.util.List;

/**
 * The files and the policy for both ends of a TLS link. As in Redis, a peer's chain is checked, but not its name.
 *
 * @param authorities PEM files, or folders of hash links to them
 * @param sessionCount how many sessions a server remembers
 */
public record TlsSettings(
        KeyFiles asServer,
        KeyFiles asClient,
        List<Path> authorities,
        Handshake handshake,
        int sessionCount,
        int sessionSeconds) {
    /** Whether clients must show a certificate. One that is shown is always checked. */
    public enum ClientCertificates {
        YES,
        NO,
        OPTIONAL
    }

    /** A certificate chain and its key, in PEM files. The password is empty unless the key is encrypted. */
    public record KeyFiles(Path certificate, Path key, String password) {}

    /**
     * What a handshake may agree on. Ciphers are in OpenSSL's notation, up to TLS 1.2; suites are those of TLS 1.3.
     * Empty means the JDK's choice.
     */
    public record Handshake(
            List<String> protocols,
            String ciphers,
            String suites,
            boolean prefersServerCiphers,
            ClientCertificates clientCertificates) {}
}
