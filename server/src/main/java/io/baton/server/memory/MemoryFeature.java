package io.baton.server.memory;

import io.baton.platform.EventLoop;
import io.baton.platform.OwnProcess;
import io.baton.platform.Platform;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.command.CallContext;
import io.baton.server.command.CallRunner;
import io.baton.server.command.NodeRole;
import io.baton.server.config.Config;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Keyspace;
import java.util.Comparator;
import java.util.List;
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
    private final MemoryUsage usage;
    private final Eviction eviction;
    private long evictedClients;
    private boolean askedForContainer;

    public MemoryFeature(
            Config config, Platform platform, Clients clients, CallContext context, CallRunner runner, NodeRole role) {
        this.config = config;
        loop = platform.loop();
        process = platform.process();
        keyspace = context.keyspace();
        this.clients = clients;
        usage = new MemoryUsage(keyspace, clients);
        eviction = new Eviction(config, loop, context, runner, role, usage);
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
        node.addInfo(Info.Section.STATS, fields -> fields.add("evicted_clients", evictedClients));
        node.onResetStatistics(() -> {
            evictedClients = 0;
            usage.resetPeak();
        });
        node.onEveryTick(() -> {
            usage.sample();
            evictClients();
            findContainerLimit();
        });
    }

    /** Looks for a container's limit once there is some data. Doing it at the start would slow that down. */
    private void findContainerLimit() {
        if (!askedForContainer && keyspace.usedBytes() > FITS_ANY_CONTAINER_BYTES) {
            askedForContainer = true;
            loop.offload(
                    () -> ContainerLimit.of(process),
                    eviction::respect,
                    failure -> LOG.warn("Cannot tell whether a container limits the memory: {}", failure.toString()));
        }
    }

    private void configureAccessClock() {
        EvictionPolicy policy = config.get(MemoryOptions.POLICY);
        keyspace.accessClock()
                .configure(
                        policy.goesByFrequency(),
                        policy.goesByIdleTime(),
                        config.get(MemoryOptions.LFU_LOG_FACTOR),
                        config.get(MemoryOptions.LFU_DECAY_TIME));
    }

    /** Closes clients, the largest first, until they fit in {@code maxmemory-clients}. */
    private void evictClients() {
        long setting = config.get(MemoryOptions.CLIENTS);
        long limit = setting < 0 ? config.get(MemoryOptions.MAXMEMORY) / 100 * -setting : setting;
        long excess = usage.clientBytes() - Math.max(limit, MIN_CLIENT_LIMIT_BYTES);
        if (limit == 0 || excess <= 0) {
            return;
        }
        List<Client> candidates = clients.all().stream()
                .filter(client -> !client.is(ClientFlag.NO_EVICT)
                        && !client.is(ClientFlag.REPLICA)
                        && !client.is(ClientFlag.MASTER))
                .sorted(Comparator.comparingLong(Client::memoryBytes).reversed())
                .toList();
        for (int i = 0; i < candidates.size() && excess > 0; i++) {
            Client client = candidates.get(i);
            excess -= client.memoryBytes();
            LOG.info("Evicting client: {}", client.describe());
            client.close();
            evictedClients++;
        }
        usage.sample();
    }
}
