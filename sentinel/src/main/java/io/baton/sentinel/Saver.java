package io.baton.sentinel;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Brings the state to the store: one write at a time, each covering all changes so far, retried until it succeeds. */
final class Saver {
    private static final long RETRY_MILLIS = 1_000;
    private static final long MAX_ALLOWANCE_MILLIS = 2_000;

    private final SentinelEnvironment.Store store;
    private final Clock clock;
    private final Supplier<SentinelState> snapshot;
    private final Set<Alarm> waitingForSuccess = new LinkedHashSet<>();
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

    Saver(SentinelEnvironment.Store store, Clock clock, Supplier<SentinelState> snapshot) {
        this.store = store;
        this.clock = clock;
        this.snapshot = snapshot;
    }

    /** Notes that the state has changed, and returns its version. */
    long changed() {
        version++;
        writeAfter(0);
        return version;
    }

    /** Whether this version is on disk. If not, the alarm rings when it is. */
    boolean hasSaved(long wanted, Alarm alarm) {
        if (savedVersion < wanted) {
            waitingForSuccess.add(alarm);
        }
        return savedVersion >= wanted;
    }

    /** Calls back with null once the present state is on disk, or with why it is not. */
    void whenSaved(Consumer<@Nullable String> done) {
        if (savedVersion == version) {
            done.accept(null);
        } else {
            waitingForNextWrite.add(done);
        }
    }

    /** How long the last write took, within reason. An election takes several, here and on peers that are probably alike. */
    long writeMillis() {
        return writeMillis;
    }

    /** The current epoch as it is on disk. */
    long savedEpoch() {
        return savedEpoch;
    }

    /** Why the last write failed, or null if it did not. */
    @Nullable
    String failure() {
        return failure;
    }

    void stop() {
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
            List<Alarm> alarms = List.copyOf(waitingForSuccess);
            waitingForSuccess.clear();
            alarms.forEach(Alarm::ring);
        });
    }
}
