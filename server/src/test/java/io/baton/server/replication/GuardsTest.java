package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedLink;
import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When a watched master holds back writes, and what ends that. */
class GuardsTest extends WatchedServers {
    @Test
    void serverThatNoSentinelWatchedNeverHoldsWrites() {
        SimulatedNode alone = nodes.server();
        SimulatedNode replica = nodes.replicaOf(alone);
        alone.must("SET", "key", "a");
        stall(alone, 5000);
        assertThat(fenceOf(alone)).isEqualTo("none");

        crashAndStart(alone);

        assertThat(fenceOf(alone)).isEqualTo("none");
        nodes.eventually(() -> assertThat(valueOn(replica)).isEqualTo("nothing"));
        assertThat(Folders.rollbacks(replica)).isEmpty();
    }

    @Test
    void masterThatRestartsEmptyErasesNoReplicaAndFollowsTheOnePromoted() {
        writeEverywhere();
        crashAndStart(master);
        nameMasterFor(5000);
        assertThat(fenceOf(master)).isEqualTo("behind");
        assertThat(master.call("PING").text()).startsWith("FENCED");
        assertThat(master.call("SET", "key", "new").text()).startsWith("FENCED");
        SimulatedConnection client = master.connect();

        PlayedSentinels.promote(first);
        PlayedSentinels.point(second, first);
        sentinels.hellos(1, first.address(), 1);

        master.awaitCopyOf(first);
        assertThat(valueOn(master)).isEqualTo("a");
        assertThat(client.isClosedByServer()).isTrue();
    }

    @Test
    void masterThatRestartsFromAnOldDumpIsBehind() {
        writeEverywhere();
        master.must("SAVE");
        writeEverywhere();

        crashAndStart(master);
        nameMasterFor(3000);

        assertThat(fenceOf(master)).isEqualTo("behind");
        assertThat(valueOn(first)).isEqualTo("aa");
    }

    @Test
    void nothingExpiresOnAMasterThatIsBehind() {
        master.must("SET", "brief", "life", "PX", "3000");
        master.must("SAVE");
        writeEverywhere();

        crashAndStart(master);
        nameMasterFor(6000);

        assertThat(master.infoNumber("expired_keys")).isZero();
    }

    @Test
    void replicaThatCannotBeAskedStillGetsItsSay() {
        writeEverywhere();
        for (SimulatedNode replica : List.of(first, second)) {
            replica.must("CONFIG", "SET", "requirepass", "unknown to the master");
            replica.authenticateWith("unknown to the master");
        }

        crashAndStart(master);
        nameMasterFor(30_000);

        assertThat(fenceOf(master)).isEqualTo("behind");
        assertThat(valueOn(first)).isEqualTo("a");
    }

    @Test
    void emptyMasterWaitsForReplicasThatRestartLater() {
        writeEverywhere();
        first.must("SAVE");
        killAll();
        master.start();
        nameMasterFor(4000);
        assertThat(fenceOf(master)).isEqualTo("restarted");

        first.start();

        master.awaitInfo("baton_fence", "behind");
    }

    @Test
    void masterWaitsForALoadingReplicaBeyondItsTimeout() {
        writeEverywhere();
        first.must("SAVE");
        killAll();
        master.start();
        first.configure("key-load-delay 25000000").launch();

        nameMasterFor(20_000);

        assertThat(first.info("loading")).isEqualTo("1");
        assertThat(fenceOf(master)).isEqualTo("restarted");
        nodes.eventually(() -> assertThat(valueOn(master)).isEqualTo("a"));
    }

    @Test
    void halfOpenLinkDoesNotHideAReplicaThatIsAhead() {
        writeEverywhere();
        master.links().forEach(SimulatedLink::goSilent);

        crashAndStart(master);
        nameMasterFor(3000);

        assertThat(first.info("master_link_status")).isEqualTo("up");
        assertThat(fenceOf(master)).isEqualTo("behind");
    }

