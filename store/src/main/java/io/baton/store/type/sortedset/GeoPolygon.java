package io.baton.store.type.sortedset;

import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** An area whose edges are straight lines on a map of longitudes and latitudes. */
public final class GeoPolygon implements GeoShape {
    private final List<GeoPoint> corners;
    private final GeoPoint center;

    public GeoPolygon(List<GeoPoint> corners) {
        this.corners = List.copyOf(corners);
        double x = 0;
        double y = 0;
        double z = 0;
        for (GeoPoint corner : corners) {
            double longitude = GeoPoint.radians(corner.longitude());
            double latitude = GeoPoint.radians(corner.latitude());
            x += Math.cos(latitude) * Math.cos(longitude);
            y += Math.cos(latitude) * Math.sin(longitude);
            z += Math.sin(latitude);
        }
        center = new GeoPoint(GeoPoint.degrees(Math.atan2(y, x)), GeoPoint.degrees(Math.atan2(z, Math.hypot(x, y))));
    }

    /** The mean direction of the corners, seen from the middle of the Earth. */
    @Override
    public GeoPoint center() {
        return center;
    }

    @Override
    public void search(SortedSetValue set, long limit, MatchVisitor finder) {
        GeoCell.search(cover(), set, limit, center, this::holds, finder);
    }

    /** A ray from a point inside crosses the edges an odd number of times. */
    private boolean holds(GeoPoint point) {
        boolean isInside = false;
        GeoPoint from = corners.get(corners.size() - 1);
        for (GeoPoint to : corners) {
            if ((from.latitude() > point.latitude()) != (to.latitude() > point.latitude())) {
                double share = (point.latitude() - to.latitude()) / (from.latitude() - to.latitude());
                isInside ^= point.longitude() < to.longitude() + share * (from.longitude() - to.longitude());
            }
            from = to;
        }
        return isInside;
    }

    /** The smallest cells of which three by three hold all the corners. */
    private Set<GeoCell> cover() {
        DoubleSummaryStatistics across =
                corners.stream().mapToDouble(GeoPoint::longitude).summaryStatistics();
        DoubleSummaryStatistics along =
                corners.stream().mapToDouble(GeoPoint::latitude).summaryStatistics();
        GeoCell low;
        GeoCell high;
        int level = GeoCell.FINEST;
        do {
            low = GeoCell.around(new GeoPoint(across.getMin(), along.getMin()), level, GeoPoint.MAX_LATITUDE);
            high = GeoCell.around(new GeoPoint(across.getMax(), along.getMax()), level, GeoPoint.MAX_LATITUDE);
            level--;
        } while (Math.max(high.column() - low.column(), high.row() - low.row()) > 2);
        Set<GeoCell> cells = new LinkedHashSet<>();
        for (int east = 0; east <= high.column() - low.column(); east++) {
            for (int north = 0; north <= high.row() - low.row(); north++) {
                cells.add(low.moved(east, north));
            }
        }
        return cells;
    }
}
