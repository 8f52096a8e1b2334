package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AcknowledgementTest {
    private static final Duration ROUND_TRIP = Duration.ofMillis(8);

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private final SimulatedNode master = nodes.server();
    private final SimulatedNode near = nodes.replicaOf(master);
    private final SimulatedNode far = nodes.replicaOf(master);

    @Test
    void waitEndsWithinARoundTripOfTheLastReplicaGettingTheWrite() {
        cutOffFar();
        SimulatedConnection forOne = master.connect();
        SimulatedConnection forTwo = master.connect();
        forOne.must("SET", "key", "a");
        forTwo.must("SET", "key", "b");
        forOne.send("WAIT", "1", "0");
        forTwo.send("WAIT", "2", "0");

        assertThat(forOne.timeout(ROUND_TRIP).read().number()).isEqualTo(1);
        nodes.advance(ROUND_TRIP);
        assertThat(forTwo.hasUnreadInput()).isFalse();
        nodes.network().heal();

        assertThat(forTwo.timeout(ROUND_TRIP).read().number()).isEqualTo(2);
    }

    @Test
    void onlyAReplicaThatHasFsyncedCountsAsOnDisk() {
        SimulatedConnection client = master.connect();
        client.must("SET", "key", "a");
        assertThat(client.must("WAIT", "2", "0").number()).isEqualTo(2);
        assertThat(client.must("WAITAOF", "0", "1", "2000").get(1).number()).isZero();

        near.must("CONFIG", "SET", "appendonly", "yes", "appendfsync", "always");
        near.awaitInfo("aof_rewrite_in_progress", "0");
        client.must("SET", "key", "b");

        assertThat(client.must("WAITAOF", "0", "2", "200").get(1).number()).isEqualTo(1);
    }

    @Test
    void laggingReplicaStopsCountingTowardTheMinimum() {
        master.must("CONFIG", "SET", "min-replicas-to-write", "2");
        master.must("SET", "key", "a");

        cutOffFar();
        nodes.advance(Duration.ofSeconds(12));

        assertThat(master.call("SET", "key", "b").text()).startsWith("NOREPLICAS");
        assertThat(master.info("min_slaves_good_slaves")).isEqualTo("1");
    }

    @Test
    void failoverWaitsForItsTargetAndLosesNothing() {
        cutOffFar();
        master.must("SET", "key", "a");

        master.must("FAILOVER", "TO", far.host(), far.portText());
        SimulatedConnection writer = master.connect();
        writer.send("SET", "key", "b");
        nodes.advance(Duration.ofSeconds(5));
        assertThat(master.info("master_failover_state")).isEqualTo("waiting-for-sync");
        assertThat(writer.hasUnreadInput()).isFalse();
        nodes.network().heal();
        far.awaitInfo("role", "master");
        master.awaitCopyOf(far);
        near.awaitCopyOf(master);

        assertThat(far.must("GET", "key").text()).isEqualTo("a");
        assertThat(far.infoNumber("sync_full")).isZero();
    }

    @Test
    void failoverThatTimesOutLeavesTheMasterWritable() {
        cutOffFar();
        master.must("SET", "key", "a");

        master.must("FAILOVER", "TO", far.host(), far.portText(), "TIMEOUT", "500");
        nodes.advance(Duration.ofMillis(600));

        assertThat(master.connect().timeout(ROUND_TRIP).call("SET", "key", "b").text())
                .isEqualTo("OK");
    }

    @Test
    void sentinelsEndAFailoverToADeadTarget() {
        SimulatedGroup group = nodes.group().start();
        SimulatedNode former = group.servers().get(0);
        SimulatedNode target = group.servers().get(1);
        former.must("SET", "key", "a");
        target.freeze();
        former.must("FAILOVER", "TO", target.host(), target.portText(), "TIMEOUT", "100", "FORCE");
        nodes.advance(Duration.ofMillis(200));
        target.kill();

        SimulatedNode successor = group.servers().get(2);
        successor.awaitInfo("role", "master");

        former.awaitSyncWith(successor);
        assertThat(former.info("master_failover_state")).isEqualTo("no-failover");
    }

    @Test
    void forcedFailoverToADeadTargetCanBeAborted() {
        cutOffFar();
        master.must("APPEND", "key", "a");
        master.must("FAILOVER", "TO", far.host(), far.portText(), "TIMEOUT", "500", "FORCE");
        nodes.advance(Duration.ofMillis(600));
        assertThat(master.info("master_failover_state")).isEqualTo("failover-in-progress");
        assertThat(master.call("REPLICAOF", "NO", "ONE").text())
                .isEqualTo("ERR REPLICAOF not allowed while failing over.");

        master.must("FAILOVER", "ABORT");
        master.must("APPEND", "key", "b");
        near.awaitCopyOf(master);

        assertThat(near.must("GET", "key").text()).isEqualTo("ab");
    }

    @Test
    void masterStaysMasterIfTheTargetRefuses() {
        far.must("CONFIG", "SET", "requirepass", "unknown-to-the-master");
        far.authenticateWith("unknown-to-the-master");

        master.must("FAILOVER", "TO", far.host(), far.portText());
        master.awaitInfo("master_failover_state", "no-failover");

        assertThat(master.call("SET", "key", "a").text()).isEqualTo("OK");
        assertThat(far.info("role")).isEqualTo("slave");
    }

    private void cutOffFar() {
        nodes.network().cutBothWays(master.host(), far.host());
    }
}
