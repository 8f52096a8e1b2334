package io.baton.store.type.sortedset;

import java.util.Set;
import java.util.function.Predicate;

/** One cell of the map when that is halved {@code level} times each way. Its places have consecutive scores. */
record GeoCell(long column, long row, int level) {
    static final int FINEST = 26;

    static GeoCell around(GeoPoint point, int level, double maxLatitude) {
        return new GeoCell(
                slot(point.longitude(), GeoPoint.MAX_LONGITUDE, level),
                slot(point.latitude(), maxLatitude, level),
                level);
    }

    static GeoCell ofHash(long hash) {
        long column = 0;
        long row = 0;
        for (int bit = 0; bit < Integer.SIZE; bit++) {
            row |= (hash >>> (2 * bit) & 1) << bit;
            column |= (hash >>> (2 * bit + 1) & 1) << bit;
        }
        return new GeoCell(column, row, FINEST);
    }

    static void search(
            Set<GeoCell> cells,
            SortedSetValue set,
            long limit,
            GeoPoint center,
            Predicate<GeoPoint> isInside,
            GeoShape.MatchVisitor finder) {
        long found = 0;
        for (GeoCell cell : cells) {
            long end = set.countBelow((double) cell.scoreAfter(), false);
            long rank = set.countBelow((double) cell.firstScore(), false);
            for (set.seek(rank); rank < end && found < limit; rank++, set.next()) {
                GeoPoint point = GeoPoint.ofScore(set.score());
                if (isInside.test(point)) {
                    finder.found(rank, center.metersTo(point));
                    found++;
                }
            }
        }
    }

    /** The bits of the column and the row, in turns. */
    long hash() {
        long hash = 0;
        for (int bit = 0; bit <= level; bit++) {
            hash |= (row >> bit & 1) << (2 * bit) | (column >> bit & 1) << (2 * bit + 1);
        }
        return hash;
    }

    long firstScore() {
        return hash() << (2 * (FINEST - level));
    }

    long scoreAfter() {
        return (hash() + 1) << (2 * (FINEST - level));
    }

    /** The map wraps around both ways. */
    GeoCell moved(int east, int north) {
        long mask = (1L << level) - 1;
        return new GeoCell((column + east) & mask, (row + north) & mask, level);
    }

    double west() {
        return edge(column, GeoPoint.MAX_LONGITUDE);
    }

    double east() {
        return edge(column + 1, GeoPoint.MAX_LONGITUDE);
    }

    double south() {
        return edge(row, GeoPoint.MAX_LATITUDE);
    }

    double north() {
        return edge(row + 1, GeoPoint.MAX_LATITUDE);
    }

    GeoPoint middle() {
        return new GeoPoint(
                Math.min(GeoPoint.MAX_LONGITUDE, (west() + east()) / 2),
                Math.min(GeoPoint.MAX_LATITUDE, (south() + north()) / 2));
    }

    private double edge(long slot, double max) {
        return -max + (double) slot / (double) (1L << level) * (2 * max);
    }

    private static long slot(double degrees, double max, int level) {
        return (long) ((degrees + max) / (2 * max) * (double) (1L << level));
    }
}
