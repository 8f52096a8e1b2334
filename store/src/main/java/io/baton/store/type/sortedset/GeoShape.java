package io.baton.store.type.sortedset;

/** A part of the map, in which the members of a sorted set can be sought. */
public interface GeoShape {
    /** Takes a member's rank and its distance from the center. */
    interface MatchVisitor {
        void found(long rank, double meters);
    }

    GeoPoint center();

    /** Stops once it has found so many. */
    void search(SortedSetValue set, long limit, MatchVisitor finder);
}
