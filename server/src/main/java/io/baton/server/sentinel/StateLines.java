package io.baton.server.sentinel;

import io.baton.protocol.Address;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.SentinelState.GroupState;
import io.baton.sentinel.state.SentinelState.KnownServer;
import io.baton.sentinel.state.ServerIdentity;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The lines that express a sentinel's state, each under the key that says what it is about. */
final class StateLines {
    private final Map<List<String>, SentinelLine> lines = new LinkedHashMap<>();
    private final Set<List<String>> atDefault = new HashSet<>();

    StateLines(SentinelState state) {
        add(SentinelLine.directive("myid", state.myId()));
        for (GlobalOption option : GlobalOption.values()) {
            String value = state.options().getOrDefault(option, option.defaultValue());
            add(SentinelLine.directive(option.label(), value), value.equals(option.defaultValue()));
        }
        state.groups().forEach(this::addGroup);
        add(SentinelLine.directive("current-epoch", state.currentEpoch()));
        state.lastKnownIps().forEach((name, ip) -> add(SentinelLine.note("address", name, ip)));
    }

    void add(SentinelLine line) {
        lines.put(line.key(), line);
    }

    @Nullable
    SentinelLine get(List<String> key) {
        return lines.get(key);
    }

    Collection<SentinelLine> all() {
        return lines.values();
    }

    boolean isDefault(SentinelLine line) {
        return atDefault.contains(line.key());
    }

    private void add(SentinelLine line, boolean isDefault) {
        add(line);
        if (isDefault) {
            atDefault.add(line.key());
        }
    }

    private void addGroup(GroupState group) {
        String name = group.name();
        GroupSettings settings = group.settings();
        Address master = group.master().address();
        add(SentinelLine.directive("monitor", name, master.host(), master.port(), settings.get(GroupOption.QUORUM)));
        for (GroupOption option : GroupOption.values()) {
            if (option != GroupOption.QUORUM) {
                String value = settings.get(option);
                add(SentinelLine.directive(option.label(), name, value), value.equals(option.defaultValue()));
            }
        }
        settings.renamedCommands().forEach((from, to) -> add(SentinelLine.directive("rename-command", name, from, to)));
        add(SentinelLine.directive("config-epoch", name, group.configEpoch()));
        add(SentinelLine.directive("leader-epoch", name, group.leaderEpoch()));
        for (KnownServer replica : group.replicas()) {
            add(SentinelLine.directive(
                    "known-replica",
                    name,
                    replica.address().host(),
                    replica.address().port()));
        }
        for (SentinelState.KnownSentinel peer : group.sentinels()) {
            add(SentinelLine.directive(
                    "known-sentinel",
                    name,
                    peer.address().host(),
                    peer.address().port(),
                    peer.id()));
        }
        if (group.configEpoch() > 0) {
            add(SentinelLine.note("elected", name, master.host(), master.port(), group.configEpoch()));
        }
        addIdentity(name, group.master());
        group.replicas().forEach(replica -> addIdentity(name, replica));
        if (group.isDurable()) {
            add(SentinelLine.note("durable", name));
        }
        if (!group.replicationIds().isEmpty()) {
            add(SentinelLine.note(Stream.concat(Stream.of("history", name), group.replicationIds().stream())
                    .toArray()));
        }
    }

    private void addIdentity(String group, KnownServer server) {
        ServerIdentity identity = server.identity();
        Address address = server.address();
        if (!identity.equals(ServerIdentity.UNKNOWN)) {
            String role = identity.wasMaster() ? "master" : "replica";
            add(SentinelLine.note(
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
