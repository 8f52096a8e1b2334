package io.baton.replication.guard;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Address;
import io.baton.replication.WriteVerdict;
import io.baton.replication.model.ModelServer;
import io.baton.replication.model.World;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sentinels are played by the test: it publishes their hellos and gives their orders. */
class GuardsTest {
    private final World world = new World(3);
    private final ModelServer master = world.master();
    private final ModelServer first = world.replicaOf(master);
    private final ModelServer second = world.replicaOf(master);

    @BeforeEach
    void startWatching() {
        hellos(0, master.address(), 0);
        world.runForMillis(200);
    }

    @AfterEach
    void closeWorld() {
        world.close();
    }

    @Test
    void serverThatNoSentinelWatchedNeverHoldsWrites() {
        ModelServer alone = world.master();
        ModelServer replica = world.replicaOf(alone);
        alone.write("key", "a");

        stall(alone, 5000);
        assertThat(alone.takesWrites()).isTrue();
        alone.restart(null);
        assertThat(alone.takesWrites()).isTrue();
        world.awaitInSync(alone, replica);

        assertThat(replica.values()).isEmpty();
    }

    @Test
    void masterThatRestartsEmptyErasesNoReplicaAndFollowsTheOnePromoted() {
        writeEverywhere();

        master.restart(null);
        hellosForMillis(30_000, 0, master.address(), 0);
        assertThat(master.guards().isBehind()).isTrue();
        assertThat(master.guards().judgeWrite()).isEqualTo(WriteVerdict.REFUSE);
        promote(first);
        hellos(1, first.address(), 1);
        world.awaitInSync(first, master, second);

        assertThat(master.values()).containsKey("0/key");
        assertThat(master.clientDisconnections).isPositive();
    }

    @Test
    void masterThatRestartsFromAnOldDumpIsBehind() {
        writeEverywhere();
        master.saveDump();
        writeEverywhere();

        master.restart(null);
        hellosForMillis(3000, 0, master.address(), 0);

        assertThat(master.guards().isBehind()).isTrue();
        assertThat(first.values()).containsEntry("0/key", "aa");
    }

    @Test
    void replicaThatCannotBeAskedIsJudgedByItsPsync() {
        writeEverywhere();
        first.password = "unknown to the master";
        second.password = first.password;

        master.restart(null);
        hellosForMillis(30_000, 0, master.address(), 0);

        assertThat(master.guards().isBehind()).isTrue();
        assertThat(first.values()).containsKey("0/key");
    }

    @Test
    void emptyMasterWaitsForReplicasThatRestartLater() {
        writeEverywhere();
        first.saveDump();
        world.close();

        master.start(null);
        hellosForMillis(4000, 0, master.address(), 0);
        assertThat(master.takesWrites()).isFalse();
        first.start(master.address());
        world.runForMillis(1000);

        assertThat(master.guards().isBehind()).isTrue();
    }

