package io.baton.server.sentinel;

import io.baton.protocol.Address;
import io.baton.sentinel.GlobalOption;
import io.baton.sentinel.GroupOption;
import io.baton.sentinel.GroupSettings;
import io.baton.sentinel.SentinelState;
import io.baton.sentinel.SentinelState.GroupState;
import io.baton.sentinel.SentinelState.KnownServer;
import io.baton.sentinel.ServerIdentity;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sentinel's state as lines, by key. */
final class StateLines {
    private final Map<List<String>, Line> lines = new LinkedHashMap<>();
    private final Set<List<String>> atDefault = new HashSet<>();

    StateLines(SentinelState state) {
        add(Line.directive("myid", state.myId()));
        for (GlobalOption option : GlobalOption.values()) {
            String value = state.options().getOrDefault(option, option.defaultValue());
            add(Line.directive(option.label(), value), value.equals(option.defaultValue()));
        }
        state.groups().forEach(this::addGroup);
        add(Line.directive("current-epoch", state.currentEpoch()));
        state.lastKnownIps().forEach((name, ip) -> add(Line.note("address", name, ip)));
    }

    void add(Line line) {
        lines.put(line.key(), line);
    }

    @Nullable
    Line get(List<String> key) {
        return lines.get(key);
    }

    Collection<Line> all() {
        return lines.values();
    }

    boolean isDefault(Line line) {
        return atDefault.contains(line.key());
    }

    private void add(Line line, boolean isDefault) {
        add(line);
        if (isDefault) {
            atDefault.add(line.key());
        }
    }

    private void addGroup(GroupState group) {
        String name = group.name();
        GroupSettings settings = group.settings();
        Address master = group.master().address();
        add(Line.directive("monitor", name, master.host(), master.port(), settings.get(GroupOption.QUORUM)));
        for (GroupOption option : GroupOption.values()) {
            if (option != GroupOption.QUORUM) {
                String value = settings.get(option);
                add(Line.directive(option.label(), name, value), value.equals(option.defaultValue()));
            }
        }
        settings.renamedCommands().forEach((from, to) -> add(Line.directive("rename-command", name, from, to)));
        add(Line.directive("config-epoch", name, group.configEpoch()));
        add(Line.directive("leader-epoch", name, group.leaderEpoch()));
        for (KnownServer replica : group.replicas()) {
            add(Line.directive(
                    "known-replica",
                    name,
                    replica.address().host(),
                    replica.address().port()));
        }
        for (SentinelState.KnownSentinel peer : group.sentinels()) {
            add(Line.directive(
                    "known-sentinel",
                    name,
                    peer.address().host(),
                    peer.address().port(),
                    peer.id()));
        }
        addIdentity(name, group.master());
        group.replicas().forEach(replica -> addIdentity(name, replica));
        if (group.isDurable()) {
            add(Line.note("durable", name));
        }
        if (!group.replicationIds().isEmpty()) {
            add(Line.note(Stream.concat(Stream.of("history", name), group.replicationIds().stream())
                    .toArray()));
        }
    }

    private void addIdentity(String group, KnownServer server) {
        ServerIdentity identity = server.identity();
        Address address = server.address();
        if (!identity.equals(ServerIdentity.UNKNOWN)) {
            String role = identity.wasMaster() ? "master" : "replica";
            add(Line.note(
                    "server",
                    group,
                    address.host(),
                    address.port(),
                    identity.nodeId(),
                    identity.runId(),
                    identity.keys(),
                    role));
        }
    }
}
