package io.baton.sentinel;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.sentinel.failover.FailoverRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HandoverTest {
    private final Simulation world = Simulation.withSeed(5).start();
    private final SimulatedServer master = world.server(0);

    @Test
    void handoverKeepsEveryAcknowledgedWrite() {
        failOver(new FailoverRequest(false, world.server(2).address()));
        long acknowledged = master.writes;
        for (int i = 0; i < 3_000; i++) {
            acknowledged += master.write() ? 1 : 0;
            world.runFor(ofMillis(1));
        }

        assertThat(world.isSettled()).isTrue();
        assertThat(world.sentinel(1).master()).isSameAs(world.server(2));
        assertThat(world.server(2).writes).isEqualTo(acknowledged).isGreaterThan(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void bothFormsGiveUpAndLetTheMasterGoOnWhenNoReplicaCatchesUp(boolean isCoordinated) {
        leaveReplicasBehind();

        failOver(new FailoverRequest(isCoordinated, null));
        world.runFor(ofMillis(2_200));

        assertThat(world.events()).contains("-failover-abort-handover").doesNotContain("+promoted-slave");
        assertThat(master.write()).isTrue();
    }

    @Test
    void sentinelThatDiesLeavesNoMasterPaused() {
        leaveReplicasBehind();
        failOver(new FailoverRequest(false, null));
        world.await("the pause", ofSeconds(1), master::isPaused);

        world.sentinel(0).kill();

        assertThat(world.await("writes", ofSeconds(10), master::write)).isLessThan(2_100);
    }

    @Test
    void onlyThePlainFormDoesWithoutAMajority() {
        world.sentinel(1).kill();
        world.sentinel(2).kill();
        failOver(new FailoverRequest(true, null));
        world.runFor(ofSeconds(1));
        assertThat(world.events()).contains("-failover-abort-not-elected");

        world.rules.allowsForce = true;
        failOver(new FailoverRequest(false, null));

        assertThat(world.awaitReplacementOf(master)).isLessThan(200);
    }

    @Test
    void requestIsRefusedWithoutAFitReplicaOrDuringAnother() {
        assertThatThrownBy(() -> failOver(new FailoverRequest(false, master.address())))
                .hasMessageStartingWith("NOGOODSLAVE");
        failOver(new FailoverRequest(false, null));
        assertThatThrownBy(() -> failOver(new FailoverRequest(false, null))).hasMessageStartingWith("INPROG");
    }

    private void leaveReplicasBehind() {
        world.servers.forEach(server -> server.stuck = true);
        master.write();
    }

    private void failOver(FailoverRequest request) {
        world.sentinel(0).sentinel.failOver(Simulation.NAME, request);
    }
}
