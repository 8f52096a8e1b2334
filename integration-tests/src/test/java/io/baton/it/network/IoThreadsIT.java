package io.baton.it.network;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Certificates;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What is particular to I/O threads. {@code -Dio.threads=3} runs all other tests with them too. */
class IoThreadsIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void longPipelinesAreAnsweredInOrder() {
        Node node = nodes.server(BATON, "io-threads 3");
        List<RespClient> clients = Stream.generate(node::connect).limit(4).toList();
        int count = 30_000;

        for (int i = 0; i < clients.size(); i++) {
            clients.get(i).sendRaw(RespClient.encode(List.of("INCR", "n" + i)).repeat(count) + "*x\r\n");
        }

        for (RespClient client : clients) {
            for (int expected = 1; expected <= count; expected++) {
                assertThat(client.read().number()).isEqualTo(expected);
            }
            assertThat(client.read().text()).isEqualTo("ERR Protocol error: invalid multibulk length");
            assertThat(client.isClosedByServer()).isTrue();
        }
        assertThat(node.infoNumber("io_threaded_reads_processed")).isPositive();
    }

    @Test
    void replicaOverTlsSyncsResumesAndHasEveryAcknowledgedWrite() throws Exception {
        var certificates = new Certificates(nodes.folder());
        Node master = secured(certificates).start();
        master.must("SET", "large", "x".repeat(4 << 20));
        Node replica = secured(certificates)
                .configure("replicaof " + Node.HOST + " " + master.port())
                .start();
        replica.awaitSyncWith(master);
        master.must("CLIENT", "KILL", "TYPE", "replica");
        master.awaitInfo("sync_partial_ok", "1");
        replica.awaitSyncWith(master);

        RespClient writer = master.connect();
        for (int i = 0; i < 500; i++) {
            writer.must("INCR", "n");
        }
        master.freeze();

        eventually().until(() -> replica.must("GET", "n").text().equals("500"));
        assertThat(replica.must("STRLEN", "large").number()).isEqualTo(4 << 20);
    }

    private Node secured(Certificates certificates) throws Exception {
        return nodes.newServer(BATON, certificates.configuration())
                .configure("io-threads 2", "tls-replication yes")
                .serveTlsOnly(certificates.sockets(true));
    }
}
