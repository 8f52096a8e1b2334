package io.baton.it.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.NewerServer;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How a master finds out whether a replica keeps the expiry times of hash fields, where asking it is not simple. */
class FieldExpiryCheckIT {
    private static final String[] SET_FIELD = "HSETEX session EX 1000 FIELDS 1 token secret".split(" ");

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void theMasterDoesNotVouchForAReplicaWhoseAddressLeadsToItself() {
        Node master = nodes.server(Implementation.BATON, "compatibility 7.4");
        nodes.replicaOf(master, Implementation.REDIS, "replica-announce-port " + master.port())
                .awaitSyncWith(master);

        assertThat(master.call(SET_FIELD).text()).contains("has not shown");
    }

    @Test
    void aReplicaWithoutAPortIsNotTakenForATool() {
        Node master = nodes.server(Implementation.BATON);
        try (RespClient replica = master.connect()) {
            replica.must("REPLCONF", "listening-port", "0", "capa", "eof", "capa", "psync2");
            replica.send("PSYNC", "?", "-1");
            master.awaitInfo("connected_slaves", "1");

            assertThat(master.call(SET_FIELD).text()).contains("has not shown");
        }
    }

    @Test
    void aReplicaThatGetsNothingYetHoldsUpNoCommand() throws IOException {
        Node master = nodes.server(Implementation.BATON);
        master.must(SET_FIELD);
        try (var silent = new ServerSocket(0, 1, InetAddress.getByName(Node.HOST))) {
            silent.setSoTimeout(30_000);
            Node old = nodes.server(Implementation.REDIS, "replica-announce-port " + silent.getLocalPort());
            old.must("REPLICAOF", Node.HOST, master.portText());

            try (var question = silent.accept()) {
                assertThat(question.getInputStream().read()).isEqualTo('*');
                assertThat(master.must(SET_FIELD).number()).isOne();
            }
            master.awaitLog("It gets no data while a field has one");
            assertThat(old.must("DBSIZE").number()).isZero();
        }
    }

    @Test
    void aReplicaThatDidNotAnswerIsAskedAgain() {
        Node master = nodes.server(Implementation.BATON);
        Node replica = nodes.newServer(NewerServer.REDIS_7_4, "user default on nopass ~* +@all -info")
                .start();
        replica.must("REPLICAOF", Node.HOST, master.portText());
        Node.eventually().until(() -> !replica.must("ACL", "LOG").elements().isEmpty());
        assertThat(master.call(SET_FIELD).text()).contains("has not shown");

        replica.must("ACL", "SETUSER", "default", "+info");

        Node.eventually().until(() -> !master.call(SET_FIELD).isError());
        assertThat(master.infoNumber("sync_full")).isOne();
    }
}
