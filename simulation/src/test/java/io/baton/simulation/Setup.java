package io.baton.simulation;

import io.baton.protocol.Address;
import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * How one group is configured. Its timeouts are short, so that a story takes little simulated time.
 *
 * @param groupName the sentinels' name for it
 */
record Setup(
        Mode mode,
        Persistence persistence,
        int servers,
        int sentinels,
        int quorum,
        String groupName,
        Set<Trait> traits) {
    static final int DOWN_AFTER_MILLIS = 1000;
    static final int WRITE_HOLD_MILLIS = 3000;
    static final String SERVER_PASSWORD = "server-secret";

    /** Whether the group has {@code sync-members}. */
    enum Mode {
        PLAIN,
        DURABLE,
        /** It starts as a plain group, and an operator switches durable mode on. */
        DURABLE_BY_COMMAND
    }

    /** What the servers keep on disk. */
    enum Persistence {
        /** Only the dump that a full sync leaves. */
        NONE("save \"\""),
        DUMPS("save 2 1"),
        AOF_EVERY_SECOND("appendonly yes"),
        AOF_ALWAYS("appendonly yes", "appendfsync always");

        private final List<String> lines;

        Persistence(String... lines) {
            this.lines = List.of(lines);
        }

        boolean isAppendOnly() {
            return this == AOF_EVERY_SECOND || this == AOF_ALWAYS;
        }
    }

    /** Something that one group in four has. */
    enum Trait {
        /** The last of three or more servers has priority 0. */
        BACKUP_REPLICA,
        /** The servers have one, and the sentinels another. */
        PASSWORDS("requirepass " + SERVER_PASSWORD, "masterauth " + SERVER_PASSWORD),
        SYNC_FROM_DISK("repl-diskless-sync no"),
        DISKLESS_LOAD("repl-diskless-load swapdb"),
        FREQUENT_AOF_REWRITES("auto-aof-rewrite-min-size 1kb"),
        /** A master whose port refuses connections is down almost at once. */
        QUICK_VERDICTS,
        /** A durable group has no guards, so that those hide no fault of durable mode. */
        UNGUARDED_MEMBERS,
        /** {@code sync-members} lists every server's address, in place of a size. */
        LISTED_ADDRESSES,
        /** The size is the number of servers. Otherwise it is three, and further servers are spares. */
        NO_SPARES,
        FRESH_READS("sync-reads yes"),
        RECOVERY_BY_ALL("sync-recovery all-members"),
        /** In a durable group, the first server's client adds nothing, so no unconfirmed write stops a stale reply. */
        IDLE_FIRST_SERVER,
        /** The first server has data before it first starts with {@code sync-members}. */
        FOUNDED_ON_DATA,
        /** Incidents strike while a durable group is being founded. */
        TROUBLED_FOUNDING;

        private final List<String> serverLines;

        Trait(String... serverLines) {
            this.serverLines = List.of(serverLines);
        }
    }

    static Setup pick(Random random) {
        Mode mode = oneOf(random, Mode.PLAIN, Mode.PLAIN, Mode.DURABLE);
        if (mode == Mode.DURABLE && random.nextInt(6) == 0) {
            mode = Mode.DURABLE_BY_COMMAND;
        }
        int servers = mode == Mode.PLAIN ? oneOf(random, 2, 3, 3, 3, 3, 4) : oneOf(random, 3, 3, 3, 3, 4, 5);
        int sentinels = oneOf(random, 1, 1, 1, 3, 3, 3, 3, 3, 3, 3, 4, 5);
        int majority = sentinels / 2 + 1;
        Set<Trait> traits = EnumSet.allOf(Trait.class);
        traits.removeIf(trait -> random.nextInt(4) > 0 || (trait == Trait.BACKUP_REPLICA && servers < 3));
        return new Setup(
                mode,
                oneOf(random, Persistence.values()),
                servers,
                sentinels,
                random.nextBoolean() ? majority : 1 + random.nextInt(majority),
                random.nextInt(8) == 0 ? oneOf(random, "orders eu", "orders,eu") : "mymaster",
                traits);
    }

    boolean isDurable() {
        return mode != Mode.PLAIN;
    }

    boolean has(Trait trait) {
        return traits.contains(trait);
    }

    /** Whether two sets of servers could each be a majority of the size. */
    boolean hasServersForTwoGroups() {
        return !has(Trait.LISTED_ADDRESSES) && !has(Trait.NO_SPARES) && servers >= 4;
    }

    String syncMembers(List<SimulatedNode> all) {
        if (has(Trait.LISTED_ADDRESSES)) {
            return SimulatedGroup.membersOf(all);
        }
        return Integer.toString(has(Trait.NO_SPARES) ? servers : 3);
    }

    /** The first of the servers starts as the master. */
    List<String> serverLines(SimulatedNode server, List<SimulatedNode> all) {
        List<String> lines = new ArrayList<>(persistence.lines);
        // The rules look for writes in the files, so those must not be compressed.
        lines.addAll(
                List.of("rdbcompression no", "repl-timeout 3", "repl-ping-replica-period 1", "shutdown-timeout 4"));
        lines.add("fence-timeout " + (isDurable() && has(Trait.UNGUARDED_MEMBERS) ? 0 : WRITE_HOLD_MILLIS));
        traits.forEach(trait -> lines.addAll(trait.serverLines));
        SimulatedNode founder = all.get(0);
        if (server != founder) {
            lines.add("replicaof " + founder.host() + " " + founder.port());
        }
        if (mode == Mode.DURABLE) {
            lines.add("sync-members " + syncMembers(all));
        }
        if (mode == Mode.DURABLE && has(Trait.FOUNDED_ON_DATA)) {
            // A sync then takes long enough for a fault to strike within it.
            lines.add("rdb-key-save-delay 300000");
        }
        if (has(Trait.BACKUP_REPLICA) && server == all.get(servers - 1)) {
            lines.add("replica-priority 0");
        }
        return lines;
    }

    List<String> sentinelLines(Address master) {
        List<String> lines = new ArrayList<>(List.of(
                sentinelLine("monitor", master.host() + " " + master.port() + " " + quorum),
                sentinelLine("down-after-milliseconds", DOWN_AFTER_MILLIS),
                sentinelLine("failover-timeout", 3 * DOWN_AFTER_MILLIS)));
        if (has(Trait.QUICK_VERDICTS)) {
            lines.add(sentinelLine("refused-down-after-milliseconds", 50));
        }
        if (has(Trait.PASSWORDS)) {
            lines.add("requirepass sentinel-secret");
        }
        return lines;
    }

    String sentinelLine(String option, Object value) {
        return "sentinel " + option + " \"" + groupName + "\" " + value;
    }

    @SafeVarargs
    private static <T> T oneOf(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
