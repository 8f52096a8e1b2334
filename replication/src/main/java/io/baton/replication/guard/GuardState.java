package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the guards keep on disk about the sentinels that watch this server.
 *
 * @param group the sentinels' name for its group
 * @param sentinels how many there are; zero if it is not watched
 * @param replicas those that it had lately, as a master
 */
public record GuardState(
        String nodeId,
        String group,
        int sentinels,
        long currentEpoch,
        long configEpoch,
        boolean wasMaster,
        List<Address> replicas) {
    private static final String VERSION = "1";

    public GuardState {
        replicas = List.copyOf(replicas);
    }

    /** The state of a server that no sentinel has watched. */
    public static GuardState unwatched(String nodeId) {
        return new GuardState(nodeId, "", 0, 0, 0, true, List.of());
    }

    /** Reads a state file. Throws {@link IllegalArgumentException}, naming the problem, if this is not one. */
    public static GuardState parse(List<String> lines) {
        Map<String, String> fields = new HashMap<>();
        List<Address> replicas = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            List<Bytes> words = Words.split(Bytes.of(line));
            if (words != null && words.size() == 3 && words.get(0).is("replica")) {
                replicas.add(new Address(words.get(1).toString(), (int)
                        number("port", words.get(2).toString())));
            } else if (words != null && words.size() == 2) {
                fields.put(words.get(0).toString(), words.get(1).toString());
            } else if (VERSION.equals(fields.getOrDefault("version", VERSION))) {
                throw new IllegalArgumentException("line " + (i + 1) + " is not a name and a value");
            }
        }
        if (!field(fields, "version").equals(VERSION)) {
            throw new IllegalArgumentException("its version is not " + VERSION + ", so a later Baton wrote it");
        }
        if (!field(fields, "node-id").matches("[0-9a-f]{40}")) {
            throw new IllegalArgumentException("node-id is not 40 hexadecimal digits");
        }
        return new GuardState(
                field(fields, "node-id"),
                field(fields, "group"),
                (int) number("sentinels", field(fields, "sentinels")),
                number("current-epoch", field(fields, "current-epoch")),
                number("config-epoch", field(fields, "config-epoch")),
                field(fields, "role").equals("master"),
                replicas);
    }

    public List<String> toLines() {
        List<String> lines = new ArrayList<>(List.of(
                "# Written by Baton: what this server knows of the sentinels that watch it.",
                "version " + VERSION,
                "node-id " + nodeId,
                "group " + Words.quote(Bytes.of(group)),
                "sentinels " + sentinels,
                "current-epoch " + currentEpoch,
                "config-epoch " + configEpoch,
                "role " + (wasMaster ? "master" : "replica")));
        replicas.forEach(
                replica -> lines.add("replica " + Words.quote(Bytes.of(replica.host())) + " " + replica.port()));
        return lines;
    }

    boolean isWatched() {
        return sentinels > 0;
    }

    private static String field(Map<String, String> fields, String name) {
        String value = fields.get(name);
        if (value == null) {
            throw new IllegalArgumentException("it has no " + name + " line");
        }
        return value;
    }

    private static long number(String name, String text) {
        long number = Decimal.parse(Bytes.of(text));
        if (number < 0) {
            throw new IllegalArgumentException(name + " is not a number");
        }
        return number;
    }
}
