package io.baton.server.tracking;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.CallStack;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.KeySpec;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.MemoryLedger;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.KeyObserver;
import io.baton.store.keyspace.NameRegistry;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Remembers who has read which keys, in any database, and sends each of them one invalidation when a key changes. */
public final class TrackingFeature implements Feature, CallObserver, KeyObserver {
    public static final Option<Long> MAX_KEYS = Option.integer("tracking-table-max-keys", 1_000_000, 0, Long.MAX_VALUE)
            .summary(
                    "The most keys whose readers are remembered; the oldest are invalidated to make room. 0 for any number.");

    private static final int MAX_EVICTED_AT_ONCE = 100;
    /** Broadcasts go out early once their keys take about this much of the heap. */
    private static final long MAX_BROADCAST_BYTES = 1 << 20;
    /** Roughly what a prefix, or a key that awaits its broadcast, takes beside its bytes. */
    private static final int BYTES_PER_NAME = 160;

    private final Clients clients;
    private final CallStack stack;
    private final Setting<Long> maxKeys;
    private final Map<Long, TrackedClient> trackers = new HashMap<>();
    private final NameRegistry readers;
    private final LongSupplier maxTableBytes;
    private final Map<Bytes, Set<TrackedClient>> byPrefix = new HashMap<>();

    /** Broadcasts go out once per batch of input, in one message for each prefix. */
    private final Map<TrackedClient, Map<Bytes, Set<Bytes>>> broadcasts = new LinkedHashMap<>();

    private long broadcastBytes;

    private boolean allChanged;

    public TrackingFeature(
            Config config, Clients clients, CallStack stack, NameRegistry readers, LongSupplier maxTableBytes) {
        this.readers = readers;
        this.maxTableBytes = maxTableBytes;
        this.clients = clients;
        this.stack = stack;
        maxKeys = config.setting(MAX_KEYS);
    }

    @Override
    public void install(Extensions node) {
        Consumer<TrackedClient> starter = tracker -> {
            // Not before the first client asks, since every command pays for an observer.
            node.observeKeys(this);
            node.observeCalls(this);
            start(tracker);
        };
        node.addCommands(new TrackingCommands(this, clients, starter).commands());
        node.afterEachBatch(this::sendBatched);
        node.onClientReset(this::stop);
        node.countMemory(MemoryLedger.Use.STATE, readers::usedBytes);
        node.addInfo(Info.Section.CLIENTS, fields -> fields.add("tracking_clients", trackers.size()));
        node.addInfo(
                Info.Section.STATS,
                fields -> fields.add("tracking_total_keys", readers.nameCount())
                        .add("tracking_total_items", readers.interestCount())
                        .add("tracking_total_prefixes", byPrefix.size()));
    }

    @Override
    public void beforeCall(Call call) {
        TrackedClient tracker =
                call.client().is(ClientFlag.TRACKING) && isScripting(call) ? trackerOf(call.client()) : null;
        if (tracker != null && tracker.remembersReads()) {
            tracker.scriptKeys = keysOf(call).map(Bytes::copy).toList();
        }
    }

    @Override
    public void afterCall(Call call) {
        TrackedClient tracker = call.client().is(ClientFlag.TRACKING) ? trackerOf(call.client()) : null;
        if (tracker == null) {
            return;
        }
        if (isScripting(call)) {
            tracker.scriptKeys = List.of();
        } else if (tracker.remembersReads() && call.has(CommandFlag.READONLY)) {
            keysOf(call).forEach(key -> remember(key, tracker));
            tracker.scriptKeys.forEach(key -> remember(key, tracker));
        }
        if (!call.isNested()) {
            tracker.makesException &= call.client().is(ClientFlag.IN_MULTI)
                    || call.command().name().startsWith("client|");
            sendDeferred();
        }
    }

    @Override
    public void onChange(Entry entry) {
        if (!readers.isEmpty() || !byPrefix.isEmpty()) {
            invalidate(entry.key(), stack.currentClient());
        }
    }

    @Override
    public void onExpired(Entry entry) {
        if (!readers.isEmpty() || !byPrefix.isEmpty()) {
            invalidate(entry.key(), null);
        }
    }

    @Override
    public void onExchange(Database database) {
        readers.clear();
        allChanged = !trackers.isEmpty();
        clients.outbox().scheduleFlush();
    }

    private static boolean isScripting(Call call) {
        return call.command().docs().group() == CommandFamily.SCRIPTING;
    }

    private static Stream<Bytes> keysOf(Call call) {
        List<KeySpec.Use> uses = call.command().keysOf(call.request());
        return uses == null ? Stream.empty() : uses.stream().map(use -> call.argument(use.index()));
    }

    private void remember(Bytes key, TrackedClient reader) {
        readers.add(0, key, reader.client.id());
        while (!readers.isEmpty() && readers.usedBytes() > maxTableBytes.getAsLong()) {
            forgetOldestKey();
        }
    }

    private void sendBatched() {
        if (!trackers.isEmpty() || !readers.isEmpty()) {
            sendDeferred();
            sendBroadcasts();
            keepWithinLimit();
        }
    }

    private void sendBroadcasts() {
        broadcasts.forEach((tracker, keysByPrefix) -> keysByPrefix.values().forEach(keys -> send(tracker, keys)));
        broadcasts.clear();
        broadcastBytes = 0;
    }

