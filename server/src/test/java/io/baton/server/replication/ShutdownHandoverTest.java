package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedLink;
import io.baton.protocol.peer.HandoverSignals;
import io.baton.protocol.peer.Hello;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A master that exits with {@code SHUTDOWN FAILOVER}. Times are simulated. */
class ShutdownHandoverTest {
    private static final String NAME = SimulatedGroup.NAME;

    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedGroup group;
    private SimulatedNode master;
    private SimulatedNode preferred;
    private SimulatedNode other;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void sentinelsLeadWithoutBeingDialedAndNobodyNeedsAFullSync(boolean isDurable) {
        start(isDurable ? nodes.group().durable() : nodes.group());
        master.must("SET", "last", "write");

        assertThat(millisToExit("FAILOVER")).isLessThan(500);

        assertHeirIs(preferred);
        assertThat(master.log()).contains("A new master has taken over").doesNotContain("was asked to fail over");
        other.awaitCopyOf(preferred);
        assertThat(preferred.infoNumber("sync_full")).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void preferredReplicaThatLagsIsPassedOver(boolean isDurable) {
        start(isDurable ? nodes.group().durable() : nodes.group());
        stallStreamTo(preferred);
        master.must("SET", "last", "write");

        assertThat(millisToExit("FAILOVER")).isLessThan(2_000);

        assertHeirIs(other);
    }

    @Test
    void sentinelFailoverPassesOverAPreferredReplicaThatLags() {
        start(nodes.group());
        stallStreamTo(preferred);
        master.must("SET", "last", "write");

        group.sentinels().get(0).must("SENTINEL", "FAILOVER", NAME);

        assertHeirIs(other);
    }

    @Test
    void sentinelFailoverGivesUpWhenOnlyAReplicaWithPriorityZeroHasEverything() {
        start(nodes.group());
        other.must("CONFIG", "SET", "replica-priority", "0");
        stallStreamTo(preferred);
        master.must("SET", "last", "write");

        group.sentinels().get(0).must("SENTINEL", "FAILOVER", NAME);

        nodes.awaitLog("-failover-abort-handover");
        assertHeirIs(master);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void nobodyIsPromotedWhileOnlyAReplicaWithPriorityZeroHasEverything(int sentinels) {
        start(nodes.group().sentinels(sentinels));
        other.must("CONFIG", "SET", "replica-priority", "0");
        stallStreamTo(preferred);
        master.must("SET", "last", "write");

        assertThat(millisToExit("FAILOVER")).isBetween(6_000L, 7_500L);

        assertThat(List.of(preferred.info("role"), other.info("role"))).containsOnly("slave");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void masterExitsAtOnceWhenEveryReplicaHasPriorityZero(int sentinels) {
        start(nodes.group().sentinels(sentinels));
        List.of(preferred, other).forEach(replica -> replica.must("CONFIG", "SET", "replica-priority", "0"));

        assertThat(millisToExit("FAILOVER")).isLessThan(500);

        assertThat(List.of(preferred.info("role"), other.info("role"))).containsOnly("slave");
    }

    @Test
    void replicaThatLagsIsWaitedForIfItIsTheOnlyOne() {
        start(nodes.group());
        other.kill();
        preferred.freeze();
        master.must("SET", "last", "write");
        nodes.network().after(3_000, preferred::thaw);

        master.shutDown("FAILOVER");

        assertThat(master.log()).contains("A new master has taken over");
        assertHeirIs(preferred);
    }

    @ParameterizedTest
    @CsvSource({"crash-after-election, 3", "crash-after-promotion, 3", "crash-after-promotion, 2"})
    void anotherSentinelTakesOverWhenTheLeaderDies(String crash, int servers) {
        start(nodes.group().servers(servers));
        firstInLine().must("SENTINEL", "SIMULATE-FAILURE", crash);
        master.must("SET", "last", "write");

        assertThat(millisToExit("FAILOVER")).isLessThan(1_500);

        assertThat(group.sentinels()).filteredOn(SimulatedNode::isAlive).hasSize(2);
        assertThat(master.log()).contains("A new master has taken over");
        assertHeirIs(preferred);
    }

    @ParameterizedTest
    @ValueSource(strings = {"+elected-leader", "+selected-slave", "+failover-state-send-slaveof-noone"})
    void anotherReplicaIsTakenWhenTheChosenOneDies(String event) {
        start(nodes.group());
        master.must("SET", "last", "write");
        onceLogged(event, preferred::kill);

        assertThat(millisToExit("FAILOVER")).isLessThan(2_000);

        assertHeirIs(other);
    }

    @ParameterizedTest
    @ValueSource(strings = {"+try-failover", "+selected-slave", "+failover-state-wait-promotion"})
    void anotherSentinelTakesOverWhenTheLeaderFallsSilent(String event) {
        start(nodes.group());
        master.must("SET", "last", "write");
        SimulatedNode leader = firstInLine();
        onceLogged(event, leader::freeze);

        assertThat(millisToExit("FAILOVER")).isLessThan(4_000);

        leader.thaw();
        assertThat(master.log()).contains("A new master has taken over");
        assertHeirIs(preferred);
    }

    @Test
    void anotherReplicaIsTakenWhenTheChosenOneFallsSilent() {
        start(nodes.group());
        master.must("SET", "last", "write");
        onceLogged("+failover-state-send-slaveof-noone", preferred::freeze);

        master.shutDown("FAILOVER");

        assertThat(master.log()).contains("A new master has taken over");
        assertHeirIs(other);
        preferred.thaw();
        preferred.awaitCopyOf(other);
    }

    @Test
    void masterThatRestartedEmptyErasesNothingOnItsWayOut() {
        start(nodes.group());
        master.must("SET", "last", "write");
        List.of(preferred, other).forEach(replica -> replica.awaitSyncWith(master));
        master.kill();
        master.start();

        master.shutDown("FAILOVER");

        assertHeirIs(preferred);
    }

    @Test
    void masterExitsAtOnceWhenItsReplicasStopToo() {
        start(nodes.group());
        List.of(preferred, other).forEach(SimulatedNode::freeze);
        master.must("SET", "last", "write");
        nodes.network().after(200, () -> List.of(preferred, other).forEach(SimulatedNode::kill));

        assertThat(millisToExit("FAILOVER", "SAVE")).isLessThan(1_000);

        assertThat(master.start().must("GET", "last").text()).isEqualTo("write");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void masterSwapsRolesWithTheBestReplicaWhenNoSentinelWatches(boolean isDurable) {
        start((isDurable ? nodes.group().durable() : nodes.group()).sentinels(0));
        other.must("CONFIG", "SET", "replica-priority", "5");
        master.must("SET", "last", "write");

        assertThat(millisToExit("FAILOVER")).isLessThan(500);

        assertHeirIs(other);
        preferred.awaitCopyOf(other);
    }

    @Test
    void masterSwapsRolesWhenAllSentinelsAreDead() {
        start(nodes.group());
        master.must("SET", "last", "write");
        group.sentinels().forEach(SimulatedNode::kill);

        master.shutDown("FAILOVER");

        assertHeirIs(preferred);
    }

    @Test
    void swapTriesAnotherReplicaWhenTheFirstDies() {
        start(nodes.group().sentinels(0));
        master.must("SET", "last", "write");
        onceLogged("is synced, failing over", preferred::kill);

        master.shutDown("FAILOVER");

        assertHeirIs(other);
    }

    @Test
    void swapNeedsNoRightsBeyondThoseOfAReplica() {
        start(nodes.group()
                .sentinels(0)
                .serverConfig(
                        "user replica on >secret +psync +replconf +ping", "masteruser replica", "masterauth secret"));
        preferred.must("CONFIG", "SET", "replica-priority", "0");
        master.must("SET", "last", "write");

        assertThat(millisToExit("FAILOVER")).isLessThan(500);

        assertHeirIs(other);
    }

    @Test
    void sentinelsThatMayNotSubscribeAreDialed() {
        start(nodes.group());
        restrictSentinels("-subscribe");
        stallStreamTo(preferred);
        master.must("SET", "last", "write");

        master.shutDown("FAILOVER");

        assertThat(master.log()).contains("was asked to fail over", "A new master has taken over");
        assertHeirIs(other);
    }

    @Test
    void sentinelsFollowASwapWhenTheyCanNeitherHearNorBeDialed() {
        start(nodes.group());
        restrictSentinels("-subscribe");
        group.sentinels().forEach(sentinel -> sentinel.must("ACL", "SETUSER", "default", "-sentinel|failover"));
        master.must("SET", "last", "write");

        master.shutDown("FAILOVER");

        assertThat(master.log()).contains("NOPERM", "FAILOVER requested to");
        assertThat(nodes.log()).contains("+promoted-slave").doesNotContain("+odown");
        assertHeirIs(preferred);
    }

    @Test
    void sentinelsNeedNoRightToPauseAMasterThatIsLeaving() {
        start(nodes.group());
        restrictSentinels("-client|pause");
        master.must("SET", "last", "write");

        assertThat(millisToExit("FAILOVER")).isLessThan(500);

        assertHeirIs(preferred);
    }

    @Test
    void clientCannotForgeTheRequest() {
        start(nodes.group());

        master.must("PUBLISH", Hello.CHANNEL, HandoverSignals.REQUEST);
        nodes.advance(Duration.ofSeconds(5));

        assertThat(nodes.log()).doesNotContain("+try-failover");
    }

    @Test
    void abortedShutdownIsFollowedByNoFailover() {
        start(nodes.group());
        List.of(preferred, other).forEach(this::stallStreamTo);
        master.must("SET", "last", "write");
        master.connect().send(List.of("SHUTDOWN", "FAILOVER"));
        nodes.awaitLog("+selected-slave");

        master.must("SHUTDOWN", "ABORT");
        master.must("CLIENT", "KILL", "TYPE", "replica");
        master.must("SET", "later", "write");
        nodes.advance(Duration.ofSeconds(10));

        assertThat(nodes.log()).doesNotContain("+promoted-slave");
        assertHeirIs(master);
    }

    @Test
    void secondRequestDoesNotRestartTheHandover() {
        start(nodes.group());
        List.of(preferred, other).forEach(this::stallStreamTo);
        master.must("SET", "last", "write");
        master.connect().send(List.of("SHUTDOWN", "FAILOVER"));
        nodes.advance(Duration.ofSeconds(5));

        assertThat(millisToExit("FAILOVER")).isLessThan(2_500);
    }

    @ParameterizedTest
    @ValueSource(strings = {"SAVE", "FAILOVER"})
    void killDuringTheWaitFindsEveryWriteSaved(String flag) {
        start(nodes.group().sentinels(0).serverConfig("save 3600 1"));
        List.of(preferred, other).forEach(SimulatedNode::freeze);
        master.must("SET", "last", "write");
        master.connect().send(List.of("SHUTDOWN", flag));
        nodes.advance(Duration.ofSeconds(3));

        assertThat(master.isAlive()).isTrue();
        master.kill();

        assertThat(master.start().must("GET", "last").text()).isEqualTo("write");
    }

    @Test
    void shutdownWithNosaveSavesNothingWhileItWaits() {
        start(nodes.group().sentinels(0).serverConfig("save 3600 1"));
        preferred.freeze();
        master.must("SET", "last", "write");

        master.shutDown("NOSAVE");

        assertThat(master.start().must("DBSIZE").text()).isEqualTo("0");
    }

    private void start(SimulatedGroup.Builder builder) {
        group = builder.start();
        master = group.servers().get(0);
        preferred = group.servers().get(1);
        other = group.servers().get(group.servers().size() - 1);
        preferred.must("CONFIG", "SET", "replica-priority", "10");
        // By then the master has had a hello from every sentinel.
        nodes.advance(Duration.ofSeconds(3));
    }

    /** The replica still answers everyone, but gets no more writes. */
    private void stallStreamTo(SimulatedNode replica) {
        replica.links().stream()
                .filter(link -> link.remoteAddress().equals(master.address()))
                .forEach(SimulatedLink::pauseReading);
    }

    private void restrictSentinels(String rule) {
        master.must("ACL", "SETUSER", "default", rule);
        master.must("CLIENT", "KILL", "TYPE", "pubsub");
        nodes.advance(Duration.ofSeconds(1));
    }

    private SimulatedNode firstInLine() {
        return group.sentinels().stream()
                .min(Comparator.comparing(
                        sentinel -> sentinel.must("SENTINEL", "MYID").text()))
                .orElseThrow();
    }

    private void onceLogged(String phrase, Runnable fault) {
        var hasStruck = new AtomicBoolean();
        nodes.network().always(() -> {
            if (!hasStruck.get() && nodes.log().contains(phrase)) {
                hasStruck.set(true);
                fault.run();
            }
        });
    }

    private long millisToExit(String... flags) {
        long beganMillis = nodes.network().nowMillis();
        master.shutDown(flags);
        return nodes.network().nowMillis() - beganMillis;
    }

    private void assertHeirIs(SimulatedNode heir) {
        group.sentinels().stream()
                .filter(SimulatedNode::isAlive)
                .forEach(sentinel -> nodes.eventually(() -> assertThat(
                                sentinel.must("SENTINEL", "MASTER", NAME).fields())
                        .containsEntry("ip", heir.host())));
        assertThat(heir.info("role")).isEqualTo("master");
        assertThat(heir.must("GET", "last").text()).isEqualTo("write");
        heir.must("SET", "next", "write");
    }
}
