package io.baton.server.memory;

import io.baton.platform.EventLoop;
import io.baton.platform.OwnProcess;
import io.baton.platform.Platform;
import io.baton.server.client.Clients;
import io.baton.server.command.CallContext;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.NodeRole;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.MemoryLedger;
import io.baton.server.node.Phase;
import io.baton.store.keyspace.Keyspace;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a data server within {@code maxmemory} and {@code maxmemory-clients}, and reports on its memory. */
public final class MemoryFeature implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(MemoryFeature.class);
    /** Below this, no client could stay connected long enough to raise the limit. */
    private static final long MIN_CLIENT_LIMIT_BYTES = 128 * 1024;

    private static final long FITS_ANY_CONTAINER_BYTES = 2 << 20;

    private final Config config;
    private final EventLoop loop;
    private final OwnProcess process;
    private final Keyspace keyspace;
    private final Clients clients;
    private final CallRunner runner;
    private final MemoryUsage usage;
    private final Eviction eviction;
    private final ContainerLimit container;
    private final Setting<Long> maxBytes;
    private final Setting<Long> clientLimit;
    private boolean askedForContainer;

    public MemoryFeature(
            Config config,
            Platform platform,
            Clients clients,
            CallContext context,
            CallRunner runner,
            NodeRole role,
            MemoryLedger ledger) {
        this.config = config;
        loop = platform.loop();
        process = platform.process();
        keyspace = context.keyspace();
        this.clients = clients;
        this.runner = runner;
        maxBytes = config.setting(MemoryOptions.MAXMEMORY);
        clientLimit = config.setting(MemoryOptions.CLIENTS);
        usage = new MemoryUsage(keyspace, clients, ledger);
        container = new ContainerLimit(keyspace, clients, ledger, process);
        context.effects().requireRoom(container::allowsEffects);
        eviction = new Eviction(config, loop, context, runner, role, usage, container);
    }

    /** The most that the table of tracked keys may take. */
    public long maxTrackingBytes() {
        long bytes = process.heapLimitBytes();
        return (maxBytes.get() == 0 ? bytes : Math.min(bytes, maxBytes.get())) / 4;
    }

    @Override
    public void install(Extensions node) {
        Runnable configure = this::configureAccessClock;
        configure.run();
        List.of(MemoryOptions.POLICY, MemoryOptions.LFU_LOG_FACTOR, MemoryOptions.LFU_DECAY_TIME)
                .forEach(option -> config.onChange(option, configure));
        config.onChange(MemoryOptions.MAXMEMORY, () -> {
            usage.sample();
            loop.schedule(0, eviction::makeRoom);
        });

        var report = new MemoryReport(config, keyspace, usage, process);
        node.addCommands(report.commands());
        eviction.install(node);
        node.addInfo(Info.Section.MEMORY, report::addTo);
        node.addInfo(
                Info.Section.STATS,
                fields -> fields.add("evicted_clients", clients.memory().evictedClients()));
        node.onResetStatistics(() -> {
            clients.memory().resetStatistics();
            usage.resetPeak();
        });
        clients.memory().limitTo(this::clientLimitBytes);
        clients.memory().neverExceed(container::bytesForClients);
        // Deleting, expiring and compacting take a little memory to free more, and must never be broken off.
        keyspace.limitBy(bytes -> !runner.isRunning(CommandFlag.DENYOOM) || container.allowsData(bytes));
        node.afterEachBatch(container::review);
        node.every(HeapTrimmer.PERIOD_MILLIS, new HeapTrimmer(process, clients.memory(), node::panic)::run);
        // The launcher gives the heap half of the memory, so less than that of the machine's hints at a container.
        node.awaitAt(
                Phase.PREPARE,
                () -> process.heapLimitBytes() < process.systemMemoryBytes() / 100 * 45
                        ? findContainerLimit()
                        : CompletableFuture.completedFuture(null));
        node.onEveryTick(this::tick);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Only the start waits for the limit.
    private void tick() {
        usage.sample();
        container.onTick();
        if (!askedForContainer && usage.bytes() > FITS_ANY_CONTAINER_BYTES) {
            findContainerLimit();
        }
    }

    /** This is slow, so without a hint at a container it waits until there is some data. */
    private CompletableFuture<Void> findContainerLimit() {
        askedForContainer = true;
        var found = new CompletableFuture<Void>();
        loop.offload(
                container::read,
                bytes -> {
                    container.set(bytes);
                    found.complete(null);
                },
                failure -> {
                    LOG.warn("Cannot tell whether a container limits the memory: {}", failure.toString());
                    found.complete(null);
                });
        return found;
    }

    private void configureAccessClock() {
        EvictionPolicy policy = config.get(MemoryOptions.POLICY);
        keyspace.countOnlyChangesAsUses(policy.goesByLastChange());
        keyspace.accessClock()
                .configure(
                        policy.goesByFrequency(),
                        policy.goesByIdleTime(),
                        config.get(MemoryOptions.LFU_LOG_FACTOR),
                        config.get(MemoryOptions.LFU_DECAY_TIME));
    }

    private long clientLimitBytes() {
        long setting = clientLimit.get();
        long limit = setting < 0 ? maxBytes.get() / 100 * -setting : setting;
        return limit == 0 ? Long.MAX_VALUE : Math.max(limit, MIN_CLIENT_LIMIT_BYTES);
    }
}
