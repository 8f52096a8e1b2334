package io.baton.server.client;

import io.baton.platform.Clock;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.GrowthLimit;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends all clients' replies once per batch of input, after the barriers have had their turn. */
public final class Outbox {
    public static final long DEFAULT_PEAK_MILLIS = 5000;

    private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);

    private final ChunkPool pool;
    private final RespWriter discarding;
    private final List<Runnable> firstTasks = new ArrayList<>();
    private final List<ReplyBarrier> barriers = new ArrayList<>();
    private final ArrayDeque<ClientOutput> written = new ArrayDeque<>();
    private final ArrayDeque<ClientOutput> holding = new ArrayDeque<>();
    private final Runnable flushTask = this::flush;
    private final Clock clock;
    private final Executor loop;
    private final Setting<OutputLimits> limits;
    private final Clients.Counts counts;
    private long round;
    private boolean flushScheduled;
    private boolean bypassing;
    private long peakMillis = DEFAULT_PEAK_MILLIS;

    Outbox(Clock clock, Executor loop, Config config, Clients.Counts counts, ChunkPool pool) {
        this.pool = pool;
        var discarded = new ByteQueue(pool, GrowthLimit.NONE);
        discarded.drop();
        discarding = new RespWriter(discarded);
        this.clock = clock;
        this.loop = loop;
        this.limits = config.setting(ClientOptions.OUTPUT_LIMITS);
        this.counts = counts;
    }

    public void add(ReplyBarrier barrier) {
        barriers.add(barrier);
    }

    /** The task runs ahead of the barriers, so it may give them something to send. */
    public void beforeEachFlush(Runnable task) {
        firstTasks.add(task);
    }

    /** Makes sure that a flush follows the current batch, even if no reply is due. */
    public void scheduleFlush() {
        if (!flushScheduled) {
            flushScheduled = true;
            loop.execute(flushTask);
        }
    }

    /** Sends now. Not for use within a command, whose reply may be unfinished. */
    public void flush() {
        flushScheduled = false;
        round += bypassing ? 0 : 1;
        for (int i = 0; i < firstTasks.size() && !bypassing; i++) {
            firstTasks.get(i).run();
        }
        for (int i = 0; i < barriers.size() && !bypassing; i++) {
            barriers.get(i).flush(round);
        }
        long passedRound = bypassing ? round : passedRound();
        for (int left = written.size(); left > 0; left--) {
            ClientOutput output = written.remove();
            try {
                if (output.flush(round, passedRound)) {
                    holding.add(output);
                }
            } catch (OutOfMemoryError exhausted) {
                LOG.warn("Closing a client: no memory is left for its replies");
                output.abort();
            }
        }
        release();
    }

    /**
     * While a command is suspended, the barriers cannot pass, and the other commands see no data. So their replies go
     * at once, unless they follow one that is held.
     */
    public void bypassBarriers(boolean on) {
        flush();
        bypassing = on;
        scheduleFlush();
    }

    /** Sends the held replies that the barriers now allow. */
    public void release() {
        long passedRound = holding.isEmpty() ? 0 : passedRound();
        for (int left = holding.size(); left > 0; left--) {
            ClientOutput output = holding.remove();
            if (output.release(passedRound)) {
                holding.add(output);
            }
        }
    }

    /** Disconnects every client with a reply that has not left, for when what it might promise has failed. */
    public void disconnectWaiting() {
        List.copyOf(holding).forEach(ClientOutput::abort);
        List.copyOf(written).forEach(ClientOutput::abort);
    }

    public ChunkPool pool() {
        return pool;
    }

    /** Sets for how long a client's largest use of reply buffers is remembered. */
    public void keepPeaksFor(long millis) {
        peakMillis = millis;
    }

    long peakMillis() {
        return peakMillis;
    }

    void schedule(ClientOutput output) {
        written.add(output);
        scheduleFlush();
    }

    /** A writer for replies that nobody will read. */
    RespWriter nowhere(boolean resp3) {

        discarding.useResp3(resp3);
        return discarding;
    }

    void countSent(long bytes) {
        counts.outputBytes += bytes;
        counts.writes++;
    }

    long round() {
        return round;
    }

    OutputLimits limits() {
        return limits.get();
    }

    Clock clock() {
        return clock;
    }

    private long passedRound() {
        long passed = Long.MAX_VALUE;
        for (int i = 0; i < barriers.size(); i++) {
            passed = Math.min(passed, barriers.get(i).passedRound());
        }
        return passed;
    }
}
