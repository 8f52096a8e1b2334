package io.baton.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import javax.net.SocketFactory;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A new authority, and one certificate from it that serves nodes and clients alike. */
public final class Certificates {
    public static final String PASSWORD = "key-password";

    private final Path folder;

    public Certificates(Path folder) {
        this.folder = folder;
        String request = "req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256";
        openssl(request + " -subj /CN=authority -keyout ca.key -out ca.crt");
        openssl(request + " -subj /CN=node -keyout node.key -out node.crt -CA ca.crt -CAkey ca.key");
        openssl("pkcs8 -topk8 -in node.key -out encrypted.key -passout pass:" + PASSWORD);
        openssl("pkcs12 -export -in node.crt -inkey node.key -out node.p12 -passout pass:" + PASSWORD);
    }

    public String file(String name) {
        return folder.resolve(name).toString();
    }

    public String[] configuration() {
        return new String[] {
            "tls-cert-file " + file("node.crt"),
            "tls-key-file " + file("node.key"),
            "tls-ca-cert-file " + file("ca.crt")
        };
    }

    /** Sockets that trust the authority. */
    public SocketFactory sockets(boolean showCertificate) throws IOException, GeneralSecurityException {
        var store = KeyStore.getInstance(folder.resolve("node.p12").toFile(), PASSWORD.toCharArray());
        try (InputStream authority = Files.newInputStream(folder.resolve("ca.crt"))) {
            store.setCertificateEntry(
                    "ca", CertificateFactory.getInstance("X.509").generateCertificate(authority));
        }
        var keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(store, PASSWORD.toCharArray());
        var trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        var context = SSLContext.getInstance("TLS");
        context.init(showCertificate ? keys.getKeyManagers() : null, trust.getTrustManagers(), null);
        return context.getSocketFactory();
    }

    private void openssl(String arguments) {
        Run.Result result = Run.of(Tools.require("openssl"), arguments.split(" ", -1))
                .in(folder)
                .finish();
        assertThat(result.exitCode()).as(result.output()).isZero();
    }
}
