package io.baton.protocol.peer;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link DataHistory} that stays the same from write to write.
 *
 * @param groupId empty until sentinels have watched a master of this data
 * @param ancestors the replication ids that the data had before, oldest first
 * @param id its replication id now
 * @param isAltered whether a replica has changed it by itself, with its clients' writes or by eviction
 */
public record Lineage(String groupId, Mandate mandate, List<Timeline> ancestors, String id, boolean isAltered) {
    /** With so many, the encoded history stays below the 1,024 bytes that redis-check-aof allows an annotation. */
    static final int MAX_ANCESTORS = 9;

    /** The stream under one replication id, up to where this data left it. */
    public record Timeline(String id, long endOffset, long lastWriteOffset) {}

    public Lineage {
        ancestors = List.copyOf(ancestors);
    }

    /** A lineage that shares nothing with any other. */
    public static Lineage beginningWith(String id, Mandate mandate) {
        return new Lineage("", mandate, List.of(), id, false);
    }

    public Lineage withGroup(String newGroupId) {
        return new Lineage(newGroupId, mandate, ancestors, id, isAltered);
    }

    public Lineage withMandate(Mandate newMandate) {
        return new Lineage(groupId, newMandate, ancestors, id, isAltered);
    }

    public Lineage altered(boolean flag) {
        return new Lineage(groupId, mandate, ancestors, id, flag);
    }

    /** The timeline from which the present one forked, or null. */
    public @Nullable Timeline parent() {
        return ancestors.isEmpty() ? null : ancestors.get(ancestors.size() - 1);
    }

    /** Ends the present timeline at these offsets, and goes on under a new id. */
    public Lineage forkedAs(String newId, long endOffset, long lastWriteOffset) {
        List<Timeline> kept = new ArrayList<>(ancestors);
        int last = kept.size() - 1;
        // A timeline without writes tells no data apart, and a crash loop must not push out those that do.
        if (last > 0 && kept.get(last).lastWriteOffset() == kept.get(last - 1).lastWriteOffset()) {
            kept.remove(last);
        }
        kept.add(new Timeline(id, endOffset, lastWriteOffset));
        return new Lineage(
                groupId,
                mandate,
                kept.subList(Math.max(0, kept.size() - MAX_ANCESTORS), kept.size()),
                newId,
                isAltered);
    }
}
