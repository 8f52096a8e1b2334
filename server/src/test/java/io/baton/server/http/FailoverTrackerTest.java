package io.baton.server.http;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.sentinel.GroupView.Master;
import io.baton.sentinel.GroupView.State;
import io.baton.sentinel.event.Event;
import io.baton.server.http.FailoverTiming.Outcome;
import io.baton.server.http.FailoverTiming.Step;
import org.junit.jupiter.api.Test;

class FailoverTrackerTest implements Clock {
    private static final Master OLD = new Master(new Address("old", 1), State.UP, 0, null, null);
    private static final Master DEAD = new Master(OLD.address(), State.DOWN, 2000, null, null);
    private static final Master NEW = new Master(new Address("new", 1), State.UP, 0, null, null);

    private long nowMillis = 100_000;
    private Master master = OLD;
    private final FailoverTracker failovers = new FailoverTracker(this, () -> master);

    @Test
    void leaderTimesEachStepFromTheMastersSilence() {
        master = DEAD;
        after(0, "+sdown");
        after(10, "+odown");
        after(1, "+try-failover");
        after(300, "-failover-abort-not-elected");
        assertThat(latest().outcome()).isEqualTo(Outcome.RUNNING);
        after(40, "+try-failover");
        after(9, "+elected-leader");
        after(3, "+selected-slave");
        after(1, "+failover-state-send-slaveof-noone");
        master = NEW;
        after(20, "+promoted-slave");
        after(1000, "+switch-master");
        after(500, "+failover-end");
        after(9000, "+slave");

        assertThat(latest().stepMillis())
                .containsExactly(
                        entry(Step.DETECT, 2000L),
                        entry(Step.AGREE, 10L),
                        entry(Step.ELECT, 350L),
                        entry(Step.CHOOSE, 4L),
                        entry(Step.PROMOTE, 20L),
                        entry(Step.REPOINT, 1500L));
        assertThat(latest().millis()).isEqualTo(3884);
        assertThat(latest().to()).isEqualTo(NEW.address());
        assertThat(latest().lastAbort()).isNull();
        assertThat(failovers.count()).isEqualTo(1);
    }

    @Test
    void observerTimesAHandoverFromItsVoteAndKeepsItThroughAFalseAlarm() {
        after(0, "+vote-for-leader");
        after(70, "+config-update-from");
        master = NEW;
        after(0, "+switch-master");

        master = DEAD;
        after(5000, "+sdown");
        assertThat(latest().outcome()).isEqualTo(Outcome.RUNNING);
        after(10, "-sdown");

        assertThat(latest().isHandover()).isTrue();
        assertThat(latest().outcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(latest().stepMillis()).containsExactly(entry(Step.FOLLOW, 70L));
    }

    @Test
    void durableHandoverTellsCatchingUpFromFencing() {
        after(0, "+try-failover");
        after(5, "+elected-leader");
        after(2, "+selected-slave");
        after(30, "+failover-state-fence");
        after(7, "+failover-state-send-slaveof-noone");

        assertThat(latest().stepMillis())
                .containsExactly(
                        entry(Step.ELECT, 5L),
                        entry(Step.CHOOSE, 2L),
                        entry(Step.CATCH_UP, 30L),
                        entry(Step.FENCE, 7L));
    }

    @Test
    void handoverThatIsGivenUpEndsAndDoesNotCount() {
        after(0, "+try-failover");
        after(2000, "-failover-abort-handover");
        after(9000, "+slave");

        assertThat(latest().outcome()).isEqualTo(Outcome.ABORTED);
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

    private void after(long millis, String channel) {
        nowMillis += millis;
        failovers.onEvent(new Event(channel, "master group host 1", true, "group"));
    }

    private FailoverTiming latest() {
        return requireNonNull(failovers.latest());
    }
}
