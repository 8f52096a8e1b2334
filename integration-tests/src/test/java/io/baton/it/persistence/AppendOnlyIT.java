package io.baton.it.persistence;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AppendOnlyIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void switchingOnInATransactionKeepsEachWriteOnce() {
        Node node = nodes.server(BATON);
        RespClient client = node.connect();
        Stream.of("MULTI", "INCR n", "CONFIG SET appendonly yes", "INCR n", "EXEC", "INCR n")
                .forEach(line -> client.must(line.split(" ")));
        Data.awaitRewrite(node);
        Stream.of("MULTI", "INCR n", "INCR n", "CONFIG SET appendonly no", "INCR n", "EXEC")
                .forEach(line -> client.must(line.split(" ")));

        Data.requireSoundAof(node);
        client.must("DEBUG", "LOADAOF");
        assertThat(client.must("GET", "n").text()).isEqualTo("5");
    }

    @Test
    void reloadingSendsNothingToReplicas() {
        Node master = nodes.server(BATON, "appendonly yes");
        Node replica = nodes.replicaOf(master, REDIS);
        master.must("INCR", "n");

        master.must("DEBUG", "LOADAOF");
        master.must("INCR", "n");

        replica.awaitSyncWith(master);
        assertThat(replica.must("GET", "n").text()).isEqualTo("2");
    }
}
