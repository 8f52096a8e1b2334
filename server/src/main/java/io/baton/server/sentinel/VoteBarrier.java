package io.baton.server.sentinel;

import io.baton.sentinel.Sentinel;
import io.baton.server.client.Client;
import io.baton.server.client.Outbox;
import io.baton.server.client.ReplyBarrier;
import java.util.ArrayDeque;

/**
 * Keeps replies back while a vote that one of them holds is on its way to the disk. Blocking the asker instead would
 * cost a write per vote, since one connection carries its requests for all groups.
 */
final class VoteBarrier implements ReplyBarrier {
    private static final class Hold {
        long firstRound;
    }

    private final Sentinel sentinel;
    private final Outbox outbox;
    private final ArrayDeque<Hold> holds = new ArrayDeque<>();
    private long lastRound;

    VoteBarrier(Sentinel sentinel, Outbox outbox) {
        this.sentinel = sentinel;
        this.outbox = outbox;
    }

    /** If the vote cannot be saved, the asker is disconnected without it. */
    void holdUntilSaved(Client asker) {
        var hold = new Hold();
        hold.firstRound = lastRound + 1;
        holds.add(hold);
        sentinel.whenSaved(failure -> {
            if (failure != null) {
                asker.close();
            }
            holds.remove(hold);
            outbox.scheduleFlush();
        });
    }

    @Override
    public void flush(long round) {
        lastRound = round;
    }

    @Override
    public long passedRound() {
        return holds.isEmpty() ? Long.MAX_VALUE : holds.element().firstRound - 1;
    }
}
