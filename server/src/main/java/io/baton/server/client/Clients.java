package io.baton.server.client;

import io.baton.platform.Clock;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.MemoryBlock;
import io.baton.protocol.resp.ChunkPool;
import io.baton.server.config.Config;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All of a node's clients. */
public final class Clients {
    private static final Logger LOG = LoggerFactory.getLogger(Clients.class);
    private static final long KEEP_BUFFERS_MILLIS = 2000;

    /** Running totals, for {@code INFO}. */
    public static final class Counts {
        public long accepted;
        public long rejected;
        public long inputBytes;
        public long outputBytes;
        public long reads;
        public long threadedReads;
        public long writes;
        public long overInputLimit;
        public long overOutputLimit;

        public void reset() {
            accepted = 0;
            rejected = 0;
            inputBytes = 0;
            outputBytes = 0;
            reads = 0;
            threadedReads = 0;
            writes = 0;
            overInputLimit = 0;
            overOutputLimit = 0;
        }
    }

    private final Map<Long, Client> byId = new LinkedHashMap<>();
    private final List<Consumer<Client>> resetListeners = new ArrayList<>();
    private final Counts counts = new Counts();
    private final ErrorReplies errors = new ErrorReplies();
    private final ClientMemory memory = new ClientMemory(byId.values());
    private final Clock clock;
    private final Executor loop;
    private final Config config;
    private final Outbox outbox;

    private long lastId;
    private int slots;

    /** The allocator gives the memory for long replies and large requests. */
    public Clients(Clock clock, Executor loop, Config config, MemoryBlock.Allocator allocator) {
        this.clock = clock;
        this.loop = loop;
        this.config = config;

        outbox = new Outbox(clock, loop, config, counts, new ChunkPool(allocator));
    }

    /**
     * Lists a client for the link to the master, which stays the caller's to read, write and close. Its replies go
     * nowhere. If anybody but the caller closes the client, {@code killed} runs.
     */
    public Client master(Link link, Runnable killed) {
        Client client = register(link);
        client.ownedElsewhere(killed);
        client.set(ClientFlag.MASTER, true);
        return trusted(client);
    }

    /** An unlisted client for replaying commands. Its replies go nowhere. */
    public Client replaying() {
        return trusted(new Client(++lastId, this, null));
    }

    /** A copy, so that clients may be closed on the way. */
    public List<Client> all() {
        return List.copyOf(byId.values());
    }

    public @Nullable Client find(long id) {
        return byId.get(id);
    }

    public int size() {
        return byId.size();
    }

    public Counts counts() {
        return counts;
    }

    public ErrorReplies errors() {
        return errors;
    }

    public Outbox outbox() {
        return outbox;
    }

    public ClientMemory memory() {
        return memory;
    }

    public <T> ClientSlot<T> newSlot(Class<T> type) {
        return new ClientSlot<>(slots++, type);
    }

    /** The listener drops its state for a client that closes or sends {@code RESET}. */
    public void onReset(Consumer<Client> listener) {
        resetListeners.add(listener);
    }

    public void reset(Client client) {
        resetListeners.forEach(listener -> listener.accept(client));
    }

    /** Ends a blocked client's wait with an error. */
    public void interrupt(Client client, String error) {
        errors.write(client, client.reply(), error);
        client.interrupt();
    }

    /** Answers each client whose wait may be interrupted with the error, and disconnects it. For a demotion. */
    public void disconnectBlocked(String error) {
        for (Client client : all()) {
            ClientWait wait = client.waitingFor();
            if (wait != null && wait.isInterruptible()) {
                interrupt(client, error);
                client.closeAfterReply();
            }
        }
    }

    /** Closes clients that are idle or slow for too long, and frees spare buffers. To be called every second. */
    public void sweep() {
        long timeoutMillis = 1000 * config.get(ClientOptions.TIMEOUT);
        long nowMillis = clock.monotonicMillis();
        for (Client client : all()) {
            if (nowMillis - client.profile().lastActiveMillis > KEEP_BUFFERS_MILLIS) {
                client.shrinkInput();
            }
            boolean mayIdle = timeoutMillis == 0
                    || client.kind() != ClientKind.NORMAL
                    || client.is(ClientFlag.BLOCKED)
                    || client.is(ClientFlag.MONITOR);
            if (!mayIdle && nowMillis - client.profile().lastActiveMillis > timeoutMillis) {
                LOG.debug("Closing idle client");
                client.close();
            } else {
                client.output().sweep(nowMillis);
            }
        }
        outbox.pool().blocks().trim();
    }

    static boolean isLoopback(Address address) {
        return address.host().equals("127.0.0.1") || address.host().equals("::1") || isUnixSocket(address);
    }

    static boolean isUnixSocket(Address address) {
        return address.host().startsWith("/");
    }

    void forget(Client client) {
        byId.remove(client.id());
        memory.recount(client);
        // Later, because the client may be closed in the middle of its command, or of what the listeners are doing.
        loop.execute(() -> dispose(client));
    }

    private void dispose(Client client) {
        if (client.is(ClientFlag.SUSPENDED)) {
            // Timers wait for the suspended command, which goes on with the client's rights.
            clock.schedule(0, () -> dispose(client));
        } else {
            reset(client);
            client.freeInput();
        }
    }

    void resumeLater(ClientInput input) {
        loop.execute(input::resume);
    }

    Clock clock() {
        return clock;
    }

    Client register(Link link) {
        var client = new Client(++lastId, this, link);
        byId.put(client.id(), client);
        memory.recount(client);
        return client;
    }

    private static Client trusted(Client client) {
        client.set(ClientFlag.AUTHENTICATED, true);
        client.set(ClientFlag.REPLAYS, true);
        return client;
    }
}
