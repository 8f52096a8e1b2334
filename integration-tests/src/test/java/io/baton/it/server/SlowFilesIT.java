package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Certificates;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.it.harness.Run;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A file that a transaction needs holds up only that transaction. A named pipe stands for a slow disk. */
class SlowFilesIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void certificatesAreReadBeforeTheTransactionBegins() throws IOException {
        var certificates = new Certificates(nodes.folder());
        Node node = nodes.server(BATON, certificates.configuration());
        byte[] authority = Files.readAllBytes(
                Path.of(node.must("CONFIG", "GET", "tls-ca-cert-file").get(1).text()));
        Path pipe = pipeAt(nodes.folder().resolve("slow.crt"));

        RespClient client =
                begin(node, "INCR n", "CONFIG SET tls-ca-cert-file " + pipe, "CONFIG SET tls-port " + nodes.freePort());
        assertThat(node.must("INCR", "n").number()).isEqualTo(1);
        Files.write(pipe, authority);

        assertThat(client.read().elements()).extracting(Resp::text).containsExactly("2", "OK", "OK");
    }

    @Test
    void aWriteToAWatchedKeyMeanwhileCancelsTheTransaction() throws IOException {
        Path users = Files.writeString(nodes.folder().resolve("users.acl"), "");
        Node node = nodes.server(BATON, "aclfile " + users);
        Files.delete(users);
        pipeAt(users);

        RespClient client = begin(node, "ACL LOAD");
        node.must("SET", "watched", "1");
        Files.writeString(users, "");

        assertThat(client.read().isNull()).isTrue();
    }

    @Test
    void aLoadSeesASaveOfItsOwnTransaction() throws IOException {
        Path users = Files.writeString(nodes.folder().resolve("users.acl"), "");
        Node node = nodes.server(BATON, "aclfile " + users);
        RespClient client = node.connect();

        for (String command :
                List.of("MULTI", "ACL SETUSER kept", "ACL SAVE", "ACL SETUSER lost", "ACL LOAD", "EXEC")) {
            client.must(command.split(" "));
        }

        assertThat(node.must("ACL", "USERS").texts()).containsExactlyInAnyOrder("default", "kept");
    }

    /** Returns when the node has answered all but the {@code EXEC}, and serves others while that waits. */
    private static RespClient begin(Node node, String... commands) {
        List<String> queued = new ArrayList<>(List.of("WATCH watched", "MULTI"));
        queued.addAll(List.of(commands));
        RespClient client = node.connect();
        queued.forEach(command -> client.must(command.split(" ")));
        client.send("EXEC");
        node.awaitInfo("blocked_clients", "1");
        return client;
    }

    private static Path pipeAt(Path path) {
        assertThat(Run.of(Path.of("mkfifo"), path.toString()).finish().exitCode())
                .isZero();
        return path;
    }
}
