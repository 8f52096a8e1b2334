package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whole groups, whose sentinels find the server that still has the data. */
class LostDataTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedGroup group;
    private SimulatedNode master;
    private SimulatedNode sentinel;

    @BeforeEach
    void startGroup() {
        group = nodes.group().start();
        master = group.servers().get(0);
        sentinel = group.sentinels().get(0);
        write(master, "old");
        nodes.advance(Duration.ofSeconds(3));
    }

    @Test
    void dumpFromTwoFailoversAgoErasesNothing() {
        SimulatedNode last = group.servers().get(2);
        last.must("SAVE");
        handOverTo(group.servers().get(1));
        handOverTo(last);
        write(last, "new");

        last.kill();
        last.start();

        awaitEverywhere("new");
    }

    @Test
    void oldMasterWithoutItsFolderRejoinsAndKeepsItsStrayWrite() {
        master.kill();
        nodes.await(() -> currentMaster() != master);
        Folders.wipe(master);

        master.start().must("SET", "stray", "write");

        master.awaitCopyOf(currentMaster());
        assertThat(Folders.rollbacks(master)).hasSize(1);
        sentinel.awaitLog("+rollback slave " + master.address());
    }

    @Test
    void afterAPowerCutTheReplicaWithMoreDataOutranksTheOneWithBetterPriority() {
        SimulatedNode stale = group.servers().get(1).configure("replica-priority 1");
        stale.must("SAVE");
        write(master, "new");
        SimulatedNode current = group.servers().get(2);
        current.must("SAVE");
        group.servers().forEach(SimulatedNode::kill);

        stale.start();
        current.start();

        nodes.await(() -> currentMaster() != master);
        assertThat(currentMaster()).isSameAs(current);
    }

    @Test
    void anotherGroupsMasterAtTheMastersAddressIsReplacedAndLeftAlone() {
        SimulatedGroup other = nodes.group().sentinels(1).start();
        SimulatedNode stranger = other.servers().get(0);
        stranger.must("SET", "key", "foreign");
        nodes.advance(Duration.ofSeconds(3));
        other.sentinels().forEach(SimulatedNode::kill);
        stranger.shutDown("SAVE");
        master.kill();

        stranger.moveTo(master.host());
        stranger.start();
        other.servers().get(1).must("REPLICAOF", stranger.host(), stranger.portText());

        nodes.await(() -> currentMaster() != master);
        nodes.advance(Duration.ofSeconds(30));
        assertThat(currentMaster().must("GET", "key").text()).isEqualTo("old");
        assertThat(stranger.info("role")).isEqualTo("master");
        assertThat(stranger.must("GET", "key").text()).isEqualTo("foreign");
    }

    @Test
    void replicaThatWasAwayLongerThanTheHistoryReachesFollowsAlthoughItHasMoreKeys() {
        master.must("SET", "job", "done later");
        SimulatedNode away = group.servers().get(2);
        away.awaitSyncWith(master);
        away.shutDown("SAVE");
        master.must("DEL", "job");
        for (int restarts = 0; restarts < 12; restarts++) {
            master.shutDown("SAVE");
            master.start().must("SET", "key", "new");
        }

        away.start();

        awaitEverywhere("new");
        assertThat(currentMaster()).isSameAs(master);
    }

    @Test
    void replicaThatIsDetachedByHandTakesNothingWithIt() {
        SimulatedNode detached = group.servers().get(2);

        detached.must("REPLICAOF", "NO", "ONE");
        detached.must("FLUSHALL");

        detached.awaitCopyOf(master);
        awaitEverywhere("old");
    }

    @Test
    void anotherGroupsReplicaAtTheMastersAddressErasesNothing() {
        SimulatedNode theirs = nodes.group().sentinels(1).start().servers().get(0);
        theirs.must("SET", "key", "foreign");
        master.kill();
        SimulatedNode stranger = nodes.newServer();
        stranger.moveTo(master.host());

        stranger.start().must("REPLICAOF", theirs.host(), theirs.portText());
        nodes.advance(Duration.ofSeconds(10));

        assertThat(group.servers().get(1).must("GET", "key").text()).isEqualTo("old");
    }

    @Test
    void promotedReplicaGivesTheOthersItsOwnWrites() {
        SimulatedNode writable = group.servers().get(1);
        writable.must("CONFIG", "SET", "replica-read-only", "no");
        writable.must("SET", "own", "new");

        handOverTo(writable);
        writable.must("RENAME", "own", "key");

        awaitEverywhere("new");
    }

    @Test
    void sentinelThatIsGivenAReplicaFindsTheRealMaster() {
        SimulatedNode replica = group.servers().get(1);
        group.sentinels().forEach(SimulatedNode::kill);

        sentinel = nodes.sentinel("sentinel monitor %s %s 6379 1".formatted(SimulatedGroup.NAME, replica.host()));

        nodes.await(() -> currentMaster() == master);
    }

    @Test
    void masterThatWasMadeAReplicaOfItsOwnReplicaIsPromotedBack() {
        List<SimulatedNode> backups = group.servers().subList(1, 3);
        backups.forEach(backup -> backup.must("CONFIG", "SET", "replica-priority", "0"));
        master.shutDown("SAVE");

        master.configure("replicaof " + backups.get(0).host() + " 6379").start();

        nodes.eventually(() -> master.must("SET", "key", "new"));
        awaitEverywhere("new");
    }

    @Test
    void doctorNamesAReplicaThatCannotApplyAWrite() {
        SimulatedNode replica =
                group.servers().get(1).configure("rename-command LPUSH \"\"").restart();
        replica.awaitSyncWith(master);

        master.must("LPUSH", "list", "x");

        sentinel.awaitLog("+sync-refused slave " + replica.address());
        assertThat(sentinel.must("SENTINEL", "DOCTOR", SimulatedGroup.NAME).toString())
                .contains("cannot apply its master's LPUSH");
        master.kill();
        nodes.await(() -> currentMaster() != master);
        assertThat(currentMaster()).isNotSameAs(replica);
    }

    private void write(SimulatedNode to, String value) {
        to.must("SET", "key", value);
        awaitEverywhere(value);
    }

    private void awaitEverywhere(String value) {
        nodes.eventually(() -> assertThat(group.servers())
                .allSatisfy(
                        server -> assertThat(server.call("GET", "key").text()).isEqualTo(value)));
    }

    private void handOverTo(SimulatedNode heir) {
        nodes.eventually(
                () -> sentinel.must("SENTINEL", "FAILOVER", SimulatedGroup.NAME, "TO", heir.host(), heir.portText()));
        group.servers().stream().filter(server -> server != heir).forEach(server -> server.awaitSyncWith(heir));
        nodes.advance(Duration.ofSeconds(3));
    }

    private SimulatedNode currentMaster() {
        String host = sentinel.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", SimulatedGroup.NAME)
                .get(0)
                .text();
        return group.servers().stream()
                .filter(server -> server.host().equals(host))
                .findFirst()
                .orElseThrow();
    }
}
