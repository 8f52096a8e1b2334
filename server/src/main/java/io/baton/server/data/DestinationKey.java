package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Effect;
import io.baton.server.command.EventClass;
import io.baton.store.keyspace.Entry;
import io.baton.store.value.CollectionValue;

/** The key in which a command stores its result, whatever it held before. */
record DestinationKey(Bytes key, EventClass eventClass, String event) {
    /** Keeps each effect far below the limits on a request. */
    static final int ELEMENTS_PER_EFFECT = 512;

    void store(Call call, CollectionValue draft) {
        store(call, draft.entry(), draft.size());
    }

    /** Installs the draft, or deletes the key if the result is empty, and replies with the size. */
    void store(Call call, Entry draft, long size) {
        call.keyspace().countLookups(false);
        if (size > 0) {
            call.database().put(key, draft, Entry.NEVER);
            call.notify(eventClass, event, key);
        } else if (call.database().delete(key)) {
            call.notify(EventClass.GENERIC, "del", key);
        }
        call.reply().integer(size);
    }

    /** Replicates a list or sorted set element by element, where another node might work out a different one. */
    void replicateLiterally(Call call, String command, CollectionValue draft) {
        boolean more = draft.seek(0);
        if (more) {
            call.replicateAs("DEL").with(key);
        }
        while (more) {
            Effect effect = call.replicateAs(command).with(key);
            for (int i = 0; more && i < ELEMENTS_PER_EFFECT; i++, more = draft.next()) {
                Bytes score = draft.detail();
                (score == null ? effect : effect.with(score)).with(draft.element());
            }
        }
    }
}
