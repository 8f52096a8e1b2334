package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A watched server is at an address that no sentinel knows. */
class MovedServerTest {
    private static final String NEW_HOST = "10.0.9.1";

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedGroup group;
    private SimulatedNode master;

    @BeforeEach
    void startGroup() {
        group = nodes.group().serverConfig("appendonly yes").start();
        master = group.servers().get(0);
        master.must("SET", "key", "value");
        nodes.advance(Duration.ofSeconds(3));
    }

    @Test
    void masterFollowsItsSuccessor() {
        master.kill();
        nodes.await(() -> !namedHost().equals(master.host()));

        master.moveTo(NEW_HOST);
        master.start();

        master.awaitInfo("master_host", namedHost());
        master.awaitInfo("master_link_status", "up");
    }

    @Test
    void masterLeadsAgainIfNoReplicaMay() {
        group.servers().subList(1, 3).forEach(replica -> replica.must("CONFIG", "SET", "replica-priority", "0"));
        master.kill();

        master.moveTo(NEW_HOST);
        master.start();

        nodes.await(() -> namedHost().equals(NEW_HOST));
        group.servers().get(1).awaitSyncWith(master);
        assertThat(master.must("GET", "key").text()).isEqualTo("value");
    }

    @Test
    void replicaFindsTheMasterThatWasChosenWhileItWasAway() {
        SimulatedNode moved = group.servers().get(2);
        moved.kill();
        nodes.eventually(() -> group.sentinels().get(0).must("SENTINEL", "FAILOVER", SimulatedGroup.NAME));
        master.awaitInfo("role", "slave");

        moved.moveTo(NEW_HOST);
        moved.start();

        moved.awaitInfo("master_host", group.servers().get(1).host());
    }

    @Test
    void newSentinelFindsTheMasterThatItsOwnStepsDownFor() {
        master.kill();
        nodes.await(() -> !namedHost().equals(master.host()));
        String successor = namedHost();
        group.sentinels().forEach(SimulatedNode::kill);
        master.launch("--key-load-delay", "1000000");

        SimulatedNode fresh = nodes.sentinel("sentinel monitor g " + master.host() + " 6379 1");

        nodes.eventually(() -> assertThat(fresh.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "g")
                        .get(0)
                        .text())
                .isEqualTo(successor));
    }

    @Test
    void replicasFolderThatStartsAsAMasterIsLeftAlone() {
        SimulatedNode taken = group.servers().get(2);
        taken.kill();

        taken.moveTo(NEW_HOST);
        taken.start("--replicaof", "no", "one");
        nodes.advance(Duration.ofSeconds(50));

        assertThat(taken.info("role")).isEqualTo("master");
    }

    @Test
    void replicasFolderThatStartsAsAMasterTwiceIsLeftAlone() {
        SimulatedNode taken = group.servers().get(2);
        taken.kill();
        taken.moveTo(NEW_HOST);
        taken.start("--replicaof", "no", "one").must("REPLICAOF", "NO", "ONE");
        nodes.advance(Duration.ofSeconds(1));

        taken.restart("--replicaof", "no", "one");
        nodes.advance(Duration.ofSeconds(30));

        assertThat(taken.info("role")).isEqualTo("master");
    }

    @Test
    void serverThatWasTakenOutKeepsItsWritesWhenItMoves() {
        SimulatedNode taken = takeOut(group.servers().get(2));
        taken.must("SET", "key", "its own");

        move(taken);

        assertThat(taken.info("role")).isEqualTo("master");
        assertThat(taken.must("GET", "key").text()).isEqualTo("its own");
    }

    @Test
    void serverThatWasSplitOffDoesNotTakeOverItsOldGroupWhenItMoves() {
        SimulatedNode taken = takeOut(group.servers().get(2));
        nodes.sentinel("sentinel monitor " + SimulatedGroup.NAME + " " + taken.host() + " 6379 1");
        taken.must("SET", "key", "its own");
        nodes.advance(Duration.ofSeconds(10));

        move(taken);

        assertThat(master.must("GET", "key").text()).isEqualTo("value");
        assertThat(taken.must("GET", "key").text()).isEqualTo("its own");
    }

    @Test
    void replicaThatItsFileGivesAnotherMasterIsLeftAlone() {
        SimulatedNode other = nodes.server();
        other.must("SET", "key", "the other's");
        SimulatedNode taken = group.servers().get(2);

        move(taken, "--replicaof", other.host(), other.portText());

        assertThat(taken.info("master_host")).isEqualTo(other.host());
    }

    @Test
    void sentinelStaysWithALoneMasterThatAnOperatorFillsFromElsewhere() {
        SimulatedNode lone = nodes.server();
        nodes.sentinel("sentinel monitor g " + lone.host() + " 6379 1");
        nodes.advance(Duration.ofSeconds(5));
        lone.must("REPLICAOF", master.host(), master.portText());
        nodes.advance(Duration.ofSeconds(25));

        lone.must("REPLICAOF", "NO", "ONE");
        lone.must("SET", "key", "its own");
        nodes.advance(Duration.ofSeconds(25));

        assertThat(lone.info("role")).isEqualTo("master");
    }

    @Test
    void commandThatTheCommandLineRenamesIsBackAfterAChangeOfRole() {
        SimulatedNode replica = group.servers().get(2);
        replica.restart("--rename-command", "ECHO", "").must("REPLICAOF", "NO", "ONE");

        assertThat(replica.restart().must("ECHO", "back").text()).isEqualTo("back");
    }

    private SimulatedNode takeOut(SimulatedNode replica) {
        replica.must("REPLICAOF", "NO", "ONE");
        group.sentinels().forEach(sentinel -> sentinel.must("SENTINEL", "RESET", SimulatedGroup.NAME));
        return replica;
    }

    /** Returns once the sentinels have had the time to find it and to give it a role. */
    private void move(SimulatedNode server, String... arguments) {
        server.shutDown();
        server.moveTo(NEW_HOST);
        server.start(arguments);
        nodes.advance(Duration.ofSeconds(40));
    }

    private String namedHost() {
        return group.sentinels()
                .get(0)
                .must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", SimulatedGroup.NAME)
                .get(0)
                .text();
    }
}