    @Test
    void masterThatStartsFromADumpWithoutHistoryIsBehind() {
        writeEverywhere();
        SimulatedNode historyless = nodes.server();
        historyless.must("MSET", "key", "old", "more", "keys");
        historyless.must("SAVE");
        master.kill();

        master.write(Folders.DUMP, historyless.read(Folders.DUMP)).start();
        nameMasterFor(3000);

        assertThat(fenceOf(master)).isEqualTo("behind");
        assertThat(valueOn(first)).isEqualTo("a");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void groupThatRestartsWholeComesUpByItself(boolean withDumps) {
        writeEverywhere();
        List<SimulatedNode> servers = List.of(master, first, second);
        if (withDumps) {
            servers.forEach(server -> server.must("SAVE"));
        }
        killAll();

        servers.forEach(SimulatedNode::start);
        nameMasterFor(1000);

        assertThat(fenceOf(master)).isEqualTo("none");
        first.awaitCopyOf(master);
        second.awaitCopyOf(master);
    }

    @Test
    void operatorOverrulesAMasterThatIsBehind() {
        writeEverywhere();
        crashAndStart(master);
        master.awaitInfo("baton_fence", "behind");

        master.must("REPLICAOF", "NO", "ONE");

        master.must("SET", "key", "new");
        first.awaitCopyOf(master);
        assertThat(Folders.rollbacks(first)).hasSize(1);
    }

    @Test
    void writeHoldThatHearsFromNobodyLifts() {
        writeEverywhere();
        killAll();
        master.start();
        advance(9000);
        assertThat(fenceOf(master)).isEqualTo("restarted");

        advance(1200);

        master.must("SET", "key", "new");
        assertThat(master.log()).contains("fence-timeout");
    }

    @Test
    void retiredSentinelsAreWaitedForOnlyOnce() {
        writeEverywhere();
        master.must("SAVE");
        crashAndStart(master);
        master.awaitInfo("baton_fence", "none");
        first.awaitSyncWith(master);
        master.must("SAVE");

        crashAndStart(master);
        advance(500);

        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void sentinelsAtNewAddressesAreTheSameSentinels() {
        writeEverywhere();
        sentinels.move();
        nameMasterFor(12_000);
        master.must("SAVE");

        crashAndStart(master);
        nameMasterFor(1000);

        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void replicaThatCatchesUpPublishesNoOldHellos() {
        SimulatedConnection subscriber = first.connect();
        subscriber.must("SUBSCRIBE", Hello.CHANNEL, "news");
        subscriber.read();
        first.must("CONFIG", "SET", "masterauth", "refused by the master");
        first.must("CLIENT", "KILL", "TYPE", "master");
        sentinels.hello(master, 0, 0, master.address(), 0);
        master.must("PUBLISH", "news", "missed");

        first.must("CONFIG", "SET", "masterauth", "");

        assertThat(subscriber.read().texts()).containsExactly("message", "news", "missed");
    }

    @Test
    void oldMasterIsNotConfirmedByOneStaleSentinel() {
        master.kill();
        PlayedSentinels.promote(first);
        cutOff(master);
        master.start();

        sentinels.hello(master, 0, 0, master.address(), 0);
        for (int seconds = 0; seconds < 60; seconds++) {
            sentinels.hello(master, 1, 1, first.address(), 1);
            advance(1000);
            assertThat(fenceOf(master)).isEqualTo("restarted");
        }
    }

    @Test
    void oldMasterFindsItsSuccessorWithoutASentinel() {
        writeEverywhere();
        master.must("SAVE");
        master.kill();
        PlayedSentinels.promote(first);
        sentinels.hellosFor(1000, 1, first.address(), 1);
        first.must("SET", "key", "later");

        master.start();

        master.awaitCopyOf(first);
    }

    @Test
    void helloDuringAnElectionConfirmsNothingUntilItHasHadTimeToEnd() {
        writeEverywhere();
        master.must("SAVE");
        crashAndStart(master);

        sentinels.hellosFor(4000, 1, master.address(), 0);
        assertThat(fenceOf(master)).isEqualTo("restarted");

        sentinels.hellosFor(2000, 1, master.address(), 0);
        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void masterKnownToSentinelsByNameRecognisesItself() {
        nodes.network().name("primary.example", master.host());
        writeEverywhere();
        master.must("SAVE");
        crashAndStart(master);

        sentinels.hellosFor(1500, 0, new Address("primary.example", 6379), 0);

        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void stallWithoutAFailoverCostsOneRoundTrip() {
        stall(master, 3000);

        advance(50);

        assertThat(master.log()).contains("This master stalled");
        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void stallWithAReplicaDownEndsWithFreshHellos() {
        second.kill();
        stall(master, 3000);
        advance(100);
        assertThat(fenceOf(master)).isEqualTo("stalled");

        nameMasterFor(1000);

        assertThat(fenceOf(master)).isEqualTo("none");
    }

    @Test
    void nothingQueuedDuringAFreezeLetsAReplacedMasterWrite() {
        master.freeze();
        advance(2500);
        PlayedSentinels.promote(first);
        advance(500);
        master.thaw();
        sentinels.hellos(0, master.address(), 0);
        advance(2000);
        assertThat(fenceOf(master)).isEqualTo("stalled");

        sentinels.hellos(1, first.address(), 1);
        advance(50);

        assertThat(master.info("master_host")).isEqualTo(first.host());
    }

    @Test
    void promotedReplicaIgnoresHellosThatStillNameItsPredecessor() {
        PlayedSentinels.promote(first);

        sentinels.hellosFor(3000, 1, master.address(), 0);

        assertThat(first.call("SET", "key", "new").text()).isEqualTo("OK");
    }

    @Test
    void copyOfAMastersFolderGoesItsOwnWay() {
        writeEverywhere();
        master.must("SAVE");
        SimulatedNode copy = nodes.newServer();
        Folders.copy(master, copy);

        copy.start();
        advance(500);

        assertThat(fenceOf(copy)).isEqualTo("none");
        assertThat(valueOn(copy)).isEqualTo("a");
        assertThat(copy.info("baton_node_id")).isNotEqualTo(master.info("baton_node_id"));
        assertThat(copy.info("baton_group_id")).isNotEqualTo(master.info("baton_group_id"));
    }

    @Test
    void copyOfAReplicasFolderJoinsAsANodeOfItsOwn() {
        writeEverywhere();
        first.must("SAVE");
        SimulatedNode copy = nodes.newServer();
        Folders.copy(first, copy);

        copy.start().awaitCopyOf(master);

        assertThat(copy.info("baton_node_id")).isNotEqualTo(first.info("baton_node_id"));
        assertThat(master.infoNumber("sync_partial_ok")).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"orders eu", "orders,eu", "z\u00e4hler\t\"1\""})
    void groupsNameMayBeAnyText(String name) {
        SimulatedNode named = nodes.server();
        SimulatedNode replica = nodes.replicaOf(named);
        new PlayedSentinels(nodes, named, replica).calling(name).watch(named);
        named.must("SET", "key", "a");
        replica.awaitSyncWith(named);

        crashAndStart(named);

        named.awaitInfo("baton_fence", "behind");
    }

    private void stall(SimulatedNode server, long millis) {
        server.freeze();
        advance(millis);
        server.thaw();
    }
}
