package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Founding a group from its size alone, and changing its members. */
class SizedGroupTest extends DurableServers {
    @Test
    void writesBeginOnceAMajorityOfTheSizeHoldsTheData() {
        master = nodes.server("sync-members 3");
        assertThat(master.call("SET", "key", "early").text()).startsWith("NOMAJORITY");
        assertThat(master.info("sync_problem")).contains("once another server");

        first = newReplica();

        awaitMembers(master, first);
        master.must("SET", "key", "value");
        assertThat(master.info("sync_problem")).contains("2 of its 3 members");
        awaitMembers(master, first, newReplica());
    }

    @Test
    void runningGroupIsSwitchedOnAndStaysSoWithoutTheLine() {
        group = nodes.group()
                .serverConfig("appendonly yes", "appendfsync always")
                .start();
        master = group.servers().get(0);
        master.must("SET", "key", "before");
        group.servers().forEach(server -> server.must("CONFIG", "SET", "sync-members", "3"));
        awaitMembers(master, group.servers().get(1), group.servers().get(2));
        group.sentinels().forEach(SimulatedNode::kill);
        group.servers().forEach(SimulatedNode::kill);

        master.start();

        assertThat(master.must("CONFIG", "GET", "sync-members").get(1).text()).isEqualTo("3");
        assertThat(master.call("SET", "key", "alone").isError()).isTrue();
        group.servers().get(1).start();
        nodes.eventually(() -> assertThat(valueOn(master)).isEqualTo("before"));
    }

