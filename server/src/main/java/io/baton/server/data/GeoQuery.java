package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFlag;
import io.baton.store.type.sortedset.GeoArea;
import io.baton.store.type.sortedset.GeoPoint;
import io.baton.store.type.sortedset.GeoPolygon;
import io.baton.store.type.sortedset.GeoShape;
import io.baton.store.type.sortedset.SortedSetValue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The arguments of {@code GEOSEARCH}, {@code GEORADIUS} and their kin. */
final class GeoQuery {
    /** Where a command says what to search around, and how far. */
    enum SearchForm {
        POINT_AND_RADIUS,
        MEMBER_AND_RADIUS,
        OPTIONS
    }

    private final Call call;
    private final SearchForm form;
    private final @Nullable SortedSetValue set;

    private @Nullable GeoPoint center;
    private @Nullable GeoPolygon polygon;
    private boolean fromMember;
    private boolean fromPoint;
    private boolean round;
    private boolean boxed;
    private double halfWidth;
    private double halfHeight;

    double metersPerUnit = 1;
    boolean withDistance;
    boolean withHash;
    boolean withPosition;
    boolean sorted;
    boolean descending;
    boolean takesAny;
    long limit = Long.MAX_VALUE;

    @Nullable
    Bytes destination;

    boolean storesDistance;

    private boolean limited;

    /** The set is null if its key is missing; the arguments are checked all the same. */
    GeoQuery(Call call, SearchForm form, @Nullable SortedSetValue set) {
        this.call = call;
        this.form = form;
        this.set = set;
        int at = readFixedArguments();
        while (at < call.size()) {
            at += readOption(at);
        }
        check();
        // The first few of an unsorted result would be arbitrary, which only ANY asks for.
        sorted |= limited && !takesAny;
    }

    /** Only where the set exists. */
    GeoShape area() {
        return polygon != null
                ? polygon
                : new GeoArea(requireNonNull(center), halfWidth * metersPerUnit, halfHeight * metersPerUnit, round);
    }

    int detailCount() {
        return (withDistance ? 1 : 0) + (withHash ? 1 : 0) + (withPosition ? 1 : 0);
    }

    private int readFixedArguments() {
        if (form == SearchForm.POINT_AND_RADIUS) {
            center = GeoCommands.point(call, 2);
            readRadius(4);
            return 6;
        }
        if (form == SearchForm.MEMBER_AND_RADIUS) {
            if (set != null) {
                readMember(2);
                readRadius(3);
            }
            return 5;
        }
        destination = call.has(CommandFlag.WRITE) ? call.argument(1) : null;
        return destination == null ? 2 : 3;
    }

    /** Returns the number of words that it took. */
    private int readOption(int at) {
        int following = call.size() - at - 1;
        boolean writes = call.has(CommandFlag.WRITE);
        if (call.is(at, "count") && following >= 1) {
            limit = call.integer(at + 1);
            limited = true;
            refuseIf(limit <= 0, "COUNT must be > 0");
            return 2;
        }
        if (form != SearchForm.OPTIONS
                && writes
                && following >= 1
                && (call.is(at, "store") || call.is(at, "storedist"))) {
            destination = call.argument(at + 1);
            storesDistance = call.is(at, "storedist");
            return 2;
        }
        if (call.is(at, "withdist")) {
            withDistance = true;
        } else if (call.is(at, "withhash")) {
            withHash = true;
        } else if (call.is(at, "withcoord")) {
            withPosition = true;
        } else if (call.is(at, "any")) {
            takesAny = true;
        } else if (call.is(at, "asc") || call.is(at, "desc")) {
            sorted = true;
            descending = call.is(at, "desc");
        } else if (form == SearchForm.OPTIONS && writes && call.is(at, "storedist")) {
            storesDistance = true;
        } else if (form == SearchForm.OPTIONS) {
            return readAreaOption(at, following);
        } else {
            throw CommandException.syntax();
        }
        return 1;
    }

    private int readAreaOption(int at, int following) {
        if (polygon != null) {
            throw CommandException.syntax();
        }
        if (call.is(at, "bypolygon") && following >= 2 && !(fromMember || fromPoint || round || boxed)) {
            long corners = call.integer(at + 1, "invalid number of vertices");
            refuseIf(corners < 3 || corners > (following - 1) / 2, "GEOSEARCH BYPOLYGON must have at least 3 vertices");
            polygon = new GeoPolygon(IntStream.range(0, (int) corners)
                    .mapToObj(corner -> GeoCommands.point(call, at + 2 + 2 * corner))
                    .toList());
            return 2 + 2 * (int) corners;
        }
        if (call.is(at, "frommember") && following >= 1 && !fromPoint) {
            fromMember = true;
            readMember(at + 1);
            return 2;
        }
        if (call.is(at, "fromlonlat") && following >= 2 && !fromMember) {
            fromPoint = true;
            center = GeoCommands.point(call, at + 1);
            return 3;
        }
        if (call.is(at, "byradius") && following >= 2 && !boxed) {
            readRadius(at + 1);
            return 3;
        }
        if (call.is(at, "bybox") && following >= 3 && !round) {
            double width = call.floating(at + 1, "need numeric width");
            double height = call.floating(at + 2, "need numeric height");
            refuseIf(width < 0 || height < 0, "height or width cannot be negative");
            halfWidth = width / 2;
            halfHeight = height / 2;
            metersPerUnit = GeoCommands.metersPerUnit(call, at + 3);
            boxed = true;
            return 4;
        }
        throw CommandException.syntax();
    }

    private void readMember(int at) {
        center = GeoCommands.find(set, call.argument(at));
        refuseIf(set != null && center == null, "could not decode requested zset member");
    }

    private void readRadius(int at) {
        halfWidth = call.floating(at, "need numeric radius");
        halfHeight = halfWidth;
        refuseIf(halfWidth < 0, "radius cannot be negative");
        metersPerUnit = GeoCommands.metersPerUnit(call, at + 1);
        round = true;
    }

    private void check() {
        refuseIf(
                destination != null && detailCount() > 0,
                (form == SearchForm.OPTIONS ? "GEOSEARCHSTORE" : "STORE option in GEORADIUS")
                        + " is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
        if (form == SearchForm.OPTIONS && polygon == null) {
            refuseIf(
                    !fromMember && !fromPoint,
                    "exactly one of FROMMEMBER or FROMLONLAT can be specified for " + call.text(0));
            refuseIf(!round && !boxed, "exactly one of BYRADIUS and BYBOX can be specified for " + call.text(0));
        }
        refuseIf(takesAny && !limited, "the ANY argument requires COUNT argument");
    }
}
