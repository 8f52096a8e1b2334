package io.baton.server.data;

import io.baton.platform.Cancellable;
import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientWait;
import io.baton.server.command.Call;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Permissions;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.KeyObserver;
import io.baton.store.keyspace.Keyspace;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Clients that are blocked on keys. After each command, those whose keys changed are tried, longest waiting first. */
final class KeyWaiters implements KeyObserver {
    /** The rest of a blocking command. */
    interface Attempt {
        /** Replies and returns true if the key now has what the client waits for. It may also throw an error. */
        boolean tryKey(Call call, Bytes key);
    }

    /** Roughly what a waiter takes of the heap for each key, beside two copies of its bytes. */
    private static final int BYTES_PER_KEY = 400;

    private record Key(int database, Bytes name) {}

    private final Keyspace keyspace;
    private final CallRunner runner;
    private final Clock clock;
    private final Permissions permissions;
    private final Map<Key, Set<Waiter>> waiters = new HashMap<>();
    private final Map<Key, Integer> streamReaders = new HashMap<>();
    private final Set<Key> changed = new LinkedHashSet<>();

    KeyWaiters(Keyspace keyspace, CallRunner runner, Clock clock, Permissions permissions) {
        this.clock = clock;
        this.permissions = permissions;
        this.keyspace = keyspace;
        this.runner = runner;
    }

    /** Blocks the call's client on the keys at these positions. If the time runs out, the reply is a null array. */
    void block(Call call, int firstKey, int keyCount, long timeoutMillis, Attempt attempt) {
        block(call, firstKey, keyCount, timeoutMillis, 0, attempt);
    }

    /** The same, but unless {@code retryMillis} is 0, it is also tried that often without a change. */
    void block(Call call, int firstKey, int keyCount, long timeoutMillis, long retryMillis, Attempt attempt) {
        keyspace.observe(this);
        long bytes = (long) keyCount * BYTES_PER_KEY + 2 * call.request().byteCount();
        if (!call.client().charge(bytes)) {
            return;
        }
        var waiter = new Waiter(call, attempt, bytes);
        for (int i = firstKey; i < firstKey + keyCount; i++) {
            var key = new Key(call.client().database(), call.argument(i).copy());
            if (waiter.keys.add(key) && waiter.readsStream()) {
                streamReaders.merge(key, 1, Integer::sum);
            }
            waiters.computeIfAbsent(key, ignored -> new LinkedHashSet<>()).add(waiter);
        }
        // The slow log gets the command when it is served.
        call.set(CommandFlag.SKIP_SLOWLOG, true);
        call.client().block(waiter, timeoutMillis);
        if (retryMillis > 0) {
            waiter.retryEvery(retryMillis);
        }
    }

    @Override
    public void onChange(Entry entry) {
        if (!waiters.isEmpty() && waiters.containsKey(new Key(entry.database().number(), entry.key()))) {
            changed.add(new Key(entry.database().number(), entry.key().copy()));
        }
    }

    @Override
    public void onExpired(Entry entry) {
        onChange(entry);
    }

    @Override
    public void onExchange(Database database) {
        waiters.keySet().stream()
                .filter(key -> key.database() == database.number())
                .forEach(changed::add);
    }

    void addInfo(Info.Fields fields) {
        long ofGroups = waiters.values().stream()
                .filter(queue -> queue.stream()
                        .anyMatch(waiter ->
                                waiter.readsStream() && waiter.row.command().has(CommandFlag.WRITE)))
                .count();
        fields.add("total_blocking_keys", waiters.size()).add("total_blocking_keys_on_nokey", ofGroups);
    }

    /** Serving one client may change another's key, so this goes on until nothing more changes. */
    void serve() {
        while (!changed.isEmpty()) {
            Key key = changed.iterator().next();
            changed.remove(key);
            Set<Waiter> queue = waiters.getOrDefault(key, Set.of());
            // Usually the first takes all there is, and the queue need not be copied for the others.
            while (!queue.isEmpty() && queue.iterator().next().tryKey(key)) {
                changed.remove(key);
            }
            if (queue.size() > 1 && concernsOthers(key)) {
                List.copyOf(queue).forEach(waiter -> waiter.tryKey(key));
            }
        }
    }

    private Call permitted(Call resumed) {
        String refusal = resumed.compatibility().is74() ? permissions.refusal(resumed) : null;
        if (refusal != null) {
            throw new CommandException(refusal);
        }
        return resumed;
    }

    /** A key that is gone has nothing to give; only readers of a stream's group need to hear of it. */
    private boolean concernsOthers(Key key) {
        return keyspace.database(key.database()).stored(key.name()) != null || streamReaders.containsKey(key);
    }

    private final class Waiter implements ClientWait {
        private final Set<Key> keys = new HashSet<>();
        private final Client client;
        private final CommandTable.Row row;
        private final Request request;
        private final Attempt attempt;
        private final long chargedBytes;
        private boolean served;
        private @Nullable Cancellable retry;

        Waiter(Call call, Attempt attempt, long chargedBytes) {
            this.chargedBytes = chargedBytes;
            this.client = call.client();
            this.row = call.row();
            this.request = call.request().copy();
            this.attempt = attempt;
        }

        void retryEvery(long millis) {
            retry = clock.schedule(millis, () -> {
                retryEvery(millis);
                changed.addAll(keys);
                runner.runInBackground(KeyWaiters.this::serve);
            });
        }

        boolean readsStream() {
            return row.command().docs().group() == CommandFamily.STREAM;
        }

        boolean tryKey(Key key) {
            if (client.waitingFor() != this) {
                return false;
            }
            // An error is an answer too.
            served = true;
            Call resumed =
                    runner.resume(client, row, request, call -> served = attempt.tryKey(permitted(call), key.name()));
            if (served) {
                runner.reportServed(resumed);
                client.unblock();
            }
            return served;
        }

        @Override
        public void timeOut(RespWriter reply) {
            reply.nilArray();
        }

        @Override
        public void end() {
            client.refund(chargedBytes);
            if (retry != null) {
                retry.cancel();
            }
            for (Key key : keys) {
                if (readsStream()) {
                    streamReaders.computeIfPresent(key, (ignored, count) -> count == 1 ? null : count - 1);
                }
                waiters.computeIfPresent(
                        key, (ignored, others) -> others.remove(this) && others.isEmpty() ? null : others);
            }
        }
    }
}