    /** What the prefixes count for in their client's memory. */
    static long costOf(Collection<Bytes> prefixes) {
        return prefixes.stream()
                .mapToLong(prefix -> 2L * BYTES_PER_NAME + prefix.length())
                .sum();
    }

    @Nullable
    TrackedClient trackerOf(Client client) {
        return trackers.get(client.id());
    }

    private void start(TrackedClient tracker) {
        trackers.put(tracker.client.id(), tracker);
        tracker.prefixes.forEach(prefix -> byPrefix.computeIfAbsent(prefix, ignored -> new LinkedHashSet<>())
                .add(tracker));
        tracker.client.set(ClientFlag.TRACKING, true);
        tracker.client.set(ClientFlag.REDIRECT_BROKEN, false);
        tracker.client.set(ClientFlag.BROADCASTS, tracker.mode == TrackedClient.Mode.BCAST);
        tracker.client.profile().redirectsTo = tracker.redirect;
    }

    /** The client's id stays among the readers until those keys change, which spares a search of them all. */
    void stop(Client client) {
        TrackedClient tracker = trackers.remove(client.id());
        if (tracker != null) {
            tracker.prefixes.forEach(prefix -> byPrefix.computeIfPresent(
                    prefix, (ignored, others) -> others.remove(tracker) && others.isEmpty() ? null : others));
            broadcasts.remove(tracker);
            client.refund(costOf(tracker.prefixes));
            List.of(ClientFlag.TRACKING, ClientFlag.REDIRECT_BROKEN, ClientFlag.BROADCASTS)
                    .forEach(flag -> client.set(flag, false));
            client.profile().redirectsTo = -1;
        }
    }

    private void invalidate(Bytes key, @Nullable Client writer) {
        byPrefix.forEach((prefix, listeners) -> {
            if (key.length() >= prefix.length() && key.slice(0, prefix.length()).equals(prefix)) {
                addBroadcasts(prefix, key.copy(), listeners, writer);
            }
        });
        if (broadcastBytes > MAX_BROADCAST_BYTES) {
            sendBroadcasts();
        }
        tellReaders(readers.find(0, key), writer);
    }

    private void addBroadcasts(Bytes prefix, Bytes key, Set<TrackedClient> listeners, @Nullable Client writer) {
        for (TrackedClient tracker : listeners) {
            if (!tracker.ignoresOwnWrites || tracker.client != writer) {
                broadcasts
                        .computeIfAbsent(tracker, ignored -> new TreeMap<>())
                        .computeIfAbsent(prefix, ignored -> new TreeSet<>())
                        .add(key);
            }
        }
        broadcastBytes += BYTES_PER_NAME + key.length();
        clients.outbox().scheduleFlush();
    }

    private void forgetOldestKey() {
        tellReaders(readers.nextName(NameRegistry.NONE), null);
    }

    private void tellReaders(long keyId, @Nullable Client writer) {
        for (long id = readers.firstHolder(keyId); id >= 0; id = readers.firstHolder(keyId)) {
            TrackedClient tracker = trackers.get(id);
            if (tracker != null
                    && tracker.mode != TrackedClient.Mode.BCAST
                    && !(tracker.ignoresOwnWrites && tracker.client == writer)) {
                send(tracker, List.of(readers.name(keyId)));
            }
            readers.remove(keyId, id);
        }
    }

    private void sendDeferred() {
        if (allChanged) {
            allChanged = false;
            trackers.values().forEach(tracker -> send(tracker, null));
        }
    }

    private void keepWithinLimit() {
        for (int i = 0; maxKeys.get() > 0 && readers.nameCount() > maxKeys.get(); i++) {
            if (i == MAX_EVICTED_AT_ONCE) {
                clients.outbox().scheduleFlush();
                return;
            }
            forgetOldestKey();
        }
    }

    /** Sends an invalidation of the keys, or of all keys if they are null. */
    private void send(TrackedClient tracker, @Nullable Collection<Bytes> keys) {
        Client target = tracker.redirect == 0 ? tracker.client : clients.find(tracker.redirect);
        if (target == null) {
            reportBrokenRedirect(tracker);
            return;
        }
        // RESP2 has no way to send it but as a message to a subscriber.
        if (!target.speaksResp3() && (tracker.redirect == 0 || !target.is(ClientFlag.SUBSCRIBER))) {
            return;
        }
        // A client hears of its own write after the reply to it.
        RespWriter message = target == stack.currentClient() ? target.beginMessageAfterReply() : target.beginMessage();
        if (target.speaksResp3()) {
            message.push(2).bulk("invalidate");
        } else {
            message.push(3).bulk("message").bulk("__redis__:invalidate");
        }
        if (keys == null) {
            message.nil();
        } else {
            message.array(keys.size());
            keys.forEach(message::bulk);
        }
        target.endMessage();
    }

    private static void reportBrokenRedirect(TrackedClient tracker) {
        tracker.client.set(ClientFlag.REDIRECT_BROKEN, true);
        if (tracker.client.speaksResp3()) {
            tracker.client
                    .beginMessageAfterReply()
                    .push(2)
                    .bulk("tracking-redir-broken")
                    .integer(tracker.redirect);
            tracker.client.endMessage();
        }
    }
}
