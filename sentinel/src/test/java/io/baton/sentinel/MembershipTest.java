package io.baton.sentinel;

import static io.baton.sentinel.Simulation.NAME;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.sentinel.config.GroupOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MembershipTest {
    @Test
    void failoverHappensThoughEveryoneWasDownWithTheMaster() {
        var world = Simulation.withSeed(1).start();
        world.nodes().forEach(SimulatedNode::kill);
        world.runFor(ofMinutes(10));
        world.sentinels.forEach(SimulatedNode::start);
        world.runFor(ofMinutes(1));

        world.server(1).start();

        assertThat(world.awaitReplacementOf(world.server(0))).isLessThan(2_000);
    }

    @Test
    void replicaThatCameBackEmptyIsNotPromoted() {
        var world = Simulation.withSeed(1).servers(2).start();
        world.server(0).kill();
        world.server(1).writes = 0;
        world.server(1).restart();

        world.runFor(ofSeconds(30));

        assertThat(world.events()).doesNotContain("+promoted-slave");
        assertThat(world.sentinel(0).diagnosis()).contains("it is empty, and the master had keys");
    }

    @Test
    void resetWhileTheMasterIsDeadStillEndsInAFailover() {
        var world = Simulation.withSeed(1).start();
        world.server(0).kill();

        world.sentinels.forEach(each -> each.sentinel.reset(NAME::equals));

        assertThat(world.awaitReplacementOf(world.server(0))).isLessThan(5_000);
    }

    @Test
    void resetDropsADeadReplicaOfALiveMaster() {
        var world = Simulation.withSeed(1).start();
        world.server(2).kill();
        world.runFor(ofSeconds(1));

        world.sentinel(0).sentinel.reset(NAME::equals);
        world.runFor(ofSeconds(5));

        assertThat(world.sentinel(0).disk.groups().get(0).replicas()).hasSize(1);
        assertThat(world.sentinel(0).masterField("num-other-sentinels")).isEqualTo("2");
    }

    @Test
    void strangerIsNeitherErasedNorGreetedNorPromoted() {
        var world = Simulation.withSeed(1).servers(2).start();
        SimulatedServer stranger = world.server(1);
        stranger.replaceWithMasterOf(500);
        stranger.hellos = 0;
        world.sentinel(0).restart();
        world.runFor(ofMinutes(5));

        world.server(0).kill();
        world.runFor(ofSeconds(30));

        assertThat(stranger.isMaster()).isTrue();
        assertThat(stranger.hellos).isZero();
        assertThat(world.events()).contains("+stranger").doesNotContain("+promoted-slave");
    }

    @Test
    void emptyReplacementIsAdopted() {
        var world = Simulation.withSeed(1).start();

        world.server(1).replaceWithMasterOf(0);
        world.awaitSettled(ofSeconds(10));

        assertThat(world.events()).contains("+convert-to-slave").doesNotContain("+stranger");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void oldMasterThatForgotItsHistoryIsKnownByNodeIdOrByItsAppendOnlyFile(boolean hasNodeId) {
        var world = Simulation.withSeed(1).start();
        SimulatedServer old = world.server(0);
        old.nodeId = hasNodeId ? "a" : "";
        old.appendOnly = !hasNodeId;
        world.runFor(ofSeconds(11));
        old.kill();
        world.awaitReplacementOf(old);

        old.replaceWithMasterOf(2);

        assertThat(world.awaitSettled(ofMinutes(1))).isLessThan(1_100);
    }

    @Test
    void forgettingTheDeadRestoresAMajority() {
        var world = Simulation.withSeed(1).sentinels(5).start();
        Sentinel first = world.sentinel(0).sentinel;
        assertThatThrownBy(() -> first.forget(NAME, world.sentinel(4).address()))
                .hasMessageContaining("still answers");
        world.sentinels.subList(2, 5).forEach(SimulatedNode::kill);
        world.server(0).kill();
        world.runFor(ofSeconds(20));
        assertThatThrownBy(() -> first.reports().checkQuorum(NAME)).hasMessageStartingWith("NOQUORUM 2 usable");

        world.electorate = 2;

        assertThat(first.forgetDead(NAME)).isEqualTo(3);
        assertThat(world.awaitReplacementOf(world.server(0))).isLessThan(4_000);
    }

    @Test
    void clonedSentinelIsReported() {
        var world = Simulation.withSeed(1).start();
        world.sentinel(1).kill();
        var clone = new SimulatedSentinel(world, "10.2.0.9", world.sentinel(0).disk);
        world.sentinels.add(clone);

        clone.start();
        world.runFor(ofSeconds(20));

        assertThat(world.sentinel(0).events()).containsOnlyOnce("+duplicate-myid");
        assertThat(clone.diagnosis()).contains("10.2.0.0:26379 has the same myid");
        assertThat(world.sentinel(2).events()).doesNotContain("+duplicate-myid", "+sentinel-address-switch");
    }

    @Test
    void wrongPasswordIsNamedAndANewOneTakesEffect() {
        var world = Simulation.withSeed(1).set(GroupOption.AUTH_PASS, "wrong").start();
        world.servers.forEach(server -> server.password = "right");
        world.runFor(ofSeconds(5));
        assertThat(world.sentinel(0).diagnosis()).contains("WRONGPASS", "auth-pass");

        world.sentinel(0).set(GroupOption.AUTH_PASS, "right");
        world.runFor(ofSeconds(2));

        assertThat(world.sentinel(0).masterField("flags")).isEqualTo("master");
        assertThat(world.sentinel(0).masterField("last-error")).isNull();
    }

    @Test
    void nameIsAwaitedAndThenFollowed() {
        var world = Simulation.withSeed(1).masterNamed("db.test").launch();
        world.runFor(ofSeconds(5));
        assertThat(world.sentinel(0).masterField("last-error")).isEqualTo("The name does not resolve");

        world.network.name("db.test", world.server(0).host);
        world.runFor(ofSeconds(5));
        assertThat(world.sentinel(0).masterField("num-slaves")).isEqualTo("2");

        world.network.name("db.test", "10.9.9.9");
        world.await(
                "the new address",
                ofSeconds(3),
                () -> world.sentinel(0).masterField("ip").equals("10.9.9.9"));
    }

    @Test
    void deadMasterWhoseNameIsGoneIsReplacedEvenAfterARestart() {
        var world = Simulation.withSeed(1).masterNamed("db.test");
        world.network.name("db.test", "10.1.0.0");
        world.start();

        world.server(0).kill();
        world.network.name("db.test", null);
        world.sentinel(0).restart();
        world.sentinel(1).restart();

        assertThat(world.awaitSettled(ofMinutes(1))).isLessThan(2_500);
    }
}
