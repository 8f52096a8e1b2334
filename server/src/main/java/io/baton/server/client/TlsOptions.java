package io.baton.server.client;

import io.baton.platform.TlsSettings.ClientCertificates;
import io.baton.server.config.Option;
import java.util.List;

/** The options for TLS. Setting one that names a file reads the files again, even if the name is the same. */
public final class TlsOptions {
    public static final Option<Long> PORT =
            Option.integer("tls-port", 0, 0, 65_535).summary("The port for TLS connections; 0 for none.");
    public static final Option<Boolean> REPLICATION = Option.bool("tls-replication", false)
            .summary("Use TLS on the link to the master and on a sentinel's links, and announce tls-port.");
    public static final Option<Boolean> CLUSTER =
            Option.bool("tls-cluster", false).summary("Use TLS for MIGRATE.");
    public static final Option<String> CERTIFICATE = file("tls-cert-file", "The node's certificate chain, in PEM.");
    public static final Option<String> KEY = file("tls-key-file", "The certificate's private key, in PEM.");
    public static final Option<String> KEY_PASSWORD =
            Option.text("tls-key-file-pass", "").sensitive().summary("The password of an encrypted tls-key-file.");
    public static final Option<String> CLIENT_CERTIFICATE =
            file("tls-client-cert-file", "The certificate for outgoing links, if it is not tls-cert-file.");
    public static final Option<String> CLIENT_KEY = file("tls-client-key-file", "The private key for outgoing links.");
    public static final Option<String> CLIENT_KEY_PASSWORD = Option.text("tls-client-key-file-pass", "")
            .sensitive()
            .summary("The password of an encrypted tls-client-key-file.");
    public static final Option<String> CA_FILE =
            file("tls-ca-cert-file", "The authorities that peers' certificates must be from.");
    public static final Option<String> CA_FOLDER =
            file("tls-ca-cert-dir", "A folder of such authorities' certificates.");
    public static final Option<ClientCertificates> AUTH_CLIENTS = Option.choice(
                    "tls-auth-clients", ClientCertificates.YES)
            .summary("Whether clients must show a certificate.");
    public static final Option<String> PROTOCOLS =
            Option.text("tls-protocols", "").summary("The versions to allow; empty for \"TLSv1.2 TLSv1.3\".");
    public static final Option<String> CIPHERS =
            Option.text("tls-ciphers", "").summary("The ciphers for TLS 1.2, in OpenSSL's notation.");
    public static final Option<String> SUITES =
            Option.text("tls-ciphersuites", "").summary("The cipher suites for TLS 1.3, separated by colons.");
    public static final Option<Boolean> PREFER_SERVER_CIPHERS = Option.bool("tls-prefer-server-ciphers", false)
            .summary("Choose the cipher by this node's order, not the client's.");
    public static final Option<Long> SESSION_COUNT = Option.integer(
                    "tls-session-cache-size", 20_480, 0, Integer.MAX_VALUE)
            .summary("How many sessions are kept for clients to resume; 0 for no limit.");
    public static final Option<Long> SESSION_SECONDS = Option.integer(
                    "tls-session-cache-timeout", 300, 0, Integer.MAX_VALUE)
            .summary("Seconds for which a session can be resumed.");

    public static final Option<Long> RELOAD_SECONDS = Option.integer(
                    "tls-auto-reload-interval", 0, 0, Integer.MAX_VALUE)
            .newer()
            .summary("How often the certificates and keys are read anew, in seconds; 0 for only at CONFIG SET.");

    public static final List<Option<?>> ALL = List.of(
            PORT,
            REPLICATION,
            CLUSTER,
            CERTIFICATE,
            KEY,
            KEY_PASSWORD,
            CLIENT_CERTIFICATE,
            CLIENT_KEY,
            CLIENT_KEY_PASSWORD,
            CA_FILE,
            CA_FOLDER,
            AUTH_CLIENTS,
            PROTOCOLS,
            CIPHERS,
            SUITES,
            PREFER_SERVER_CIPHERS,
            SESSION_COUNT,
            SESSION_SECONDS,
            Option.bool("tls-session-caching", true)
                    .summary("Whether clients may resume sessions.")
                    .meaningless("The JDK always lets sessions resume, within tls-session-cache-timeout."),
            Option.text("tls-dh-params-file", "")
                    .summary("Parameters for Diffie-Hellman ciphers.")
                    .meaningless("The JDK uses its own Diffie-Hellman groups."));

    private TlsOptions() {}

    private static Option<String> file(String name, String summary) {
        return Option.text(name, "").reapplied().summary(summary);
    }
}
