package io.baton.server.observe;

import io.baton.platform.Clock;
import io.baton.platform.OwnProcess;
import io.baton.platform.Platform;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientKind;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.Clients;
import io.baton.server.command.CommandStatistics;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigText;
import io.baton.server.config.Option;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Rate;
import io.baton.server.node.RunIdentity;
import io.baton.server.node.Ticker;
import java.nio.file.Path;
import java.util.List;

/** The sections of {@code INFO} that every mode has. */
public final class NodeInfoFeature implements Feature {
    public static final Option<String> ZONE = Option.text("availability-zone", "")
            .newer()
            .summary("Where the node runs, for clients that read it in INFO and prefer a replica near them.");

    private final Config config;
    private final Clients clients;
    private final CommandStatistics commands;
    private final Clock clock;
    private final Ticker ticker;
    private final long startedMillis;
    private final RunIdentity identity;
    private final OwnProcess process;
    private final String multiplexer;

    /** Totals, per second. */
    private record Rates(Rate commands, Rate inputBytes, Rate outputBytes) {}

    public NodeInfoFeature(
            Config config,
            Clients clients,
            CommandStatistics commands,
            Platform platform,
            Ticker ticker,
            RunIdentity identity) {
        this.config = config;
        this.clients = clients;
        this.commands = commands;
        clock = platform.loop();
        process = platform.process();
        this.ticker = ticker;
        this.identity = identity;
        multiplexer = platform.network().multiplexer();
        startedMillis = clock.monotonicMillis();
    }

    @Override
    public void install(Extensions node) {
        var rates = new Rates(
                node.rateOf(commands::processed),
                node.rateOf(() -> clients.counts().inputBytes),
                node.rateOf(() -> clients.counts().outputBytes));
        node.addInfo(Info.Section.SERVER, this::addServer);
        node.addInfo(Info.Section.CLIENTS, this::addClients);
        node.addInfo(Info.Section.STATS, fields -> addStats(fields, rates));
        node.addInfo(Info.Section.CPU, this::addCpu);
        node.onResetStatistics(commands::reset);
        node.onResetStatistics(clients.counts()::reset);
    }

    private void addServer(Info.Fields fields) {
        long uptimeSeconds = (clock.monotonicMillis() - startedMillis) / 1000;
        fields.add("redis_version", identity.compatibility().version())
                .add("baton_version", RunIdentity.batonVersion())
                .add("redis_git_sha1", "00000000")
                .add("redis_git_dirty", false)
                .add("redis_build_id", "0")
                .add("redis_mode", identity.mode())
                .add("os", process.operatingSystem())
                .add("arch_bits", 64)
                .add("monotonic_clock", "System.nanoTime")
                .add("multiplexing_api", multiplexer)
                .add("atomicvar_api", "java")
                .add("gcc_version", "0.0.0")
                .add("java_version", process.javaVersion())
                .add("process_id", process.id())
                .add("run_id", identity.runId())
                .add("tcp_port", ClientOptions.mainPort(config))
                .add("server_time_usec", 1000 * clock.wallMillis())
                .add("uptime_in_seconds", uptimeSeconds)
                .add("uptime_in_days", uptimeSeconds / 86_400)
                .add("hz", ticker.hz())
                .add("configured_hz", ticker.hz())
                .add("lru_clock", (clock.wallMillis() / 1000) & 0xFF_FFFF)
                .add("executable", process.executable())
                .add(
                        "config_file",
                        ConfigText.fromUnicode(config.file().map(Path::toString).orElse("")))
                .add("io_threads_active", hasIoThreads())
                .add("availability_zone", config.get(ZONE));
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
                        "pubsub_clients",
                        all.stream()
                                .filter(client -> client.kind() == ClientKind.PUBSUB)
                                .count())
                .add(
                        "clients_in_timeout_table",
                        all.stream().filter(Client::hasDeadline).count());
    }

    private void addStats(Info.Fields fields, Rates rates) {
        Clients.Counts counts = clients.counts();
        fields.add("total_connections_received", counts.accepted)
                .add("client_query_buffer_limit_disconnections", counts.overInputLimit)
                .add("client_output_buffer_limit_disconnections", counts.overOutputLimit)
                .add("total_commands_processed", commands.processed())
                .add("instantaneous_ops_per_sec", (long) rates.commands().perSecond())
                .add("total_net_input_bytes", counts.inputBytes)
                .add("total_net_output_bytes", counts.outputBytes)
                .addDecimal("instantaneous_input_kbps", rates.inputBytes().perSecond() / 1024)
                .addDecimal("instantaneous_output_kbps", rates.outputBytes().perSecond() / 1024)
                .add("rejected_connections", counts.rejected)
                .add("unexpected_error_replies", clients.errors().unexpected())
                .add("total_error_replies", clients.errors().total())
                .add("total_reads_processed", counts.reads)
                .add("total_writes_processed", counts.writes)
                .add("io_threaded_reads_processed", counts.threadedReads)
                .add("io_threaded_writes_processed", hasIoThreads() ? counts.writes : 0);
    }

    private void addCpu(Info.Fields fields) {
        OwnProcess.CpuUsage usage = process.cpuUsage();
        addCpuTime(fields, "", usage.process());
        addCpuTime(fields, "_children", usage.children());
        addCpuTime(fields, "_main_thread", usage.thread());
    }

    private static void addCpuTime(Info.Fields fields, String suffix, OwnProcess.CpuTime time) {
        fields.add("used_cpu_sys" + suffix, Info.decimal(time.systemSeconds(), 6))
                .add("used_cpu_user" + suffix, Info.decimal(time.userSeconds(), 6));
    }

    private boolean hasIoThreads() {
        return config.get(ClientOptions.IO_THREADS) > 1;
    }
}
