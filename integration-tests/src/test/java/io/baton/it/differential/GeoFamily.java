package io.baton.it.differential;

final class GeoFamily {
    private static final String AREA =
            "(FROMMEMBER <place> | FROMLONLAT <position>) (BYRADIUS <distance> | BYBOX <distance> <distance>) <unit>";
    private static final String ORDER = "[ASC | DESC] [COUNT <count>]";
    private static final String DETAIL = "[{WITHCOORD | WITHDIST | WITHHASH}] [ASC | DESC] [COUNT <count> [ANY]]";

    static final Family FAMILY =
            Family.of("geo", "GEOADD <geo> {<position> <place>}", """
            GEOADD <geo> {NX | XX | CH} {<position> <place>}
            (GEOPOS | GEOHASH) <geo> [{<place>}]
            GEODIST <geo> <place> <place> [<unit>]
            GEOSEARCH <geo> %1$s %3$s
            GEOSEARCHSTORE <zset> <geo> %1$s %2$s [STOREDIST]
            (GEORADIUS | GEORADIUS_RO) <geo> <position> <distance> <unit> %3$s
            (GEORADIUSBYMEMBER | GEORADIUSBYMEMBER_RO) <geo> <place> <distance> <unit> %3$s
            (GEORADIUS <geo> <position> | GEORADIUSBYMEMBER <geo> <place>) <distance> <unit> %2$s (STORE | STOREDIST) <zset>
            """.formatted(AREA, ORDER, DETAIL));

    private GeoFamily() {}
}