    @Test
    void masterThatIsSwitchedOnInTheMiddleOfAHandshakeFoundsTheGroup() {
        master = nodes.server();
        first = nodes.replicaOf(master);
        var isHeldBack = new AtomicBoolean();
        nodes.network().tap((from, data) -> {
            if (data.toString().contains("PSYNC") && !isHeldBack.getAndSet(true)) {
                nodes.network().cut(first.host(), master.host());
            }
            return data;
        });
        first.must("CONFIG", "SET", "sync-members", "3");
        nodes.await(isHeldBack::get);

        master.must("CONFIG", "SET", "sync-members", "3");
        nodes.network().heal();

        awaitMembers(master, first);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void founderThatCrashesDuringTheFirstSyncKeepsItsData(boolean isSized) {
        master = nodes.newServer();
        first = nodes.newServer("replicaof " + master.host() + " 6379");
        second = nodes.newServer("replicaof " + master.host() + " 6379");
        List<SimulatedNode> servers = List.of(master, first, second);
        String members = isSized ? "3" : SimulatedGroup.membersOf(servers);
        master.start().must("SET", "key", "founding");
        master.must("SAVE");
        master.must("CONFIG", "SET", "rdb-key-save-delay", "5000000", "sync-members", members);
        servers.forEach(server -> server.configure("sync-members " + members));
        first.start();
        second.start();
        nodes.advance(Duration.ofSeconds(3));
        assertThat(master.info()).containsEntry("sync_epoch", "1").containsEntry("connected_slaves", "2");
        nodes.sentinel("sentinel monitor g " + master.host() + " 6379 1", "sentinel down-after-milliseconds g 500");
        nodes.advance(Duration.ofSeconds(1));

        master.kill();
        nodes.advance(Duration.ofSeconds(5));
        master.start();
        master.awaitInfo("sync_state", "leading");
        assertThat(valueOn(master)).isEqualTo("founding");
    }

    @Test
    void groupGrowsShrinksAndReplacesAMemberUnderWrites() {
        start(0);
        SimulatedNode fourth = newReplica();
        SimulatedNode fifth = newReplica();
        SimulatedConnection client = master.connect();

        master.must("CONFIG", "SET", "sync-members", "5");
        keepWriting(client);
        awaitMembers(master, first, second, fourth, fifth);
        assertThat(fifth.must("CONFIG", "GET", "sync-members").get(1).text()).isEqualTo("5");

        List.of(first, fifth).forEach(SimulatedNode::kill);
        master.must("CONFIG", "SET", "sync-members", "3");
        keepWriting(client);
        awaitMembers(master, second, fourth);

        second.kill();
        SimulatedNode sixth = newReplica();
        nodes.advance(Duration.ofMinutes(2));
        assertThat(master.info("sync_addresses"))
                .as("no timeout drops a member")
                .contains(second.host());
        master.must("DURABLE", "REMOVE", second.address().toString());
        keepWriting(client);
        awaitMembers(master, fourth, sixth);
    }

    @Test
    void groupIsNeverLeftWithLessThanAMajorityOfItsSize() {
        start(0);
        List.of(first, second).forEach(member -> master.must("DURABLE", "REMOVE", member.info("sync_member")));

        nodes.advance(Duration.ofSeconds(5));

        assertThat(master.info("sync_members").split(",", -1)).hasSize(2);
        assertThat(master.call("DURABLE", "REMOVE", master.address().toString()).text())
                .contains("cannot remove itself");
    }

    @Test
    void blankServerUnderAMembersAddressTakesItsPlace() {
        start(0);
        String formerId = second.info("sync_member");
        second.kill();
        Folders.wipe(second);

        second.start();

        awaitMembers(master, first, second);
        assertThat(master.info("sync_members")).doesNotContain(formerId);
    }

    @Test
    void blankServerTakesItsOwnPlaceInAGroupThatHasRoomToGrow() {
        start(0);
        master.must("CONFIG", "SET", "sync-members", "4");
        master.awaitInfo("sync_size", "4");
        second.kill();
        Folders.wipe(second);

        second.start();

        awaitMembers(master, first, second);
    }

    @Test
    void sentinelsFindAMajorityThatHasMovedAtOnce() {
        start(3, "appendonly yes", "appendfsync always");
        nodes.advance(Duration.ofSeconds(3));
        List.of(master, first).forEach(SimulatedNode::kill);
        master.moveTo("10.0.9.1");
        first.moveTo("10.0.9.2");

        List.of(master, first).forEach(SimulatedNode::start);

        SimulatedNode leader = awaitLeaderAmong(master, first, second);
        assertThat(valueOn(leader)).isEqualTo("acknowledged");
        awaitMembers(
                leader,
                Stream.of(master, first, second)
                        .filter(server -> server != leader)
                        .toArray(SimulatedNode[]::new));
    }

    @Test
    void founderThatStopsWithoutSavingTakesItsDataBack() {
        master = nodes.server("sync-recovery all-members");
        first = nodes.replicaOf(master);
        nodes.sentinel("sentinel monitor g " + master.host() + " 6379 1");
        master.must("SET", "key", "founding");
        nodes.advance(Duration.ofSeconds(5));
        List.of(first, master).forEach(server -> server.must("CONFIG", "SET", "sync-members", "3"));
        master.awaitInfo("sync_epoch", "1");

        master.shutDown();
        master.start();

        awaitMembers(master, first);
        assertThat(valueOn(master)).isEqualTo("founding");
    }

    @Test
    void recoveryTakesNothingFromAServerThatWentItsOwnWay() {
        start(0, "appendonly yes", "sync-recovery all-members");
        SimulatedNode detached = nodes.replicaOf(master, "appendonly yes");
        detached.must("REPLICAOF", "NO", "ONE");
        detached.must("SET", "key", "much longer than the group's own write");
        master.must("SET", "key", "later");
        nodes.advance(Duration.ofSeconds(3));
        detached.shutDown();
        group.servers().forEach(SimulatedNode::kill);

        detached.start("--sync-members", "3", "--replicaof", master.host(), master.portText());
        group.servers().forEach(SimulatedNode::start);

        assertThat(valueOn(awaitLeaderAmong(master, first, second))).isEqualTo("later");
    }

    @Test
    void masterKeepsItsUnconfirmedWritesWhenItCopiesAMember() {
        start(0);
        cutOff(master);
        assertThat(master.call("SET", "unconfirmed", "write").text()).startsWith("UNCONFIRMED");
        first.must("REPLICAOF", "NO", "ONE");
        second.must("REPLICAOF", first.host(), first.portText());
        first.awaitInfo("sync_state", "leading");
        first.must("SET", "key", "later");

        nodes.network().heal();
        List.of(first, second).forEach(server -> server.must("REPLICAOF", master.host(), master.portText()));

        nodes.eventually(() -> assertThat(valueOn(master)).isEqualTo("later"));
        assertThat(Folders.rollbacks(master))
                .singleElement()
                .satisfies(file -> assertThat(master.read(file)).contains("unconfirmed"));
    }

    @Test
    void doctorSaysThatNoMajorityWouldOutlastTheMaster() {
        start(1);
        second.kill();

        nodes.eventually(() -> assertThat(group.sentinels()
                        .get(0)
                        .must("SENTINEL", "DOCTOR", SimulatedGroup.NAME)
                        .toString())
                .contains("Without the master"));
    }

    @Test
    void membersComeBackAtNewAddresses() {
        start(3, "appendonly yes", "appendfsync always");
        first.kill();
        first.moveTo("10.0.9.1");
        first.start();
        awaitMembers(master, first, second);
        nodes.advance(Duration.ofSeconds(3));

        master.kill();
        SimulatedNode leader = awaitLeaderAmong(first, second);
        master.moveTo("10.0.9.2");
        master.start();

        awaitMembers(leader, master, leader == first ? second : first);
        assertThat(valueOn(master)).isEqualTo("acknowledged");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void copyOfAMembersFolderIsNotThatMember(int sentinels) {
        start(sentinels, "appendonly yes", "appendfsync always");
        nodes.advance(Duration.ofSeconds(3));
        SimulatedNode copy = nodes.newServer();
        Folders.copy(first, copy);

        copy.start().awaitSyncWith(master);

        assertThat(copy.info("sync_member")).isNotEqualTo(first.info("sync_member"));
        List.of(first, second).forEach(SimulatedNode::kill);
        assertThat(master.call("SET", "key", "alone").isError()).isTrue();
    }

    @Test
    void copyThatJoinsAtTheSameMomentAsItsOriginalIsNotThatMember() {
        start(0, "appendonly yes", "appendfsync always");
        group.servers().forEach(SimulatedNode::kill);
        SimulatedNode copy = nodes.newServer();
        Folders.copy(first, copy);
        List.of(first, copy).forEach(SimulatedNode::start);
        nodes.network().cutBothWays(master.host(), first.host());
        nodes.network().cutBothWays(master.host(), copy.host());
        master.start();
        nodes.advance(Duration.ofSeconds(1));

        nodes.network().heal();

        List.of(first, copy).forEach(replica -> replica.awaitSyncWith(master));
        assertThat(copy.info("sync_member")).isNotEqualTo(first.info("sync_member"));
    }

    @Test
    void masterThatLostItsFolderFoundsNothingAndIsReplaced() {
        start(3);
        master.kill();
        Folders.wipe(master);

        master.start();

        SimulatedNode leader = awaitLeaderAmong(first, second, master);
        assertThat(valueOn(leader)).isEqualTo("acknowledged");
        awaitMembers(leader, master, leader == first ? second : first);
    }

    @Test
    void masterThatLostItsFolderFoundsNoGroupWithABlankServerWhileAMemberWaits() {
        start(0);
        List.of(master, second).forEach(SimulatedNode::kill);
        SimulatedNode donor = nodes.server("sync-members 1");
        donor.must("SET", "key", "foreign");
        donor.must("SAVE");
        Folders.wipe(master);
        master.write(Path.of("dump.rdb"), donor.read(Path.of("dump.rdb"))).start();
        nodes.server("sync-members 3", "replicaof " + master.host() + " " + master.port());
        nodes.advance(Duration.ofSeconds(10));

        assertThat(master.call("SET", "key", "second group").isError()).isTrue();
    }

    @Test
    void membersDoNotFollowAnotherGroupsMaster() {
        start(0);
        String members = first.info("sync_members");
        master.kill();
        SimulatedNode stranger = nodes.newServer("sync-members 1");
        stranger.moveTo(master.host());

        stranger.start().must("SET", "key", "foreign");
        nodes.advance(Duration.ofSeconds(10));

        assertThat(valueOn(first)).isEqualTo("acknowledged");
        assertThat(first.info("sync_members")).isEqualTo(members);
        assertThat(first.info("sync_problem")).contains("another group");
    }

    private void keepWriting(SimulatedConnection client) {
        for (int i = 0; i < 100; i++) {
            client.must("INCR", "counter");
            nodes.advance(Duration.ofMillis(10));
        }
    }
}
