package io.baton.server.data;

import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.server.data.GeoQuery.SearchForm;
import io.baton.store.type.sortedset.GeoPoint;
import io.baton.store.type.sortedset.RankSorter;
import io.baton.store.type.sortedset.SortedSetType;
import io.baton.store.type.sortedset.SortedSetValue;
import java.util.List;

/** Finding the places within an area. */
final class GeoSearchCommands {
    static final List<Command> ALL = List.of(
            Command.named("geosearch")
                    .summary("Returns the members within a circle, a box or a polygon.")
                    .in(CommandFamily.GEO, "6.2.0")
                    .syntax(
                            "key:key [from(FROMMEMBER=member|FROMLONLAT=longitude_latitude(longitude:double latitude:double))] by(circle(BYRADIUS=radius:double unit(M|KM|FT|MI))|box(BYBOX=width:double height:double unit(M|KM|FT|MI))|BYPOLYGON=polygon(num-vertices:int vertices(longitude:double latitude:double)...)) [order(ASC|DESC)] [count(COUNT=count:int [ANY])] [WITHCOORD] [WITHDIST] [WITHHASH]")
                    .arity(-7)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> search(call, 1, SearchForm.OPTIONS)),
            Command.named("geosearchstore")
                    .summary("Stores the members within a circle, a box or a polygon.")
                    .in(CommandFamily.GEO, "6.2.0")
                    .syntax(
                            "destination:key source:key#1 [from(FROMMEMBER=member|FROMLONLAT=longitude_latitude(longitude:double latitude:double))] by(circle(BYRADIUS=radius:double unit(M|KM|FT|MI))|box(BYBOX=width:double height:double unit(M|KM|FT|MI))|BYPOLYGON=polygon(num-vertices:int vertices(longitude:double latitude:double)...)) [order(ASC|DESC)] [count(COUNT=count:int [ANY])] [STOREDIST]")
                    .arity(-8)
                    .flags(WRITE, DENYOOM)
                    .key(1, OW, UPDATE)
                    .key(2, RO, ACCESS)
                    .runs(call -> search(call, 2, SearchForm.OPTIONS)),
            Command.named("georadius")
                    .summary("Returns or stores the members near a point.")
                    .in(CommandFamily.GEO, "3.2.0")
                    .deprecated("6.2.0", "GEOSEARCH GEOSEARCHSTORE BYRADIUS")
                    .syntax(
                            "key:key longitude:double latitude:double radius:double unit(M|KM|FT|MI) [WITHCOORD] [WITHDIST] [WITHHASH] [count(COUNT=count:int [ANY])] [order(ASC|DESC)] [STORE=key:key#1] [STOREDIST=key:key#2]")
                    .arity(-6)
                    .flags(WRITE, DENYOOM)
                    .key(1, RO, ACCESS)
                    .keys(KeySpec.after("STORE", 6, OW, UPDATE))
                    .keys(KeySpec.after("STOREDIST", 6, OW, UPDATE))
                    .runs(call -> search(call, 1, SearchForm.POINT_AND_RADIUS)),
            Command.named("georadius_ro")
                    .summary("Returns the members near a point.")
                    .in(CommandFamily.GEO, "3.2.10")
                    .deprecated("6.2.0", "GEOSEARCH BYRADIUS")
                    .syntax(
                            "key:key longitude:double latitude:double radius:double unit(M|KM|FT|MI) [WITHCOORD] [WITHDIST] [WITHHASH] [count(COUNT=count:int [ANY])] [order(ASC|DESC)]")
                    .arity(-6)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> search(call, 1, SearchForm.POINT_AND_RADIUS)),
            Command.named("georadiusbymember")
                    .summary("Returns or stores the members near another.")
                    .in(CommandFamily.GEO, "3.2.0")
                    .deprecated("6.2.0", "GEOSEARCH GEOSEARCHSTORE BYRADIUS FROMMEMBER")
                    .syntax(
                            "key:key member radius:double unit(M|KM|FT|MI) [WITHCOORD] [WITHDIST] [WITHHASH] [count(COUNT=count:int [ANY])] [order(ASC|DESC)] [STORE=key:key#1] [STOREDIST=key:key#2]")
                    .arity(-5)
                    .flags(WRITE, DENYOOM)
                    .key(1, RO, ACCESS)
                    .keys(KeySpec.after("STORE", 5, OW, UPDATE))
                    .keys(KeySpec.after("STOREDIST", 5, OW, UPDATE))
                    .runs(call -> search(call, 1, SearchForm.MEMBER_AND_RADIUS)),
            Command.named("georadiusbymember_ro")
                    .summary("Returns the members near another.")
                    .in(CommandFamily.GEO, "3.2.10")
                    .deprecated("6.2.0", "GEOSEARCH BYRADIUS FROMMEMBER")
                    .syntax(
                            "key:key member radius:double unit(M|KM|FT|MI) [WITHCOORD] [WITHDIST] [WITHHASH] [count(COUNT=count:int [ANY])] [order(ASC|DESC)]")
                    .arity(-5)
                    .flags(READONLY)
                    .key(1, RO, ACCESS)
                    .runs(call -> search(call, 1, SearchForm.MEMBER_AND_RADIUS)));

    private GeoSearchCommands() {}

    private static void search(Call call, int keyIndex, SearchForm form) {
        call.keyspace().countLookups(true);
        SortedSetValue set = call.values().findSortedSet(call.argument(keyIndex));
        var query = new GeoQuery(call, form, set);
        var hits = new RankSorter(call.keyspace(), query.descending);
        if (set != null) {
            query.area()
                    .search(
                            set,
                            query.takesAny ? query.limit : Long.MAX_VALUE,
                            (rank, meters) ->
                                    hits.add(rank, query.sorted ? meters : (double) hits.size(), Bytes.EMPTY));
        }
        long count = Math.min(query.limit, hits.size());
        if (query.destination == null) {
            call.reply().array(count);
            for (long i = 0; set != null && i < count; i++) {
                set.seek(hits.rankAt(i));
                write(call.reply(), query, set);
            }
            return;
        }
        SortedSetValue result = call.values().sortedSet(call.keyspace().draft(SortedSetType.PACKED));
        for (long i = 0; set != null && i < count; i++) {
            set.seek(hits.rankAt(i));
            result.put(set.element(), query.storesDistance ? distance(query, set) : set.score());
        }
        var destination = new DestinationKey(
                query.destination, EventClass.ZSET, form == SearchForm.OPTIONS ? "geosearchstore" : "georadiusstore");
        destination.store(call, result);
        // Another machine's sines might differ in the last digit.
        destination.replicateLiterally(call, "ZADD", result);
    }

    private static void write(RespWriter reply, GeoQuery query, SortedSetValue atHit) {
        if (query.detailCount() > 0) {
            reply.array(1L + query.detailCount());
        }
        reply.bulk(atHit.element());
        if (query.withDistance) {
            GeoCommands.writeDistance(reply, distance(query, atHit));
        }
        if (query.withHash) {
            reply.integer((long) atHit.score());
        }
        if (query.withPosition) {
            GeoCommands.writePosition(reply, GeoPoint.ofScore(atHit.score()));
        }
    }

    private static double distance(GeoQuery query, SortedSetValue atHit) {
        return query.area().center().metersTo(GeoPoint.ofScore(atHit.score())) / query.metersPerUnit;
    }
}
