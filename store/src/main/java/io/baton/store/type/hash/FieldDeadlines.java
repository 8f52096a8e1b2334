package io.baton.store.type.hash;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import java.nio.ByteBuffer;

/** The expiry times of a hash's fields, in two trees: by field, and by time. */
record FieldDeadlines(Entry entry) {
    private static final int BY_FIELD = 1;
    private static final int BY_TIME = 2;

    long count() {
        return byTime().size();
    }

    long countBefore(long atMillis) {
        Tree byTime = byTime();
        byTime.seek(atMillis, Bytes.EMPTY);
        return byTime.rank();
    }

    /** The field with the nth soonest time. */
    Bytes fieldAt(long rank) {
        Tree byTime = byTime();
        byTime.seekRank(rank);
        return byTime.name();
    }

    /** {@link Entry#NEVER} if no field has a time. */
    long earliest() {
        Tree byTime = byTime();
        return byTime.seekFirst() ? byTime.key() : Entry.NEVER;
    }

    long of(Bytes field) {
        Tree byField = byField();
        return byField.seek(entry.hashOf(field), field)
                ? byField.value().asBuffer().getLong()
                : Entry.NEVER;
    }

    /** The time is positive, or {@link Entry#NEVER}. */
    void set(Bytes field, long atMillis) {
        long before = of(field);
        if (before == atMillis) {
            return;
        }
        Tree byField = byField();
        Tree byTime = byTime();
        if (before != Entry.NEVER) {
            byField.seek(entry.hashOf(field), field);
            byField.remove();
            byTime.seek(before, field);
            byTime.remove();
        }
        if (atMillis != Entry.NEVER) {
            byTime.seek(atMillis, field);
            byTime.insert(atMillis, field, Bytes.EMPTY);
            byField.seek(entry.hashOf(field), field);
            byField.insert(
                    entry.hashOf(field),
                    field,
                    Bytes.wrap(ByteBuffer.allocate(Long.BYTES).putLong(atMillis).array()));
        }
        entry.setFieldDeadline(Math.max(0, earliest()));
    }

    private Tree byField() {
        return entry.tree(BY_FIELD, RecordLayout.INT_NAME_VALUE);
    }

    private Tree byTime() {
        return entry.tree(BY_TIME, RecordLayout.LONG_NAME);
    }
}
