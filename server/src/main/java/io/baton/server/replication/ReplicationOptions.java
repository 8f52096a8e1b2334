package io.baton.server.replication;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.replication.durable.Members;
import io.baton.server.command.ReplayOptions;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import java.util.List;
import java.util.Optional;

/** The options of replication and of its guards. */
public final class ReplicationOptions {
    private static final long MAX = Integer.MAX_VALUE;

    enum SyncRecovery {
        MANUAL,
        ALL_MEMBERS
    }

    enum DisklessLoad {
        DISABLED,
        ON_EMPTY_DB,
        SWAPDB,
        FLUSHDB,
        FLUSH_BEFORE_LOAD
    }

    static final Option<Optional<Address>> REPLICAOF = Option.of("replicaof", Optional.empty(), new MasterSyntax())
            .alias("slaveof")
            .immutable()
            .summary("The host and port of the master to follow.");
    static final Option<String> MASTERAUTH = Option.text("masterauth", "")
            .alias("primaryauth")
            .sensitive()
            .summary("The password for the other servers of the group.");
    static final Option<String> MASTERUSER = Option.text("masteruser", "")
            .alias("primaryuser")
            .sensitive()
            .summary("The user that goes with masterauth.");
    static final Option<Boolean> READ_ONLY = Option.bool("replica-read-only", true)
            .alias("slave-read-only")
            .summary("Whether a replica refuses its clients' writes.");
    static final Option<Boolean> SERVE_STALE_DATA = Option.bool("replica-serve-stale-data", true)
            .alias("slave-serve-stale-data")
            .summary("Whether a replica answers while it has no link to its master.");
    static final Option<Long> PRIORITY = Option.integer("replica-priority", 100, 0, MAX)
            .alias("slave-priority")
            .summary("Sentinels promote the replica with the lowest number, and never one with 0.");
    static final Option<Boolean> ANNOUNCED =
            Option.bool("replica-announced", true).summary("Whether sentinels show this replica to clients.");
    static final Option<String> ANNOUNCE_IP = Option.text("replica-announce-ip", "")
            .alias("slave-announce-ip")
            .summary("The host at which others reach this server, if not the one that its master sees.");
    static final Option<Long> ANNOUNCE_PORT = Option.integer("replica-announce-port", 0, 0, 65_535)
            .alias("slave-announce-port")
            .summary("The port at which others reach this server; 0 for the one that it listens on.");
    static final Option<Long> BACKLOG_SIZE = Option.memory("repl-backlog-size", 1 << 20, 1, Long.MAX_VALUE)
            .summary("How much of the stream is kept for replicas that reconnect.");
    static final Option<Long> BACKLOG_TTL = Option.integer("repl-backlog-ttl", 3600, 0, Long.MAX_VALUE)
            .summary("Seconds that a master without replicas keeps its backlog; 0 for ever.");
    static final Option<Long> TIMEOUT = Option.integer("repl-timeout", 60, 1, MAX)
            .summary("Seconds of silence after which either end drops the link.");
    static final Option<Long> PING_PERIOD = Option.integer("repl-ping-replica-period", 10, 1, MAX)
            .alias("repl-ping-slave-period")
            .summary("Seconds between a master's pings in the stream.");
    static final Option<Boolean> DISKLESS_SYNC = Option.bool("repl-diskless-sync", true)
            .summary("Whether a full sync goes straight to the replicas, and not through the dump file.");
    static final Option<Long> DISKLESS_SYNC_DELAY = Option.integer("repl-diskless-sync-delay", 5, 0, MAX)
            .summary("Seconds that a diskless sync waits for more replicas to share it.");
    static final Option<Long> DISKLESS_SYNC_MAX_REPLICAS = Option.integer("repl-diskless-sync-max-replicas", 0, 0, MAX)
            .summary("So many waiting replicas end that delay; 0 for no such number.");
    static final Option<DisklessLoad> DISKLESS_LOAD = Option.choice("repl-diskless-load", DisklessLoad.DISABLED)
            .summary("When a replica loads a snapshot from the socket, and not through the dump file.");
    static final Option<Boolean> DELETE_SYNC_FILES = Option.bool("rdb-del-sync-files", false)
            .summary("Whether a server with no persistence leaves no dump file after a full sync.");
    static final Option<Long> MIN_REPLICAS = Option.integer("min-replicas-to-write", 0, 0, MAX)
            .alias("min-slaves-to-write")
            .summary("A master with fewer good replicas refuses writes.");
    static final Option<Long> MIN_REPLICAS_MAX_LAG = Option.integer("min-replicas-max-lag", 10, 0, MAX)
            .alias("min-slaves-max-lag")
            .summary("Seconds since its last acknowledgement for which a replica counts as good.");
    static final Option<Long> ROLLBACK_MAX_SIZE = Option.memory("rollback-max-size", 1L << 30, 0, Long.MAX_VALUE)
            .batonOnly()
            .summary("The room for rollback files, of which the newest is always kept; 0 for no such files.");
    static final Option<Long> FENCE_TIMEOUT = Option.integer("fence-timeout", 10_000, 0, MAX)
            .batonOnly()
            .summary("Milliseconds until a fence that nothing confirms or contests is lifted; 0 for no fences.");

