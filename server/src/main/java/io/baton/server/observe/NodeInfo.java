package io.baton.server.observe;

import io.baton.platform.Clock;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.Clients;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Dispatcher;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigText;
import java.nio.file.Path;
import java.util.List;

/** The sections of {@code INFO} that both modes have. */
public final class NodeInfo {
    private final Config config;
    private final Clients clients;
    private final Dispatcher dispatcher;
    private final Clock clock;
    private final Ticker ticker;
    private final long startedMillis;
    private final Rate commandRate;
    private final Rate inputRate;
    private final Rate outputRate;

    public NodeInfo(Config config, Clients clients, Dispatcher dispatcher, Clock clock, Ticker ticker) {
        this.config = config;
        this.clients = clients;
        this.dispatcher = dispatcher;
        this.clock = clock;
        this.ticker = ticker;
        startedMillis = clock.monotonicMillis();
        commandRate = ticker.rateOf(dispatcher::commandsProcessed);
        inputRate = ticker.rateOf(() -> clients.counts().inputBytes);
        outputRate = ticker.rateOf(() -> clients.counts().outputBytes);
    }

    public void addTo(Info info, RunIdentity identity, String multiplexer) {
        info.add(Info.Section.SERVER, fields -> addServer(fields, identity, multiplexer));
        info.add(Info.Section.CLIENTS, this::addClients);
        info.add(Info.Section.STATS, this::addStats);
        info.add(Info.Section.CPU, ProcessFigures::addCpu);
        if (!identity.isSentinel()) {
            info.add(Info.Section.MODULES, fields -> {});
            info.add(Info.Section.COMMANDSTATS, this::addCommands);
            info.add(
                    Info.Section.ERRORSTATS,
                    fields -> dispatcher
                            .errors()
                            .byCode()
                            .forEach((code, count) -> fields.add("errorstat_" + code, "count=" + count)));
            info.add(Info.Section.CLUSTER, fields -> fields.add("cluster_enabled", false));
        }
        info.onReset(dispatcher::resetStatistics);
        info.onReset(clients.counts()::reset);
    }

    private void addServer(Info.Fields fields, RunIdentity identity, String multiplexer) {
        long uptimeSeconds = (clock.monotonicMillis() - startedMillis) / 1000;
        fields.add("redis_version", RunIdentity.REDIS_VERSION)
                .add("baton_version", RunIdentity.batonVersion())
                .add("redis_git_sha1", "00000000")
                .add("redis_git_dirty", false)
                .add("redis_build_id", "0")
                .add("redis_mode", identity.mode())
                .add(
                        "os",
                        System.getProperty("os.name") + " " + System.getProperty("os.version") + " "
                                + System.getProperty("os.arch"))
                .add("arch_bits", 64)
                .add("monotonic_clock", "System.nanoTime")
                .add("multiplexing_api", multiplexer)
                .add("atomicvar_api", "java")
                .add("gcc_version", "0.0.0")
                .add("java_version", Runtime.version().toString())
                .add("process_id", ProcessHandle.current().pid())
                .add("run_id", identity.runId())
                .add("tcp_port", ClientOptions.mainPort(config))
                .add("server_time_usec", 1000 * clock.wallMillis())
                .add("uptime_in_seconds", uptimeSeconds)
                .add("uptime_in_days", uptimeSeconds / 86_400)
                .add("hz", ticker.hz())
                .add("configured_hz", ticker.hz())
                .add("lru_clock", (clock.wallMillis() / 1000) & 0xFF_FFFF)
                .add("executable", System.getProperty("java.home") + "/bin/java")
                .add(
                        "config_file",
                        ConfigText.fromUnicode(config.file().map(Path::toString).orElse("")))
                .add("io_threads_active", hasIoThreads());
    }

    private void addClients(Info.Fields fields) {
        List<Client> all = clients.all();
        fields.add(
                        "connected_clients",
                        all.stream()
                                .filter(client -> !client.is(ClientFlag.REPLICA))
                                .count())
                .add("cluster_connections", 0)
                .add("maxclients", config.get(ClientOptions.MAXCLIENTS))
                .add(
                        "client_recent_max_input_buffer",
                        all.stream().mapToLong(Client::inputBytes).max().orElse(0))
                .add(
                        "client_recent_max_output_buffer",
                        all.stream().mapToLong(Client::outputBytes).max().orElse(0))
                .add(
                        "blocked_clients",
                        all.stream()
                                .filter(client -> client.is(ClientFlag.BLOCKED))
                                .count())
                .add(
                        "clients_in_timeout_table",
                        all.stream().filter(Client::hasDeadline).count());
    }

    private void addStats(Info.Fields fields) {
        Clients.Counts counts = clients.counts();
        fields.add("total_connections_received", counts.accepted)
                .add("total_commands_processed", dispatcher.commandsProcessed())
                .add("instantaneous_ops_per_sec", (long) commandRate.perSecond())
                .add("total_net_input_bytes", counts.inputBytes)
                .add("total_net_output_bytes", counts.outputBytes)
                .addDecimal("instantaneous_input_kbps", inputRate.perSecond() / 1024)
                .addDecimal("instantaneous_output_kbps", outputRate.perSecond() / 1024)
                .add("rejected_connections", counts.rejected)
                .add("unexpected_error_replies", dispatcher.errors().unexpected())
                .add("total_error_replies", dispatcher.errors().total())
                .add("total_reads_processed", counts.reads)
                .add("total_writes_processed", counts.writes)
                .add("io_threaded_reads_processed", counts.threadedReads)
                .add("io_threaded_writes_processed", hasIoThreads() ? counts.writes : 0);
    }

    private boolean hasIoThreads() {
        return config.get(ClientOptions.IO_THREADS) > 1;
    }

    private void addCommands(Info.Fields fields) {
        for (CommandTable.Row row : dispatcher.table().allRows()) {
            CommandTable.Statistics counts = row.statistics();
            if (counts.calls + counts.rejected + counts.failed > 0) {
                fields.add(
                        "cmdstat_" + row.command().name(),
                        "calls=" + counts.calls + ",usec=" + counts.nanos / 1000
                                + ",usec_per_call=" + Info.decimal(counts.nanos / 1000.0 / Math.max(1, counts.calls), 2)
                                + ",rejected_calls=" + counts.rejected + ",failed_calls=" + counts.failed);
            }
        }
    }
}
