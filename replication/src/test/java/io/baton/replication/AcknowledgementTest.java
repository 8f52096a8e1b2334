package io.baton.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.replication.model.ModelServer;
import io.baton.replication.model.World;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AcknowledgementTest {
    private final World world = new World(2);
    private final ModelServer master = world.master();
    private final ModelServer near = world.replicaOf(master);
    private final ModelServer far = world.replicaOf(master);
    private final Replication replication = master.replication();

    @AfterEach
    void closeWorld() {
        world.close();
    }

    @Test
    void waitEndsWithinARoundTripOfTheLastReplicaGettingTheWrite() {
        world.cut(master, far);
        master.write("key", "a");
        long offset = replication.offset();
        List<String> woken = new ArrayList<>();
        replication.await(() -> replication.countAcknowledged(offset, false) >= 1, () -> woken.add("one"));
        replication.await(() -> replication.countAcknowledged(offset, false) >= 2, () -> woken.add("two"));

        world.runForMillis(5);
        assertThat(woken).containsExactly("one");
        world.network().heal();
        world.runForMillis(5);

        assertThat(woken).containsExactly("one", "two");
    }

    @Test
    void onlyAReplicaThatHasFsyncedCountsAsOnDisk() {
        master.write("key", "a");
        world.awaitInSync(master, near, far);
        assertThat(replication.countAcknowledged(replication.offset(), true)).isZero();

        near.data().fsyncedOffset = replication.offset();
        world.runForMillis(200);

        assertThat(replication.countAcknowledged(replication.offset(), true)).isEqualTo(1);
    }

    @Test
    void laggingReplicaStopsCountingTowardTheMinimum() {
        master.settings.minReplicasToWrite = 2;
        assertThat(replication.hasEnoughReplicas()).isTrue();

        world.cut(master, far);
        world.runForMillis(12_000);

        assertThat(replication.hasEnoughReplicas()).isFalse();
        assertThat(master.info("min_slaves_good_slaves")).isEqualTo("1");
    }

    @Test
    void failoverWaitsForItsTargetAndLosesNothing() {
        world.cut(master, far);
        master.write("key", "a");

        replication.failOver(far.address(), 0, false);
        world.runForMillis(5000);
        assertThat(master.info("master_failover_state")).isEqualTo("waiting-for-sync");
        assertThat(master.takesWrites()).isFalse();
        world.network().heal();
        world.runUntil("the target is master", far.replication()::isMaster);
        world.awaitInSync(far, master, near);

        assertThat(far.values()).containsKey("0/key");
        assertThat(far.replication().counters().fullSyncs()).isZero();
    }

    @Test
    void failoverThatTimesOutLeavesTheMasterWritable() {
        world.cut(master, far);
        master.write("key", "a");

        replication.failOver(far.address(), 500, false);
        world.runForMillis(600);

        assertThat(master.takesWrites()).isTrue();
    }

    @Test
    void forcedFailoverToADeadTargetCanBeAborted() {
        world.cut(master, far);
        master.write("key", "a");
        replication.failOver(far.address(), 500, true);
        world.runForMillis(600);
        assertThat(master.info("master_failover_state")).isEqualTo("failover-in-progress");
        assertThatThrownBy(replication::promote).hasMessage("ERR REPLICAOF not allowed while failing over.");

        replication.abortFailover();
        master.write("key", "b");
        world.awaitInSync(master, near);

        assertThat(near.values()).containsEntry("0/key", "ab");
    }

    @Test
    void masterStaysMasterIfTheTargetRefuses() {
        far.password = "unknown to the master";

        replication.failOver(far.address(), 0, false);
        world.runUntil("the failover ends", () -> !replication.isFailingOver());

        assertThat(master.takesWrites()).isTrue();
        assertThat(far.replication().isMaster()).isFalse();
    }
}
