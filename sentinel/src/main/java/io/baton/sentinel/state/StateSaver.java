package io.baton.sentinel.state;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.sentinel.time.ReviewTimer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Saves the state. One write runs at a time, covers all changes so far, and is retried until it succeeds. */
public final class StateSaver {
    private static final long RETRY_MILLIS = 1_000;
    private static final long MAX_ALLOWANCE_MILLIS = 2_000;

    private final StateStore store;
    private final Clock clock;
    private final Supplier<SentinelState> snapshot;
    private final Set<ReviewTimer> timersToWake = new LinkedHashSet<>();
    // Each belongs to a client that waits, which bounds them.
    private List<Consumer<@Nullable String>> waitingForNextWrite = new ArrayList<>();
    private Cancellable nextWrite = Cancellable.NOTHING;
    private long version;
    private long savedVersion;
    private long savedEpoch;
    private long writeMillis;
    private boolean busy;
    private boolean stopped;
    private @Nullable String failure;

    public StateSaver(StateStore store, Clock clock, Supplier<SentinelState> snapshot, long savedEpoch) {
        this.savedEpoch = savedEpoch;
        this.store = store;
        this.clock = clock;
        this.snapshot = snapshot;
    }

    /** Notes that the state has changed, and returns its version. */
    public long changed() {
        version++;
        writeAfter(0);
        return version;
    }

    /** Whether this version of the state is on disk. */
    public boolean hasSaved(long wanted) {
        return savedVersion >= wanted;
    }

    /** Has the timer run a review when the next write ends, well or badly. */
    public void reviewAfterWrite(ReviewTimer timer) {
        timersToWake.add(timer);
    }

    /** Calls back with null once the present state is on disk, or with why it is not. */
    public void whenSaved(Consumer<@Nullable String> done) {
        if (savedVersion == version) {
            done.accept(null);
        } else {
            waitingForNextWrite.add(done);
        }
    }

    /** How long the last write took, up to a limit. Elections allow for several such writes, here and on peers. */
    public long writeMillis() {
        return writeMillis;
    }

    /** The current epoch as it is on disk. */
    public long savedEpoch() {
        return savedEpoch;
    }

    /** Why the last write failed, or null if it did not. */
    public @Nullable String failure() {
        return failure;
    }

    public void stop() {
        stopped = true;
        nextWrite.cancel();
    }

    private void writeAfter(long delayMillis) {
        if (!busy && !stopped) {
            busy = true;
            nextWrite = clock.schedule(delayMillis, this::write);
        }
    }

    private void write() {
        long writing = version;
        long began = clock.monotonicMillis();
        SentinelState state = snapshot.get();
        List<Consumer<@Nullable String>> covered = waitingForNextWrite;
        waitingForNextWrite = new ArrayList<>();
        store.save(state, outcome -> {
            busy = false;
            failure = outcome;
            writeMillis = Math.min(MAX_ALLOWANCE_MILLIS, clock.monotonicMillis() - began);
            if (outcome == null) {
                savedVersion = writing;
                savedEpoch = state.currentEpoch();
            }
            if (savedVersion == version) {
                covered.addAll(waitingForNextWrite);
                waitingForNextWrite.clear();
            } else {
                writeAfter(outcome == null ? 0 : RETRY_MILLIS);
            }
            covered.forEach(done -> done.accept(outcome));
            List<ReviewTimer> timers = List.copyOf(timersToWake);
            timersToWake.clear();
            timers.forEach(ReviewTimer::reviewNow);
        });
    }
}
