package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.Digest;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbInput;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.codec.WritePlan;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the store needs to know about one kind of value, such as a list. A keyspace is given its types as
 * {@link ValueTypes}, and no other code tells them apart in order to store them.
 *
 * <p>A type says how its values are measured, copied and freed by declaring their {@link #encodings}: all of a value
 * lies in the trees and numbers of its {@link Entry}. That is why copies, snapshots, eviction and compaction need no
 * code of the type's. A type keeps no state of its own, because a worker may load values while the loop uses others.
 */
public interface ValueType {
    /** The name that {@code TYPE} reports and {@code SCAN} filters by. */
    String name();

    /** The shapes that its values can have. No other type may have any of them. */
    List<Encoding> encodings();

    /** The name that {@code OBJECT ENCODING} reports. */
    default String encodingName(Entry entry) {
        return entry.encoding().label();
    }

    /** Makes the object that {@link Entry#view} returns. The handle keeps it, and is later bound to other keys. */
    Object newView(Entry handle);

    /** Whether the value is one that no key may be left with, as a list without elements is. */
    default boolean isUnfilled(Entry entry) {
        return false;
    }

    /** Adds a number that stands for the type, and then the contents, so that equal values give equal digests. */
    void digest(Entry entry, Digest digest);

    /** The codes that announce, in a dump, the forms which {@link #load} reads. No other type may have any of them. */
    Set<Integer> rdbCodes();

    /** Whether version 10 of the format cannot hold the value, so that the dialect matters. */
    default boolean needsNewerFormat(Entry entry) {
        return false;
    }

    /** The code of the form in which {@link #save} writes this value. */
    int rdbCodeOf(Entry entry, RdbDialect dialect);

    /** Writes the value's beginning. Returns null if that was all; otherwise the entry stays as it is for the rest. */
    @Nullable
    UnsavedPart save(Entry entry, RdbBuffer out, RdbDialect dialect);

    /**
     * Reads a value into a {@link Keyspace#draft}. If the result {@link #isUnfilled}, the key is left out.
     *
     * @throws RdbException if the data is corrupt, or is more than the type can hold
     */
    Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException;

    default boolean hasNotes() {
        return false;
    }

    /** Writes what that form has no room for, as notes that follow the value in a dump and that Redis passes over. */
    default @Nullable UnsavedPart saveNotes(Entry entry, BiConsumer<RdbBuffer, Bytes> writeNote) {
        return null;
    }

    /** Gives a value that has been loaded one of its notes back. */
    default void loadNote(Entry entry, RdbInput note) throws IOException {}

    /**
     * Gives the commands that rebuild the value under the key. What is short may be written at once. The rest goes
     * into the plan, and the entry stays as it is until those steps have run.
     */
    void rewrite(Bytes key, Entry entry, CommandOutput out, WritePlan<CommandOutput> plan);
}
