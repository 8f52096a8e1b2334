package io.baton.server.data;

import io.baton.server.command.Call;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ValueType;

/** Takes from the first of several keys that has something, or waits until one has. */
final class BlockingPop {
    private final KeyWaiters waiters;
    private final Class<? extends ValueType> type;

    BlockingPop(KeyWaiters waiters, Class<? extends ValueType> type) {
        this.waiters = waiters;
        this.type = type;
    }

    /** Returns whether one of the keys served the call. */
    static boolean tryEach(Call call, Span keys, KeyWaiters.Attempt attempt) {
        for (int i = (int) keys.first(); i <= keys.last(); i++) {
            if (attempt.tryKey(call, call.argument(i))) {
                return true;
            }
        }
        return false;
    }

    void serveOrWait(Call call, Span keys, long timeoutMillis, KeyWaiters.Attempt attempt) {
        if (tryEach(call, keys, attempt)) {
            return;
        }
        if (!call.mayBlock()) {
            call.reply().nilArray();
            return;
        }
        // A key of another type is an error at first, but no reason to stop waiting.
        waiters.block(call, (int) keys.first(), (int) keys.count(), timeoutMillis, (resumed, key) -> {
            Entry entry = resumed.database().inspect(key);
            return entry != null && type.isInstance(entry.type()) && attempt.tryKey(resumed, key);
        });
    }
}