    @Test
    void masterWithDataOfUnknownAgeStaysMaster() {
        writeEverywhere();
        master.saveWithoutPosition();

        master.restart(null);
        world.runForMillis(500);
        hellos(0, master.address(), 0);

        assertThat(master.takesWrites()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void groupThatRestartsWholeComesUpByItself(boolean withDumps) {
        writeEverywhere();
        if (withDumps) {
            world.servers().forEach(ModelServer::saveDump);
        }
        world.close();

        master.start(null);
        first.start(master.address());
        second.start(master.address());
        hellosForMillis(1000, 0, master.address(), 0);

        assertThat(master.takesWrites()).isTrue();
        world.awaitInSync(master, first, second);
    }

    @Test
    void operatorLiftsTheWriteHold() {
        writeEverywhere();
        master.restart(null);
        world.runUntil("the master is behind", master.guards()::isBehind);

        master.guards().onToldToLead();
        world.awaitInSync(master, first, second);

        assertThat(master.takesWrites()).isTrue();
    }

    @Test
    void writeHoldThatHearsFromNobodyLiftsAndDoesNotReturn() {
        writeEverywhere();
        world.close();

        master.start(null);
        world.runForMillis(9000);
        assertThat(master.guards().judgeWrite()).isEqualTo(WriteVerdict.HOLD);
        world.runForMillis(1200);
        assertThat(master.takesWrites()).isTrue();
        master.restart(null);

        assertThat(master.takesWrites()).isTrue();
    }

    @Test
    void oldMasterIsNotConfirmedByOneStaleSentinel() {
        master.saveWithoutPosition();
        master.kill();
        promote(first);
        world.cut(master, first);
        world.cut(master, second);

        master.start(null);
        hello(master, 0, 0, master.address(), 0);
        for (int seconds = 0; seconds < 60; seconds++) {
            hello(master, 1, 1, first.address(), 1);
            world.runForMillis(1000);
            assertThat(master.takesWrites()).isFalse();
        }
    }

    @Test
    void helloDuringAnElectionConfirmsNothingUntilItHasHadTimeToEnd() {
        writeEverywhere();
        master.saveDump();

        master.restart(null);
        hellosForMillis(4000, 1, master.address(), 0);
        assertThat(master.takesWrites()).isFalse();
        hellosForMillis(2000, 1, master.address(), 0);

        assertThat(master.takesWrites()).isTrue();
    }

    @Test
    void masterKnownToSentinelsByNameRecognisesItself() {
        world.network().name("primary.example", master.address().host());
        writeEverywhere();
        master.saveDump();

        master.restart(null);
        hellosForMillis(1000, 0, new Address("primary.example", 6379), 0);

        assertThat(master.takesWrites()).isTrue();
    }

    @Test
    void stallWithoutAFailoverCostsOneRoundTrip() {
        stall(master, 3000);
        assertThat(master.guards().judgeWrite()).isEqualTo(WriteVerdict.HOLD);

        world.runForMillis(10);

        assertThat(master.takesWrites()).isTrue();
    }

    @Test
    void stallWithAReplicaDownEndsWithFreshHellos() {
        second.kill();
        stall(master, 3000);

        hellosForMillis(1000, 0, master.address(), 0);

        assertThat(master.takesWrites()).isTrue();
    }

    @Test
    void nothingQueuedDuringAFreezeLetsAReplacedMasterWrite() {
        master.process().freeze();
        world.runForMillis(2500);
        first.replication().promote();
        world.runForMillis(500);

        master.process().thaw();
        hellos(0, master.address(), 0);
        world.runForMillis(2000);
        assertThat(master.takesWrites()).isFalse();
        hellos(1, first.address(), 1);
        world.runForMillis(50);

        assertThat(master.replication().master()).isEqualTo(first.address());
    }

    @Test
    void promotedReplicaIgnoresHellosThatStillNameItsPredecessor() {
        first.replication().promote();

        hellosForMillis(3000, 1, master.address(), 0);

        assertThat(first.takesWrites()).isTrue();
    }

    @Test
    void endOfAHandoverReleasesWrites() {
        master.guards().beginHandoverHold();
        assertThat(master.takesWrites()).isFalse();

        master.guards().endHandoverHold(false);
        assertThat(master.takesWrites()).isTrue();
    }

    private void writeEverywhere() {
        master.write("key", "a");
        world.awaitInSync(master, first, second);
    }

    private void stall(ModelServer server, long millis) {
        server.process().freeze();
        world.runForMillis(millis);
        server.process().thaw();
    }

    private void promote(ModelServer replica) {
        replica.replication().promote();
        second.follow(replica);
    }

    private void hellosForMillis(long millis, long currentEpoch, Address named, long configEpoch) {
        for (long passed = 0; passed < millis; passed += 500) {
            world.runForMillis(500);
            hellos(currentEpoch, named, configEpoch);
        }
    }

    private void hellos(long currentEpoch, Address named, long configEpoch) {
        for (ModelServer server : List.of(master, first, second)) {
            for (int sentinel = 0; sentinel < 3 && server.process().isAlive(); sentinel++) {
                hello(server, sentinel, currentEpoch, named, configEpoch);
            }
        }
    }

    private static void hello(ModelServer to, int sentinel, long currentEpoch, Address named, long configEpoch) {
        String message = "10.0.1.%d,26379,%s,%d,mymaster,%s,%d,%d"
                .formatted(sentinel, "f".repeat(40), currentEpoch, named.host(), named.port(), configEpoch);
        to.guards().onHello(message, to.address());
    }
}
