package io.baton.store.type.sortedset;

import java.util.LinkedHashSet;
import java.util.Set;

/** A circle or a box around a point, and the search for the members of a sorted set that lie in it. */
public record GeoArea(GeoPoint center, double halfWidthMeters, double halfHeightMeters, boolean round)
        implements GeoShape {

    private static final double HALF_EQUATOR_METERS = 20037726.37;

    /** Steps east and north to a cell and its neighbours, in the order in which Redis reports unsorted results. */
    private static final int[][] STEPS = {{0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};

    @Override
    public void search(SortedSetValue set, long limit, MatchVisitor finder) {
        GeoCell.search(
                cover(),
                set,
                limit,
                center,
                point -> round ? center.metersTo(point) <= halfWidthMeters : boxHolds(point),
                finder);
    }

    private boolean boxHolds(GeoPoint point) {
        return center.metersNorthOrSouthTo(point) <= halfHeightMeters
                && point.metersTo(new GeoPoint(center.longitude(), point.latitude())) <= halfWidthMeters;
    }

    /** The center's cell, and those of its neighbours that the area reaches into. */
    private Set<GeoCell> cover() {
        double height = GeoPoint.degrees(halfHeightMeters / GeoPoint.EARTH_RADIUS_METERS);
        double widestAt = GeoPoint.radians(Math.abs(center.latitude()) + height);
        double width = GeoPoint.degrees(halfWidthMeters / GeoPoint.EARTH_RADIUS_METERS / Math.cos(widestAt));
        double north = center.latitude() + height;
        double south = center.latitude() - height;
        double east = center.longitude() + width;
        double west = center.longitude() - width;
        GeoCell home = GeoCell.around(center, level(), GeoPoint.MAX_LATITUDE);
        boolean fallsShort = home.moved(0, 1).north() < north
                || home.moved(0, -1).south() > south
                || home.moved(1, 0).east() < east
                || home.moved(-1, 0).west() > west;
        if (fallsShort && home.level() > 1) {
            home = GeoCell.around(center, home.level() - 1, GeoPoint.MAX_LATITUDE);
        }
        Set<GeoCell> cells = new LinkedHashSet<>();
        for (int[] step : STEPS) {
            boolean beyond = (step[0] > 0 && home.east() > east)
                    || (step[0] < 0 && home.west() < west)
                    || (step[1] > 0 && home.north() > north)
                    || (step[1] < 0 && home.south() < south);
            if (!beyond || home.level() == 1) {
                cells.add(step[0] == 0 && step[1] == 0 ? home : home.moved(step[0], step[1]));
            }
        }
        return cells;
    }

    /** The level whose cells are a little wider than the area's reach. They narrow towards the poles. */
    private int level() {
        double reach = round ? halfWidthMeters : Math.hypot(halfWidthMeters, halfHeightMeters);
        if (reach == 0) {
            return GeoCell.FINEST;
        }
        double latitude = Math.abs(center.latitude());
        int level = latitude > 80 ? -3 : latitude > 66 ? -2 : -1;
        for (double span = reach; span < HALF_EQUATOR_METERS && level < GeoCell.FINEST; span *= 2) {
            level++;
        }
        return Math.max(1, level);
    }
}
