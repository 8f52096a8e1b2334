package io.baton.it.network;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Run;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Gives Baton and Redis the same certificates, keys and cipher strings, and has OpenSSL's client try both. */
class TlsMatrixIT {
    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static final String CURVE = "ec -pkeyopt ec_paramgen_curve:P-256";
    private static final String AUTHORITY = "basicConstraints=CA:TRUE";
    private static final String PLAIN = "basicConstraints=CA:FALSE";
    private static final Pattern CIPHER = Pattern.compile("Ciphersuite: (\\S+)");

    private record Server(Node node, int tlsPort) {}

    private static Path folder;
    private static List<Server> servers;

    @BeforeAll
    static void start() throws IOException {
        folder = NODES.folder();
        issue("ca", CURVE, "ca", AUTHORITY);
        issue("node", CURVE, "ca", PLAIN);
        issue("rsa", "rsa:2048", "ca", PLAIN);
        issue("edwards", "ed25519", "ca", PLAIN);
        issue("middle", CURVE, "ca", AUTHORITY);
        issue("leaf", CURVE, "middle", PLAIN);
        issue("expired", CURVE, "expired -days -1", AUTHORITY);
        issue("of-expired", CURVE, "expired", PLAIN);
        issue("other", CURVE, "other", AUTHORITY + ",pathlen:0");
        issue("of-other", CURVE, "other", AUTHORITY);
        issue("too-deep", CURVE, "of-other", PLAIN);
        issue("of-node", CURVE, "node", PLAIN);
        issue("pinned", CURVE, "pinned", PLAIN);
        issue("server-only", CURVE, "ca", "extendedKeyUsage=serverAuth");
        issue("netscape-server", CURVE, "ca", "nsCertType=server");
        issue("netscape-client", CURVE, "ca", "nsCertType=client");
        issue("sha1", CURVE, "ca -sha1", PLAIN);
        issue("small", "rsa:1024", "ca", PLAIN);
        join("all.crt", "ca", "middle", "expired", "other", "of-other", "node", "pinned");
        join("repeats.crt", "node", "node", "ca");
        join("shuffled.crt", "leaf", "ca", "middle");
        commentOut("other.crt", "ca.crt");
        commentOut("rsa.crt", "node.crt");
        commentOut("rsa.key", "node.key");
        Files.writeString(folder.resolve("marked.crt"), "\uFEFF" + Files.readString(folder.resolve("node.crt")));
        Files.createDirectory(folder.resolve("empty"));
        Files.createDirectory(folder.resolve("linked"));
        join("linked/ca.crt", "ca");
        openssl("rehash linked");
        join("linked/other.crt.retired", "other");
        servers = Stream.of(REDIS, BATON)
                .map(kind -> new Server(NODES.server(kind), NODES.freePort()))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "node, all.crt, true",
        "leaf, all.crt, true",
        "leaf, ca.crt, false",
        "leaf, middle.crt, false",
        "node, node.crt, false",
        "pinned, all.crt, true",
        "expired, all.crt, false",
        "of-expired, all.crt, false",
        "of-other, all.crt, true",
        "of-other, renewed-ca.crt, false",
        "node, renewed-ca.crt, true",
        "too-deep, all.crt, false",
        "of-node, all.crt, false",
        "server-only, all.crt, false",
        "netscape-server, all.crt, false",
        "netscape-client, all.crt, true",
        "sha1, all.crt, false",
        "small, all.crt, false",
        "edwards, all.crt, true",
        "rsa, all.crt, true"
    })
    void theSameClientsAreAdmitted(String client, String authorities, boolean admitted) {
        expect(admitted, client, "", "tls-ca-cert-file", file(authorities));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            root -md5 | basicConstraints=CA:TRUE                                       | true
            root      | keyUsage=keyCertSign                                           | true
            root      | nsCertType=sslCA                                               | true
            root      | subjectKeyIdentifier=hash                                      | false
            root      | basicConstraints=CA:FALSE keyUsage=keyCertSign                 | false
            root      | basicConstraints=CA:TRUE keyUsage=digitalSignature             | false
            root      | basicConstraints=CA:TRUE 1.2.3.4=critical,DER:05:00            | false
            root      | basicConstraints=CA:TRUE nameConstraints=permitted;DNS:a.test  | true
            root      | basicConstraints=CA:TRUE nameConstraints=permitted;DNS:b.test  | false
            """)
    void theSameRootsMayIssue(String signing, String extensions, boolean admitted) throws IOException {
        issue("root", "rsa:2048", signing, extensions.replace(' ', '\n'));
        issue("of-root", CURVE, "root", "subjectAltName=DNS:db.a.test");
        expect(admitted, "of-root", "", "tls-ca-cert-file", file("root.crt"));
    }

    @ParameterizedTest
    @CsvSource({"node, linked, true", "of-other, linked, false", "pinned, empty, true"})
    void onlyLinkedAuthoritiesOfAFolderCount(String client, String authorities, boolean admitted) {
        expect(admitted, client, "", "tls-ca-cert-file", file("pinned.crt"), "tls-ca-cert-dir", file(authorities));
    }

    @ParameterizedTest
    @CsvSource({
        "leaf.crt, leaf.key",
        "repeats.crt, node.key",
        "shuffled.crt, leaf.key",
        "edwards.crt, edwards.key",
        "renewed-node.crt, renewed-node.key",
        "marked.crt, node.key"
    })
    void theChainThatIsShownLeadsToTheRoot(String chain, String key) {
        expect(true, "node", "", "tls-cert-file", file(chain), "tls-key-file", file(key));
    }

    @ParameterizedTest
    @CsvSource({
        "node, pkcs8 -topk8, sécret",
        "node, pkcs8 -topk8 -v2 des3, secret",
        "node, pkcs8 -topk8 -v2 aes128 -v2prf hmacWithSHA1, secret",
        "node, pkcs8 -topk8 -v1 PBE-SHA1-3DES, secret",
        "node, ec, unused",
        "node, ec -aes256, sécret",
        "rsa, rsa -traditional, unused",
        "rsa, rsa -traditional -des3, secret"
    })
    void keysAreReadInEachFormat(String name, String conversion, String password) throws IOException {
        Files.writeString(folder.resolve("password"), password);
        openssl(conversion + " -in " + name + ".key -out converted.key -passout file:password");
        expect(
                true,
                "node",
                "",
                "tls-cert-file",
                file(name + ".crt"),
                "tls-key-file",
                file("converted.key"),
                "tls-key-file-pass",
                new String(password.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"shop_redis_1", "db.test.", "10.0.0.1"})
    void anyServerNameIsAnswered(String name) {
        expect(true, "node", "-servername " + name);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DEFAULT",
                "HIGH:!aNULL:!AESGCM",
                "ALL:!TLSv1.2",
                "TLSv1",
                "SSLv3",
                "kRSA",
                "AES128:AES256:@STRENGTH",
                "ECDHE+AES128:CHACHA20",
                "AESGCM:+ECDHE",
                "DEFAULT:-ECDHE:-DHE:ECDHE+SHA256",
                "EECDH+CHACHA20;AES",
                "DEFAULT@SECLEVEL=1",
                "NO-SUCH:ECDHE-RSA-AES128-SHA",
                "FIPS:!AES256"
            })
    void aCipherStringPicksTheSameCipher(String ciphers) {
        List<String> picked = new ArrayList<>();
        for (Server server : servers) {
            configure(
                    server, "tls-cert-file", file("rsa.crt"), "tls-key-file", file("rsa.key"), "tls-ciphers", ciphers);
            Matcher cipher = CIPHER.matcher(ping(server, "node", "-tls1_2"));
            assertThat(cipher.find()).as("a handshake with %s", server).isTrue();
            picked.add(cipher.group(1));
        }
        assertThat(picked.get(1)).isEqualTo(picked.get(0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sha1", "small"})
    void theLowestSecurityLevelAdmitsWeakCertificates(String client) {
        expect(true, client, "", "tls-ciphers", "DEFAULT:@SECLEVEL=0");
    }

    private static void expect(boolean answers, String client, String clientOptions, String... options) {
        for (Server server : servers) {
            configure(server, options);
            String output = ping(server, client, clientOptions);
            assertThat(output.contains("+PONG"))
                    .as("whether %s answers:%n%s", server, output)
                    .isEqualTo(answers);
        }
    }

    private static void configure(Server server, String... options) {
        Map<String, String> values = new HashMap<>(Map.of(
                "tls-port",
                "" + server.tlsPort(),
                "tls-cert-file",
                file("node.crt"),
                "tls-key-file",
                file("node.key"),
                "tls-key-file-pass",
                "",
                "tls-ca-cert-file",
                file("all.crt"),
                "tls-ca-cert-dir",
                "",
                "tls-ciphers",
                "",
                "tls-prefer-server-ciphers",
                "yes"));
        for (int i = 0; i < options.length; i += 2) {
            values.put(options[i], options[i + 1]);
        }
        List<String> words = new ArrayList<>(List.of("CONFIG", "SET"));
        values.forEach((name, value) -> words.addAll(List.of(name, value)));
        server.node().must(words.toArray(String[]::new));
    }

    private static String ping(Server server, String client, String options) {
        String words =
                "s_client -brief -ign_eof -verify_return_error -CAfile ca.crt -cipher ALL:@SECLEVEL=0 -cert " + client
                        + ".crt -key " + client + ".key -connect " + Node.HOST + ":" + server.tlsPort() + " " + options;
        return Run.of(Tools.require("openssl"), words.split(" "))
                .in(folder)
                .input("PING\r\nQUIT\r\n")
                .finish()
                .output();
    }

    /** The issuer's name may be followed by options for the signing. */
    private static void issue(String name, String keyKind, String issuer, String extension) throws IOException {
        String signer = issuer.split(" ", -1)[0];
        Files.writeString(folder.resolve("extension"), extension);
        openssl("req -newkey " + keyKind + " -nodes -keyout " + name + ".key -subj /CN=" + name + " -out request");
        openssl("x509 -req -in request -extfile extension -out " + name + ".crt "
                + (signer.equals(name) ? "-signkey " : "-CA " + signer + ".crt -CAkey ") + signer + ".key"
                + issuer.substring(signer.length()));
    }

    private static void join(String target, String... names) throws IOException {
        var joined = new StringBuilder();
        for (String name : names) {
            joined.append(Files.readString(folder.resolve(name + ".crt")));
        }
        Files.writeString(folder.resolve(target), joined);
    }

    /** Writes a file in which the old block is commented out above the new. */
    private static void commentOut(String old, String current) throws IOException {
        Files.writeString(
                folder.resolve("renewed-" + current),
                Files.readString(folder.resolve(old)).replaceAll("(?m)^", "# ")
                        + Files.readString(folder.resolve(current)));
    }

    private static String file(String name) {
        return folder.resolve(name).toString();
    }

    private static void openssl(String words) {
        Run.Result result = Run.of(Tools.require("openssl"), words.split(" ", -1))
                .in(folder)
                .finish();
        assertThat(result.exitCode()).as(result.output()).isZero();
    }
}
