package io.baton.store.type.sortedset;

/** A place on the Earth, in degrees, and its form as a sorted set's score: a 52-bit geohash. */
public record GeoPoint(double longitude, double latitude) {
    static final double EARTH_RADIUS_METERS = 6372797.560856;
    static final double MAX_LONGITUDE = 180;

    /** Where the square Mercator map ends. */
    static final double MAX_LATITUDE = 85.05112878;

    private static final double RADIANS_PER_DEGREE = Math.PI / 180;
    private static final double POLE_LATITUDE = 90;
    private static final String BASE_32 = "0123456789bcdefghjkmnpqrstuvwxyz";

    /** The middle of the cell that a score names. */
    public static GeoPoint ofScore(double score) {
        return GeoCell.ofHash(score >= 0x1p63 ? (score < 0x1p64 ? (long) (score - 0x1p64) : 0) : (long) score)
                .middle();
    }

    public boolean isOnMap() {
        return Math.abs(longitude) <= MAX_LONGITUDE && Math.abs(latitude) <= MAX_LATITUDE;
    }

    public long score() {
        return GeoCell.around(this, GeoCell.FINEST, MAX_LATITUDE).hash();
    }

    /** The standard geohash, which spans from pole to pole. A score is precise enough for ten of its eleven letters. */
    public String geohash() {
        long hash = GeoCell.around(this, GeoCell.FINEST, POLE_LATITUDE).hash();
        var text = new StringBuilder();
        for (int shift = 2 * GeoCell.FINEST - 5; shift >= 0; shift -= 5) {
            text.append(BASE_32.charAt((int) (hash >> shift) & 31));
        }
        return text.append('0').toString();
    }

    /** By the haversine formula. */
    public double metersTo(GeoPoint other) {
        double across = Math.sin((radians(other.longitude) - radians(longitude)) / 2);
        if (across == 0) {
            return metersNorthOrSouthTo(other);
        }
        double along = Math.sin((radians(other.latitude) - radians(latitude)) / 2);
        double haversine =
                along * along + Math.cos(radians(latitude)) * Math.cos(radians(other.latitude)) * across * across;
        return 2 * EARTH_RADIUS_METERS * Math.asin(Math.sqrt(Math.min(1, haversine)));
    }

    double metersNorthOrSouthTo(GeoPoint other) {
        return EARTH_RADIUS_METERS * Math.abs(radians(other.latitude) - radians(latitude));
    }

    static double radians(double degrees) {
        return degrees * RADIANS_PER_DEGREE;
    }

    static double degrees(double radians) {
        return radians / RADIANS_PER_DEGREE;
    }
}
