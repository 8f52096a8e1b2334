package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.hash.HashValue;

/** Gives fields of one hash an expiry time, or takes theirs away, and reports that once for all of them. */
final class FieldTimeChange {
    /** What a field's command answers for it. */
    static final int NO_SUCH_FIELD = -2;

    static final int NO_EXPIRY = -1;
    static final int CONDITION_FAILED = 0;
    static final int CHANGED = 1;
    static final int DELETED = 2;

    private final Call call;
    private final long atMillis;
    private final boolean deletes;
    private final ChosenFields changed;

    /** Create it before any change or reply, since it may refuse. The time may be {@link Entry#NEVER}. */
    FieldTimeChange(Call call, long atMillis) {
        this.call = call;
        this.atMillis = atMillis;
        deletes = atMillis != Entry.NEVER && ExpiryCommands.isDue(call, atMillis);
        changed = new ChosenFields(call);
        if (atMillis != Entry.NEVER && !deletes) {
            call.admitFieldExpiry();
        }
        call.replicateNothing();
    }

    boolean deletes() {
        return deletes;
    }

    /** Changes the field that an argument names, and returns the answer for it. */
    int apply(HashValue hash, int index) {
        Bytes field = call.argument(index);
        if (!hash.contains(field)) {
            return NO_SUCH_FIELD;
        }
        if (atMillis == Entry.NEVER && hash.expiryOf(field) == Entry.NEVER) {
            return NO_EXPIRY;
        }
        changed.add(index);
        if (deletes) {
            hash.remove(field);
        } else {
            hash.setExpiry(field, atMillis);
        }
        return deletes ? DELETED : CHANGED;
    }

    void finish(HashValue hash) {
        if (deletes) {
            changed.reportDeleted();
            HashCommands.deleteIfSpent(call, hash);
        } else if (atMillis == Entry.NEVER) {
            changed.reportPersistent();
        } else {
            changed.reportExpiring(atMillis);
        }
    }
}
