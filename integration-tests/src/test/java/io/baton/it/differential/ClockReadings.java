package io.baton.it.differential;

import io.baton.server.harness.Resp;
import io.baton.server.harness.Resp.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The numbers in a reply that depend on the moment at which a server ran some command. */
final class ClockReadings {
    private static final long TOLERANCE_MILLIS = 20_000;
    private static final Set<String> IN_SECONDS = Set.of("TTL", "EXPIRETIME", "OBJECT IDLETIME", "HTTL", "HEXPIRETIME");
    private static final Set<String> IN_MILLIS =
            Set.of("PTTL", "PEXPIRETIME", "HPTTL", "HPEXPIRETIME", "XPENDING", "XINFO STREAM", "XINFO CONSUMERS");
    private static final Set<String> TIME_FIELDS = Set.of("idle", "seen-time", "inactive", "active-time");

    /** These count the parts of a structure that only Redis has. */
    private static final Set<String> INTERNAL_FIELDS = Set.of("radix-tree-keys", "radix-tree-nodes");

    private static final Resp BLANK = Resp.scalar(Type.INTEGER, "");

    private final List<Long> readings = new ArrayList<>();
    private final Resp rest;

    private ClockReadings(Call call, Resp reply) {
        // A hash's commands give one time for each field.
        rest = call.name().startsWith("H")
                ? new Resp(
                        reply.type(),
                        reply.text(),
                        reply.elements().stream().map(this::take).toList())
                : reply.isAggregate() ? extract(reply, call.name().equals("XPENDING")) : take(reply);
    }

    static boolean appearIn(Call call) {
        return IN_SECONDS.contains(call.name()) || IN_MILLIS.contains(call.name());
    }

    static boolean agree(Call call, Resp expected, Resp actual) {
        var left = new ClockReadings(call, expected);
        var right = new ClockReadings(call, actual);
        long tolerance = IN_SECONDS.contains(call.name()) ? TOLERANCE_MILLIS / 1000 : TOLERANCE_MILLIS;
        return left.rest.equals(right.rest)
                && IntStream.range(0, left.readings.size())
                        .allMatch(i -> Math.abs(left.readings.get(i) - right.readings.get(i)) <= tolerance);
    }

    private Resp extract(Resp reply, boolean listsPending) {
        List<Resp> elements = new ArrayList<>();
        String previous = "";
        for (Resp element : reply.elements()) {
            if (element.type() == Type.INTEGER && INTERNAL_FIELDS.contains(previous)) {
                elements.add(BLANK);
            } else if (TIME_FIELDS.contains(previous)) {
                elements.add(take(element));
            } else if (listsPending && element.elements().size() >= 3) {
                elements.add(extractFromPendingEntry(element));
            } else {
                boolean isPendingList = previous.equals("pending");
                elements.add(extract(element, isPendingList));
            }
            previous = element.text();
        }
        return new Resp(reply.type(), reply.text(), elements);
    }

    /** An entry ends with its time and its count of deliveries. */
    private Resp extractFromPendingEntry(Resp entry) {
        List<Resp> fields = new ArrayList<>(entry.elements());
        fields.set(fields.size() - 2, take(fields.get(fields.size() - 2)));
        return Resp.aggregate(entry.type(), fields);
    }

    /** A negative number is a code, such as TTL's for no expiry. */
    private Resp take(Resp value) {
        if (value.type() != Type.INTEGER || value.number() < 0) {
            return value;
        }
        readings.add(value.number());
        return BLANK;
    }
}
