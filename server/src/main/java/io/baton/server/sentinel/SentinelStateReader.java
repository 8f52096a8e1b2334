package io.baton.server.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.Hosts;
import io.baton.protocol.resp.Words;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.SentinelState.GroupState;
import io.baton.sentinel.state.SentinelState.KnownSentinel;
import io.baton.sentinel.state.SentinelState.KnownServer;
import io.baton.sentinel.state.ServerIdentity;
import io.baton.server.config.ConfigException;
import io.baton.server.config.NameSuggestion;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a sentinel's state from lines in any order. Where two lines disagree, the later one counts, except that the
 * higher of two epochs does, and that a master which was elected outranks a {@code monitor} line that was put back.
 */
final class SentinelStateReader {
    private static final int ID_LENGTH = 40;
    private static final List<String> OTHER_KINDS = List.of(
            "monitor",
            "myid",
            "current-epoch",
            "config-epoch",
            "leader-epoch",
            "known-replica",
            "known-sentinel",
            "rename-command",
            "state-file");

    private static final class GroupDraft {
        final Set<Address> replicas = new LinkedHashSet<>();
        final Map<Address, KnownSentinel> sentinels = new LinkedHashMap<>();
        final Map<Address, ServerIdentity> identities = new HashMap<>();

        /** What the {@code monitor} lines of the file that the sentinel writes name, in their order. */
        final List<Address> storedMasters = new ArrayList<>();

        final Map<Long, Address> electedByEpoch = new HashMap<>();

        /** What the last {@code monitor} line names. */
        @Nullable
        Address master;

        GroupSettings settings = GroupSettings.DEFAULTS;
        long configEpoch;
        long leaderEpoch;
        List<String> replicationIds = List.of();
        boolean isDurable;

        /**
         * The master that the epoch belongs to. A start script may have added the original line, or put it in the place
         * of the learned one, and that line names what has since become a replica. An edit that names a server which is
         * new to the group is obeyed. Files of Redis and of release 0.1.0 do not note who was elected.
         */
        Address currentMaster() {
            Address last = requireNonNull(master);
            if (configEpoch == 0) {
                return last;
            }
            Address elected = electedByEpoch.get(configEpoch);
            if (elected != null && (storedMasters.contains(elected) || replicas.contains(last))) {
                return elected;
            }
            return storedMasters.stream()
                    .filter(stored -> !replicas.contains(stored))
                    .findFirst()
                    .orElse(last);
        }

        KnownServer known(Address address) {
            return new KnownServer(address, identities.getOrDefault(address, ServerIdentity.UNKNOWN));
        }
    }

    private final Map<GlobalOption, String> options = new EnumMap<>(GlobalOption.class);
    private final Map<String, GroupDraft> groups = new LinkedHashMap<>();
    private final Map<String, String> lastKnownIps = new HashMap<>();
    private String myId = "";
    private long currentEpoch;

    /** The group that a directive is about, or null. */
    static @Nullable String groupOf(SentinelLine line) {
        return !line.isNote() && line.key().size() > 1 ? line.word(1) : null;
    }

    /** Throws {@link ConfigException} with what is wrong with the line. */
    void read(SentinelLine line) {
        if (line.isNote()) {
            readNote(line);
            return;
        }
        switch (line.kind()) {
            case "monitor" -> monitor(sized(line, 5));
            case "myid" -> myId = id(sized(line, 2).word(1));
            case "current-epoch" ->
                currentEpoch = Math.max(currentEpoch, epoch(sized(line, 2).word(1)));
            case "config-epoch", "leader-epoch" -> groupEpoch(sized(line, 3));
            case "known-replica" -> group(sized(line, 4)).replicas.add(address(line));
            case "known-sentinel" -> knownSentinel(line);
            case "rename-command" -> {
                GroupDraft group = group(sized(line, 4));
                group.settings = group.settings.withRenamed(line.word(2), line.word(3));
            }
            case "state-file" -> sized(line, 2);
            default -> option(line);
        }
    }

    /** Like {@link #read}, for a line of the file that the sentinel writes. */
    void readStored(SentinelLine line) {
        read(line);
        if (!line.isNote() && line.kind().equals("monitor")) {
            group(line).storedMasters.add(address(line));
        }
    }

    /** A sentence for each group whose last {@code monitor} line does not count. */
    List<String> overruledLines() {
        List<String> sentences = new ArrayList<>();
        groups.forEach((name, group) -> {
            if (group.master != null && !group.master.equals(group.currentMaster())) {
                sentences.add("A monitor line names " + group.master + " as the master of " + quote(name) + ", but "
                        + group.currentMaster() + " was elected in epoch " + group.configEpoch
                        + ", and stays the master. To watch another, use SENTINEL REMOVE and SENTINEL MONITOR.");
            }
        });
        return sentences;
    }

    boolean monitors(String name) {
        GroupDraft group = groups.get(name);
        return group != null && group.master != null;
    }

