package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing but a lost majority stops a durable group, and it can come back from that. */
class DurableAvailabilityTest extends DurableServers {
    @ParameterizedTest
    @ValueSource(ints = {10, 200_000})
    void winnerCatchesUpFromAMemberWithPriorityZero(int missedBytes) {
        start(3, "repl-backlog-size 16kb");
        second.must("CONFIG", "SET", "replica-priority", "0");
        nodes.network().cutBothWays(master.host(), first.host());
        master.must("SET", "key", "x".repeat(missedBytes));

        master.kill();

        first.awaitInfo("sync_state", "leading");
        assertThat(valueOn(first)).hasSize(missedBytes);
        assertThat(second.infoNumber("sync_full")).isEqualTo(missedBytes > 16_384 ? 1 : 0);
        second.awaitCopyOf(first);
    }

    @Test
    void rewriteDoesNotStopWrites() {
        start(0, "appendonly yes", "appendfsync always", "no-appendfsync-on-rewrite yes");
        nodes.advance(Duration.ofSeconds(1));
        for (SimulatedNode server : group.servers()) {
            server.must("CONFIG", "SET", "rdb-key-save-delay", "20000000");
            server.must("BGREWRITEAOF");
        }

        assertThat(master.call("SET", "key", "during").text()).isEqualTo("OK");
    }

    @Test
    void firstBaseOfTheAppendOnlyFileDoesNotStopWrites() {
        start(0, "appendfsync always");
        group.servers()
                .forEach(server -> server.must("CONFIG", "SET", "rdb-key-save-delay", "20000000", "appendonly", "yes"));

        assertThat(master.call("SET", "key", "during").text()).isEqualTo("OK");
    }

    @Test
    void toolThatReadsTheStreamDoesNotHideTheLossOfAMajority() {
        start(3);
        master.connect().send("SYNC");
        master.awaitInfo("connected_slaves", "3");

        List.of(first, second).forEach(member -> nodes.network().cutBothWays(master.host(), member.host()));
        master.call("SET", "key", "unconfirmed");

        assertThat(valueOn(awaitLeaderAmong(first, second))).isEqualTo("acknowledged");
    }

    @Test
    void memberDoesNotLoadASnapshotOlderThanWhatItAcknowledged() {
        start(0, "repl-diskless-sync no", "repl-backlog-size 16kb");
        master.must("CONFIG", "SET", "rdb-key-save-delay", "3000000");
        second.kill();
        Folders.deleteDump(second);
        second.start();
        master.awaitInfo("rdb_bgsave_in_progress", "1");
        master.must("SET", "later", "acknowledged");
        first.must("DEBUG", "CHANGE-REPL-ID");
        first.must("CLIENT", "KILL", "TYPE", "master");

        nodes.await(() -> {
            Resp later = first.call("GET", "later");
            if (later.isNull()) {
                throw new IllegalStateException("the member has dropped a write that it acknowledged");
            }
            return first.info("sync_state").equals("following");
        });
        assertThat(first.log()).doesNotContain("what is offered may lack");
    }

    @Test
    void memberAcknowledgesNothingThatItFailedToApplyWhateverItIsTold() {
        start(0);
        for (SimulatedNode member : List.of(first, second)) {
            member.shutDown("SAVE");
            member.configure("rename-command LPUSH \"\"", "propagation-error-behavior ignore")
                    .start();
            awaitMembers(master, first, second);
        }

        assertThat(master.call("LPUSH", "list", "x").text()).startsWith("UNCONFIRMED");
    }

    @Test
    void afterACrashOfAllTheGroupGoesOnWithTheMostThatAnyMemberHolds() {
        start(3, "sync-recovery all-members");
        master.must("SAVE");
        master.must("SET", "key", "later");
        second.awaitSyncWith(master);
        second.must("SAVE");
        group.servers().forEach(SimulatedNode::kill);
        master.start();
        first.start();
        nodes.advance(Duration.ofSeconds(30));
        assertThat(master.call("SET", "other", "early").isError()).isTrue();

        second.start();

        SimulatedNode leader = awaitLeaderAmong(master, first, second);
        assertThat(valueOn(leader)).isEqualTo("later");
        assertThat(leader.log()).contains("The last writes may be missing");
        SimulatedNode sentinel = group.sentinels().get(0);
        sentinel.awaitLog("+durable-recovered");
        assertThat(sentinel.must("SENTINEL", "DOCTOR", SimulatedGroup.NAME).toString())
                .contains("last writes may be missing");
        leader.must("CONFIG", "RESETSTAT");
        assertThat(leader.info()).doesNotContainKey("sync_problem");
    }