    static final Option<Members> SYNC_MEMBERS = Option.of(
                    "sync-members",
                    Members.NONE,
                    Syntax.words(ReplicationOptions::parseMembers, members -> String.join(" ", members.words())))
            .batonOnly()
            .reapplied()
            .summary(
                    "How many servers, or which ones as host:port, of which a majority must have a write before it is acknowledged.");
    static final Option<Long> SYNC_TIMEOUT = Option.integer("sync-timeout", 2000, 1, MAX)
            .batonOnly()
            .summary("Milliseconds that a write waits for a majority of sync-members.");

    static final Option<Boolean> SYNC_READS = Option.bool("sync-reads", false)
            .batonOnly()
            .summary("Whether a durable master proves that it still is one before it answers a read.");
    static final Option<SyncRecovery> SYNC_RECOVERY = Option.choice("sync-recovery", SyncRecovery.MANUAL)
            .batonOnly()
            .summary(
                    "With all-members, a durable group whose majority crashed goes on by itself once every member is back.");

    /** How a master knows what a replica can do. */
    enum Assurance {
        CHECK,
        TRUST
    }

    static final Option<Assurance> FIELD_EXPIRY = Option.choice("replica-field-expiry", Assurance.CHECK)
            .batonOnly()
            .summary(
                    "With trust, replicas that do not show their version are taken to keep the expiry times of hash fields.");

    public static final List<Option<?>> ALL = List.of(
            REPLICAOF,
            MASTERAUTH,
            MASTERUSER,
            READ_ONLY,
            SERVE_STALE_DATA,
            PRIORITY,
            ANNOUNCED,
            ANNOUNCE_IP,
            ANNOUNCE_PORT,
            BACKLOG_SIZE,
            BACKLOG_TTL,
            TIMEOUT,
            PING_PERIOD,
            DISKLESS_SYNC,
            DISKLESS_SYNC_DELAY,
            DISKLESS_SYNC_MAX_REPLICAS,
            DISKLESS_LOAD,
            DELETE_SYNC_FILES,
            MIN_REPLICAS,
            MIN_REPLICAS_MAX_LAG,
            ReplayOptions.ERROR_BEHAVIOR,
            FIELD_EXPIRY,
            ROLLBACK_MAX_SIZE,
            FENCE_TIMEOUT,
            SYNC_MEMBERS,
            SYNC_TIMEOUT,
            SYNC_READS,
            SYNC_RECOVERY,
            Option.bool("repl-disable-tcp-nodelay", false).meaningless("The stream is sent once per batch of input."),
            Option.bool("replica-lazy-flush", false)
                    .alias("slave-lazy-flush")
                    .meaningless("Replaced data is always freed in the background."));

    private ReplicationOptions() {}

    private static Members parseMembers(List<String> words) {
        try {
            return Members.of(words);
        } catch (IllegalArgumentException unusable) {
            throw new ConfigException(requireNonNull(unusable.getMessage()), unusable);
        }
    }

    private static final class MasterSyntax implements Syntax<Optional<Address>> {
        @Override
        public boolean takesSeveralWords() {
            return true;
        }

        @Override
        public Optional<Address> parse(List<String> words, Optional<Address> current) {
            if (words.size() != 2) {
                throw new ConfigException("wrong number of arguments");
            }
            if (words.get(0).equalsIgnoreCase("no") && words.get(1).equalsIgnoreCase("one")) {
                return Optional.empty();
            }
            long port = Decimal.parse(Bytes.of(words.get(1)));
            if (port < 0 || port > 65_535) {
                throw new ConfigException("Invalid master port");
            }
            return Optional.of(new Address(words.get(0), (int) port));
        }

        @Override
        public String show(Optional<Address> master) {
            return master.map(address -> address.host() + " " + address.port()).orElse("");
        }

        @Override
        public List<List<String>> lines(Optional<Address> master) {
            return master.stream()
                    .map(address -> List.of(address.host(), Integer.toString(address.port())))
                    .toList();
        }
    }
}
