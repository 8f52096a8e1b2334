package io.baton.server.http;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.event.EventSubject;
import io.baton.sentinel.report.GroupView.MasterView;
import io.baton.sentinel.report.GroupView.NodeState;
import io.baton.server.http.FailoverTiming.FailoverOutcome;
import io.baton.server.http.FailoverTiming.TimedStep;
import org.junit.jupiter.api.Test;

class FailoverTrackerTest implements Clock {
    private static final MasterView OLD = new MasterView(new Address("old", 1), NodeState.UP, 0, null, null);
    private static final MasterView DEAD = new MasterView(OLD.address(), NodeState.DOWN, 2000, null, null);
    private static final MasterView NEW = new MasterView(new Address("new", 1), NodeState.UP, 0, null, null);

    private long nowMillis = 100_000;
    private MasterView master = OLD;
    private final FailoverTracker failovers = new FailoverTracker(this, () -> master);

    @Test
    void leaderTimesEachStepFromTheMastersSilence() {
        master = DEAD;
        after(0, EventKind.SDOWN_ENTERED);
        after(10, EventKind.ODOWN_ENTERED);
        after(1, EventKind.FAILOVER_TRIED);
        after(300, EventKind.ABORTED_NOT_ELECTED);
        assertThat(latest().outcome()).isEqualTo(FailoverOutcome.RUNNING);
        after(40, EventKind.FAILOVER_TRIED);
        after(9, EventKind.ELECTED);
        after(3, EventKind.REPLICA_SELECTED);
        after(1, EventKind.SENDING_PROMOTION);
        master = NEW;
        after(20, EventKind.REPLICA_PROMOTED);
        after(1000, EventKind.MASTER_SWITCHED);
        after(500, EventKind.FAILOVER_ENDED);
        after(9000, EventKind.REPLICA_FOUND);

        assertThat(latest().stepMillis())
                .containsExactly(
                        entry(TimedStep.DETECT, 2000L),
                        entry(TimedStep.AGREE, 10L),
                        entry(TimedStep.ELECT, 350L),
                        entry(TimedStep.CHOOSE, 4L),
                        entry(TimedStep.PROMOTE, 20L),
                        entry(TimedStep.REPOINT, 1500L));
        assertThat(latest().millis()).isEqualTo(3884);
        assertThat(latest().to()).isEqualTo(NEW.address());
        assertThat(latest().lastAbort()).isNull();
        assertThat(failovers.count()).isEqualTo(1);
    }

    @Test
    void observerTimesAHandoverFromItsVoteAndKeepsItThroughAFalseAlarm() {
        after(0, EventKind.VOTED);
        after(70, EventKind.CONFIG_ADOPTED);
        master = NEW;
        after(0, EventKind.MASTER_SWITCHED);

        master = DEAD;
        after(5000, EventKind.SDOWN_ENTERED);
        assertThat(latest().outcome()).isEqualTo(FailoverOutcome.RUNNING);
        after(10, EventKind.SDOWN_EXITED);

        assertThat(latest().isHandover()).isTrue();
        assertThat(latest().outcome()).isEqualTo(FailoverOutcome.COMPLETED);
        assertThat(latest().stepMillis()).containsExactly(entry(TimedStep.FOLLOW, 70L));
    }

    @Test
    void durableHandoverTellsCatchingUpFromFencing() {
        after(0, EventKind.FAILOVER_TRIED);
        after(5, EventKind.ELECTED);
        after(2, EventKind.REPLICA_SELECTED);
        after(30, EventKind.FENCING);
        after(7, EventKind.SENDING_PROMOTION);

        assertThat(latest().stepMillis())
                .containsExactly(
                        entry(TimedStep.ELECT, 5L),
                        entry(TimedStep.CHOOSE, 2L),
                        entry(TimedStep.CATCH_UP, 30L),
                        entry(TimedStep.FENCE, 7L));
    }

    @Test
    void handoverThatIsGivenUpEndsAndDoesNotCount() {
        after(0, EventKind.FAILOVER_TRIED);
        after(2000, EventKind.ABORTED_HANDOVER);
        after(9000, EventKind.REPLICA_FOUND);

        assertThat(latest().outcome()).isEqualTo(FailoverOutcome.ABORTED);
        assertThat(latest().millis()).isEqualTo(2000);
        assertThat(failovers.count()).isZero();
        assertThat(failovers.lastCompletedMillis()).isEmpty();
    }

    @Override
    public long monotonicMillis() {
        return nowMillis;
    }

    @Override
    public long nanoTime() {
        return monotonicMillis() * 1_000_000;
    }

    @Override
    public long wallMillis() {
        return nowMillis;
    }

    @Override
    public Cancellable schedule(long delayMillis, Runnable task) {
        throw new UnsupportedOperationException();
    }

    private void after(long millis, EventKind kind) {
        nowMillis += millis;
        failovers.onEvent(new Event(kind, "group", new EventSubject.MasterNode("group", master.address()), null));
    }

    private FailoverTiming latest() {
        return requireNonNull(failovers.latest());
    }
}
