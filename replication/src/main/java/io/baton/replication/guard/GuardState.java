package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.Hosts;
import io.baton.protocol.resp.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the guards keep on disk about the sentinels that watch this server.
 *
 * @param group the sentinels' name for its group
 * @param sentinels how many there are; zero if it is not watched, or if they seem gone for good
 * @param replicas those that it had lately, as a master
 */
public record GuardState(
        String nodeId,
        String group,
        int sentinels,
        long currentEpoch,
        long configEpoch,
        boolean wasMaster,
        List<Address> replicas,
        Memory memory) {
    private static final String VERSION = "1";

    /**
     * What version 1 has gained. Each is one line of two words, which every reader of that version passes over.
     *
     * @param address where the sentinels reach this server
     * @param groupId that of the group that it was in last
     * @param historyId the replication id that it had last
     * @param watchers its sentinels, as in a {@link ServerCard.Identity}
     * @param masters those that it has followed lately
     * @param isDetached whether it is a former replica that no sentinel has named as the master yet
     */
    public record Memory(
            @Nullable Address address,
            String groupId,
            String historyId,
            List<String> watchers,
            List<Address> masters,
            boolean isDetached) {
        public static final Memory NONE = new Memory(null, "", "", List.of(), List.of(), false);
    }

    public GuardState {
        replicas = List.copyOf(replicas);
    }

    /** The state of a server that no sentinel has watched. */
    public static GuardState unwatched(String nodeId) {
        return new GuardState(nodeId, "", 0, 0, 0, true, List.of(), Memory.NONE);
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
                replicas,
                new Memory(
                        addresses(fields.getOrDefault("address", "")).stream()
                                .findFirst()
                                .orElse(null),
                        fields.getOrDefault("group-id", "").matches("[0-9a-f]{40}") ? field(fields, "group-id") : "",
                        fields.getOrDefault("history-id", ""),
                        list(fields.getOrDefault("watchers", "")).stream()
                                .filter(Hosts::isWellFormed)
                                .toList(),
                        addresses(fields.getOrDefault("masters", "")),
                        fields.containsKey("detached")));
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
        addIfKnown(lines, "address", spell(Stream.ofNullable(memory.address()).toList()));
        addIfKnown(lines, "group-id", memory.groupId());
        addIfKnown(lines, "history-id", memory.historyId());
        addIfKnown(lines, "watchers", String.join(",", memory.watchers()));
        addIfKnown(lines, "masters", spell(memory.masters()));
        addIfKnown(lines, "detached", memory.isDetached() ? "yes" : "");
        return lines;
    }

    /** Whether sentinels have ever watched this server. */
    boolean isWatched() {
        return sentinels > 0 || !memory.watchers().isEmpty();
    }

    private static void addIfKnown(List<String> lines, String name, String value) {
        if (!value.isEmpty()) {
            lines.add(name + " " + Words.quote(Bytes.of(value)));
        }
    }

    private static String spell(List<Address> addresses) {
        return addresses.stream()
                .map(address -> address.host() + " " + address.port())
                .collect(Collectors.joining(","));
    }

    private static List<Address> addresses(String text) {
        return list(text).stream()
                .map(pair -> pair.split(" ", -1))
                .filter(words -> words.length == 2 && Hosts.port(words[1]) > 0)
                .map(words -> new Address(words[0], Hosts.port(words[1])))
                .toList();
    }

    private static List<String> list(String text) {
        return text.isEmpty() ? List.of() : List.of(text.split(",", -1));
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
