package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.store.number.Doubles;
import io.baton.store.number.ExtendedFloat;
import io.baton.store.type.sortedset.GeoPoint;
import io.baton.store.type.sortedset.SortedSetValue;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Storing places in sorted sets, and reading them back. */
final class GeoCommands {
    static final List<Command> ALL = List.of(
            Command.named("geoadd")
                    .summary("Adds named places to a sorted set.")
                    .in(CommandFamily.GEO, "3.2.0")
                    .syntax(
                            "key:key [condition(NX|XX)] [CH=change:token] longitude_latitude_member(longitude:double latitude:double member)...")
                    .arity(-5)
                    .flags(WRITE, DENYOOM)
                    .key(1, RW, UPDATE)
                    .runs(GeoCommands::add),
            Command.named("geopos")
                    .summary("Returns members' longitudes and latitudes.")
                    .in(CommandFamily.GEO, "3.2.0")
                    .syntax("key:key member...")
                    .arity(-2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(GeoCommands::positions),
            Command.named("geohash")
                    .summary("Returns members' geohashes.")
                    .in(CommandFamily.GEO, "3.2.0")
                    .syntax("key:key member...")
                    .arity(-2)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(GeoCommands::hashes),
            Command.named("geodist")
                    .summary("Returns the distance between two members.")
                    .in(CommandFamily.GEO, "3.2.0")
                    .syntax("key:key member1 member2 [unit(M|KM|FT|MI)]")
                    .arity(-4)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(GeoCommands::distance));

    private static final int ADD_OPTIONS =
            ScoreUpdate.ONLY_NEW | ScoreUpdate.ONLY_EXISTING | ScoreUpdate.COUNTS_CHANGES;

    private enum DistanceUnit {
        M(1),
        KM(1000),
        FT(0.3048),
        MI(1609.34);

        final double meters;

        DistanceUnit(double meters) {
            this.meters = meters;
        }
    }

    private GeoCommands() {}

    /** A longitude, then a latitude. */
    static GeoPoint point(Call call, int index) {
        var point = new GeoPoint(call.floating(index), call.floating(index + 1));
        if (!point.isOnMap()) {
            throw CommandException.error("invalid longitude,latitude pair " + Doubles.fixed(point.longitude(), 6) + ","
                    + Doubles.fixed(point.latitude(), 6));
        }
        return point;
    }

    static double metersPerUnit(Call call, int index) {
        return EnumArguments.choose(
                        call, index, DistanceUnit.values(), "unsupported unit provided. please use M, KM, FT, MI")
                .meters;
    }

    static @Nullable GeoPoint find(@Nullable SortedSetValue set, Bytes member) {
        double score = set == null ? Double.NaN : set.scoreOf(member);
        return Double.isNaN(score) ? null : GeoPoint.ofScore(score);
    }

    static void writeDistance(RespWriter reply, double distance) {
        reply.bulk(Doubles.fixed(distance, 4));
    }

    static void writePosition(RespWriter reply, GeoPoint point) {
        reply.array(2).floating(spell(point.longitude())).floating(spell(point.latitude()));
    }

    private static String spell(double degrees) {
        return new ExtendedFloat(new BigDecimal(degrees)).format().toString();
    }

    private static void add(Call call) {
        int options = 0;
        int first = 2;
        while ((ScoreUpdate.option(call, first) & ADD_OPTIONS) != 0) {
            options |= ScoreUpdate.option(call, first++);
        }
        if (first == call.size()
                || (call.size() - first) % 3 != 0
                || ScoreUpdate.has(options, ScoreUpdate.ONLY_NEW | ScoreUpdate.ONLY_EXISTING)) {
            throw CommandException.syntax();
        }
        long[] scores = IntStream.iterate(first, i -> i < call.size(), i -> i + 3)
                .mapToLong(i -> point(call, i).score())
                .toArray();
        SortedSetValue set = SortedSetCommands.findForUpdate(call, options);
        if (set == null) {
            call.reply().integer(0);
            return;
        }
        long sizeBefore = set.size();
        long changed = 0;
        for (int i = 0; i < scores.length; i++) {
            changed += SortedSetCommands.update(set, options, call.argument(first + 3 * i + 2), (double) scores[i])
                    ? 1
                    : 0;
        }
        SortedSetCommands.finishUpdate(call, options, set.size() - sizeBefore, changed);
    }

    private static void positions(Call call) {
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        call.reply().array(call.size() - 2L);
        for (int i = 2; i < call.size(); i++) {
            GeoPoint point = find(set, call.argument(i));
            if (point == null) {
                call.reply().nilArray();
            } else {
                writePosition(call.reply(), point);
            }
        }
    }

    private static void hashes(Call call) {
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        call.reply().array(call.size() - 2L);
        for (int i = 2; i < call.size(); i++) {
            GeoPoint point = find(set, call.argument(i));
            call.reply().bulkOrNil(point == null ? null : Bytes.of(point.geohash()));
        }
    }

    private static void distance(Call call) {
        if (call.size() > 5) {
            throw CommandException.syntax();
        }
        double metersPerUnit = call.size() == 5 ? metersPerUnit(call, 4) : 1;
        SortedSetValue set = call.values().findSortedSet(call.argument(1));
        GeoPoint from = find(set, call.argument(2));
        GeoPoint to = find(set, call.argument(3));
        if (from == null || to == null) {
            call.reply().nil();
        } else {
            writeDistance(call.reply(), from.metersTo(to) / metersPerUnit);
        }
    }
}
