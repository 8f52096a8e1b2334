package io.baton.it.network;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.it.harness.Certificates;
import io.baton.it.harness.Http;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.GeneralSecurityException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class HttpsIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void httpPortHasTheNodesTlsAndFollowsItsChanges() throws IOException, GeneralSecurityException {
        var certificates = new Certificates(nodes.folder());
        Node node = nodes.newServer(BATON, certificates.configuration())
                .serveTlsOnly(certificates.sockets(true))
                .serveHttp(nodes.freePort())
                .start();
        Http withoutCertificate = Http.to(node).over(certificates.sockets(false));
        assertThat(Http.to(node)
                        .over(certificates.sockets(true))
                        .get("/metrics")
                        .body())
                .contains("baton_master 1");
        assertRefused(Http.to(node));
        assertRefused(withoutCertificate);

        node.must("CONFIG", "SET", "tls-auth-clients", "optional");
        assertThat(withoutCertificate.status("/primary")).isEqualTo(200);

        var renewed = new Certificates(nodes.folder());
        node.must("CONFIG", "SET", "tls-cert-file", renewed.file("node.crt"), "tls-key-file", renewed.file("node.key"));
        assertThat(Http.to(node).over(renewed.sockets(false)).status("/primary"))
                .isEqualTo(200);
        assertThat(node.log()).contains("Serving HTTPS").doesNotContain("Exception");
    }

    private static void assertRefused(Http client) {
        assertThatThrownBy(() -> client.get("/health")).isInstanceOf(UncheckedIOException.class);
    }
}
