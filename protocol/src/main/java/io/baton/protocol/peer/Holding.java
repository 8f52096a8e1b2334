package io.baton.protocol.peer;

/**
 * What a server holds. Two of these tell whether one server would lose anything by copying the other.
 *
 * @param items how many keys and function libraries there are, or {@link #UNCOUNTED}
 * @param keepsHistory false if the history was pieced together from Redis's ids and offsets
 */
public record Holding(DataHistory history, long items, boolean keepsHistory) {
    public static final long UNCOUNTED = -1;

    /** How one server's data stands to another's. */
    public enum Relation {
        SAME,
        /** The other has all of its writes, and more. */
        BEHIND,
        /** It has all of the other's writes, and more. */
        AHEAD,
        /** Each has writes that the other lacks. */
        DIVERGED,
        /** They share no history, and this one is not empty. */
        UNRELATED
    }

    public Relation relationTo(Holding other) {
        long shared = history.sharedOffset(other.history);
        if (shared == DataHistory.UNRELATED) {
            return items == 0 ? Relation.BEHIND : Relation.UNRELATED;
        }
        boolean otherHasMore = other.history.writtenAfter(shared) > 0;
        if (history.writtenAfter(shared) > 0 || hasUnplacedWriteBeyond(other)) {
            return otherHasMore ? Relation.DIVERGED : Relation.AHEAD;
        }
        return otherHasMore ? Relation.BEHIND : Relation.SAME;
    }

    /** Whether it would lose nothing by taking the other's data. */
    public boolean isCoveredBy(Holding other) {
        Relation relation = relationTo(other);
        return relation == Relation.SAME || relation == Relation.BEHIND;
    }

    /**
     * Whether the other may well be a later state of the same data, although they share no timeline. It may have
     * forgotten that timeline, or one of the two may come from files that record no history.
     */
    public boolean mayHaveGrownInto(Holding other) {
        boolean isUndated = history.mandate().basis() == Mandate.Basis.UNKNOWN || !other.keepsHistory;
        return relationTo(other) == Relation.UNRELATED
                && (history.isForgottenBy(other.history) || (isUndated && 2 * other.items >= items));
    }

    /** Whether more is lost if this one copies the other than the other way round. */
    public boolean outweighs(Holding other) {
        if (isCoveredBy(other) || mayHaveGrownInto(other)) {
            return false;
        }
        if (hasLaterMandateThan(other)) {
            return true;
        }
        if (other.hasLaterMandateThan(this) && !other.isCoveredBy(this)) {
            return false;
        }
        long shared = history.sharedOffset(other.history);
        return shared == DataHistory.UNRELATED
                ? other.items != UNCOUNTED && items > other.items
                : other.isCoveredBy(this) || history.writtenAfter(shared) > other.history.writtenAfter(shared);
    }

    private boolean hasLaterMandateThan(Holding other) {
        Mandate others = other.history.mandate();
        return history.mandate().basis() == Mandate.Basis.CONFIRMED
                && other.keepsHistory
                && (others.basis() == Mandate.Basis.UNKNOWN || history.mandate().isAfter(others));
    }

    /** The master that sent a write past the offset has it, and so does one that went further. */
    private boolean hasUnplacedWriteBeyond(Holding other) {
        return history.database() == DataHistory.BEYOND
                && items != 0
                && !history.id().equals(other.history.id())
                && other.history.lastWriteOffset() <= history.offset();
    }
}
