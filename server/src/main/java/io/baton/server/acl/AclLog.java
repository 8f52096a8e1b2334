package io.baton.server.acl;

import io.baton.platform.Clock;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Info;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Recent refusals, newest first. One that repeats is counted rather than listed again. */
final class AclLog {
    private static final long REPEAT_WITHIN_MILLIS = 60_000;
    private static final int REPEAT_WITHIN_ENTRIES = 10;
    private static final int MAX_TEXT_LENGTH = 4096;

    private record Refusal(String reason, String context, String object, String username) {}

    private record Entry(Refusal refusal, long count, long atMillis, String clientInfo, Stamp stamp) {}

    private record Stamp(long id, long createdUnixMillis, long updatedUnixMillis) {}

    private final Deque<Entry> entries = new ArrayDeque<>();
    private final Clock clock;
    private final Setting<Long> maxLength;
    private final Map<String, Long> countByReason = new HashMap<>();
    private long nextId;

    AclLog(Clock clock, Config config) {
        this.clock = clock;
        maxLength = config.setting(AclOptions.LOG_LENGTH);
    }

    static String contextOf(Client client) {
        return client.is(ClientFlag.IN_MULTI) ? "multi" : "toplevel";
    }

    void add(Client client, String reason, String context, String object, String username) {
        add(client.describe(), reason, context, object, username);
    }

    void add(String clientInfo, String reason, String context, String object, String username) {
        var refusal = new Refusal(reason, context, shortened(object), shortened(username));
        long nowMillis = clock.monotonicMillis();
        Optional<Entry> earlier = entries.stream()
                .limit(REPEAT_WITHIN_ENTRIES)
                .filter(entry ->
                        entry.refusal().equals(refusal) && nowMillis - entry.atMillis() <= REPEAT_WITHIN_MILLIS)
                .findFirst();
        earlier.ifPresent(entries::remove);
        countByReason.merge(reason, 1L, Long::sum);
        long unixMillis = clock.wallMillis();
        Stamp first = earlier.map(Entry::stamp).orElseGet(() -> new Stamp(nextId++, unixMillis, unixMillis));
        entries.addFirst(new Entry(
                refusal,
                1 + earlier.map(Entry::count).orElse(0L),
                nowMillis,
                clientInfo,
                new Stamp(first.id(), first.createdUnixMillis(), unixMillis)));
        while (entries.size() > maxLength.get()) {
            entries.removeLast();
        }
    }

    void addTo(Info.Fields fields) {
        for (String reason : List.of("auth", "command", "key", "channel")) {
            fields.add("acl_access_denied_" + reason.replace("command", "cmd"), countByReason.getOrDefault(reason, 0L));
        }
    }

    void resetStatistics() {
        countByReason.clear();
    }

    /** {@code ACL LOG}. */
    void reply(Call call) {
        if (call.size() > 3) {
            throw CommandException.badSubcommand(call);
        }
        if (call.is(2, "reset")) {
            entries.clear();
            call.reply().ok();
            return;
        }
        long count = Math.min(entries.size(), call.size() == 3 ? Math.max(0, call.integer(2)) : 10);
        RespWriter reply = call.reply().array(count);
        entries.stream().limit(count).forEach(entry -> {
            Refusal refusal = entry.refusal();
            reply.map(call.compatibility().is74() ? 10 : 7).bulk("count").integer(entry.count());
            reply.bulk("reason").bulk(refusal.reason()).bulk("context").bulk(refusal.context());
            reply.bulk("object").bulk(refusal.object()).bulk("username").bulk(refusal.username());
            reply.bulk("age-seconds");
            call.replyWith((clock.monotonicMillis() - entry.atMillis()) / 1000.0);
            reply.bulk("client-info").bulk(entry.clientInfo());
            if (call.compatibility().is74()) {
                reply.bulk("entry-id").integer(entry.stamp().id());
                reply.bulk("timestamp-created").integer(entry.stamp().createdUnixMillis());
                reply.bulk("timestamp-last-updated").integer(entry.stamp().updatedUnixMillis());
            }
        });
    }

    private static String shortened(String text) {
        return text.substring(0, Math.min(text.length(), MAX_TEXT_LENGTH));
    }
}