    SentinelState state() {
        List<GroupState> states = new ArrayList<>();
        groups.forEach((name, group) -> {
            if (group.master != null) {
                states.add(new GroupState(
                        name,
                        group.settings,
                        group.configEpoch,
                        group.leaderEpoch,
                        group.known(group.currentMaster()),
                        group.replicas.stream().map(group::known).toList(),
                        List.copyOf(group.sentinels.values()),
                        group.replicationIds,
                        group.isDurable));
            }
        });
        return new SentinelState(myId, currentEpoch, options, states, lastKnownIps);
    }

    /** A damaged note is skipped, because the sentinel also works without its notes. */
    private void readNote(SentinelLine line) {
        int size = line.words().size();
        if (line.kind().equals("server") && size == 8) {
            long keys = Math.max(0, Decimal.parse(Bytes.of(line.word(6))));
            var identity = new ServerIdentity(
                    line.word(4), line.word(5), keys, line.word(7).equals("master"));
            group(line).identities.put(new Address(line.word(2), Hosts.port(line.word(3))), identity);
        } else if (line.kind().equals("elected") && size == 5) {
            var master = new Address(line.word(2), Hosts.port(line.word(3)));
            if (Hosts.canBeDialed(master)) {
                group(line).electedByEpoch.put(Decimal.parse(Bytes.of(line.word(4))), master);
            }
        } else if (line.kind().equals("history") && size > 2) {
            group(line).replicationIds = line.words().subList(2, size);
        } else if (line.kind().equals("address") && size == 3 && Hosts.isIpAddress(line.word(2))) {
            lastKnownIps.put(line.word(1), line.word(2));
        } else if (line.kind().equals("durable") && size == 2) {
            group(line).isDurable = true;
        } else if (line.kind().equals("removed") && size == 2) {
            groups.remove(line.word(1));
        }
    }

    private void monitor(SentinelLine line) {
        if (!GroupOption.QUORUM.accepts(line.word(4))) {
            throw new ConfigException("Quorum must be 1 or greater. It is " + quote(line.word(4)) + ".");
        }
        GroupDraft group = group(line);
        group.master = address(line);
        group.settings = group.settings.with(GroupOption.QUORUM, line.word(4));
    }

    private void groupEpoch(SentinelLine line) {
        GroupDraft group = group(line);
        if (line.kind().equals("config-epoch")) {
            group.configEpoch = Math.max(group.configEpoch, epoch(line.word(2)));
        } else {
            group.leaderEpoch = Math.max(group.leaderEpoch, epoch(line.word(2)));
        }
    }

    private void knownSentinel(SentinelLine line) {
        // Old versions of Redis wrote no id, and Redis marks a void address with port 0.
        // Such lines are skipped, because hellos will name that sentinel again.
        if (line.words().size() != 4 && address(sized(line, 5)).port() != 0) {
            group(line).sentinels.put(address(line), new KnownSentinel(address(line), line.word(4)));
        }
    }

    private void option(SentinelLine line) {
        GlobalOption global = GlobalOption.named(line.kind());
        GroupOption option = GroupOption.named(line.kind());
        if (global != null) {
            String value = global.normalize(sized(line, 2).word(1));
            if (value == null) {
                throw new ConfigException("Invalid value for " + global.label() + ", whose default is "
                        + quote(global.defaultValue()) + ".");
            }
            options.put(global, value);
        } else if (option != null && option != GroupOption.QUORUM) {
            if (!option.accepts(sized(line, 3).word(2))) {
                throw new ConfigException(
                        option.label() + " needs a positive whole number, not " + quote(line.word(2)) + ".");
            }
            group(line).settings = group(line).settings.with(option, line.word(2));
        } else {
            List<String> known = new ArrayList<>(OTHER_KINDS);
            Stream.of(GlobalOption.values()).map(GlobalOption::label).forEach(known::add);
            Stream.of(GroupOption.values()).skip(1).map(GroupOption::label).forEach(known::add);
            throw new ConfigException("Unrecognized sentinel configuration statement: "
                    + NameSuggestion.unknownOption(line.word(0), known));
        }
    }

    private GroupDraft group(SentinelLine line) {
        return groups.computeIfAbsent(line.word(1), name -> new GroupDraft());
    }

    private static SentinelLine sized(SentinelLine line, int words) {
        if (line.words().size() != words) {
            throw new ConfigException("Unrecognized sentinel configuration statement: " + line.kind() + " takes "
                    + (words - 1) + " argument(s). A comment needs a line of its own.");
        }
        return line;
    }

    private static Address address(SentinelLine line) {
        if (!Hosts.isWellFormed(line.word(2))) {
            throw new ConfigException("Invalid IP address or hostname " + quote(line.word(2)) + ".");
        }
        if (Hosts.port(line.word(3)) < 0) {
            throw new ConfigException("Invalid port number.");
        }
        return new Address(line.word(2), Hosts.port(line.word(3)));
    }

    private static String id(String word) {
        if (word.length() != ID_LENGTH || !Hosts.isWellFormed(word)) {
            throw new ConfigException("Malformed Sentinel id in myid option.");
        }
        return word;
    }

    private static long epoch(String word) {
        long epoch = Decimal.parse(Bytes.of(word));
        if (epoch < 0) {
            throw new ConfigException("An epoch is a whole number, not " + quote(word) + ".");
        }
        return epoch;
    }

    private static String quote(String word) {
        return Words.quote(Bytes.of(word));
    }
}