    @Test
    void recoveryFromAMemberThatKeptItsVoteButLaggedIsReported() {
        start(0, "sync-recovery all-members");
        cutOff(second);
        master.must("SET", "key", "later");
        List.of(master, first).forEach(SimulatedNode::restart);

        nodes.network().heal();

        master.awaitInfo("sync_state", "leading");
        assertThat(master.log()).contains("The last writes may be missing");
    }

    @Test
    void recoveryTakesWhatOnlyASpareStillHolds() {
        start(0, "sync-recovery all-members");
        SimulatedNode spare = newReplica();
        master.must("SET", "key", "later");
        spare.awaitSyncWith(master);
        group.servers().forEach(SimulatedNode::kill);

        master.start();
        nodes.advance(Duration.ofSeconds(2));
        List.of(first, second).forEach(SimulatedNode::start);

        master.awaitInfo("sync_state", "leading");
        assertThat(valueOn(master)).isEqualTo("later");
    }

    @Test
    void sentinelsPickAMasterIfTheCrashHasLeftNone() {
        start(3, "sync-recovery all-members", "appendonly yes");
        nodes.advance(Duration.ofSeconds(2));
        group.servers().forEach(SimulatedNode::kill);

        master.configure("replicaof " + first.host() + " 6379");
        group.servers().forEach(SimulatedNode::start);

        assertThat(valueOn(awaitLeaderAmong(master, first, second))).isEqualTo("acknowledged");
    }

    @Test
    void groupRecoversWhenOneMemberKeptItsPositionAndTheCrashLeftTwoMasters() {
        start(3, "sync-recovery all-members", "fence-timeout 0");
        List.of(master, first).forEach(SimulatedNode::kill);
        master.start();
        nodes.advance(Duration.ofSeconds(15));
        first.configure("replicaof no one").start();

        assertThat(valueOn(awaitLeaderAmong(master, first, second))).isEqualTo("acknowledged");
    }

    @Test
    void spareThatIsPromotedLooksDeadToAnySentinel() {
        start(0);
        SimulatedNode spare = newReplica();
        nodes.advance(Duration.ofSeconds(1));
        master.kill();

        spare.must("REPLICAOF", "NO", "ONE");
        List.of(first, second).forEach(member -> member.must("REPLICAOF", spare.host(), spare.portText()));

        nodes.eventually(() -> assertThat(spare.call("PING").text()).startsWith("FENCED"));
    }

    @Test
    void strangerAtTheMastersAddressGetsItsDataIntoTheGroupThroughNoMember() {
        group = nodes.group()
                .durable()
                .serverConfig("appendonly yes", "appendfsync always")
                .start();
        master = group.servers().get(0);
        first = group.servers().get(1);
        second = group.servers().get(2);
        nodes.eventually(() -> master.must("SET", "key", "acknowledged"));
        first.awaitSyncWith(master);
        List.of(master, second).forEach(SimulatedNode::kill);
        SimulatedNode stranger = nodes.newServer("sync-members " + master.address());
        stranger.moveTo(master.host());
        stranger.start().must("SET", "key", "foreign");
        stranger.must("DURABLE", "FENCE", "50");
        Folders.wipe(second);
        second.start().awaitSyncWith(stranger);
        nodes.advance(Duration.ofSeconds(10));
        stranger.kill();
        group.sentinels().forEach(SimulatedNode::kill);

        first.must("REPLICAOF", "NO", "ONE");
        second.must("REPLICAOF", first.host(), first.portText());
        nodes.advance(Duration.ofSeconds(5));
        master.start().must("REPLICAOF", first.host(), first.portText());

        assertThat(valueOn(awaitLeaderAmong(master, first))).isEqualTo("acknowledged");
    }

    @Test
    void byDefaultItWaitsForAnOverride() {
        start(3);
        master.must("SAVE");
        group.servers().forEach(SimulatedNode::kill);
        group.servers().forEach(SimulatedNode::start);
        nodes.advance(Duration.ofSeconds(60));
        assertThat(master.call("SET", "other", "early").isError()).isTrue();

        master.must("DURABLE", "OVERRIDE", "3");

        awaitMembers(master, first, second);
        assertThat(valueOn(master)).isEqualTo("acknowledged");
    }
}
