package io.baton.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedGroup;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A durable group that is given only its size. */
abstract class DurableServers {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    SimulatedGroup group;
    SimulatedNode master;
    SimulatedNode first;
    SimulatedNode second;

    void start(int sentinels, String... lines) {
        group = nodes.group()
                .sentinels(sentinels)
                .serverConfig("sync-members 3")
                .serverConfig(lines)
                .start();
        master = group.servers().get(0);
        first = group.servers().get(1);
        second = group.servers().get(2);
        awaitMembers(master, first, second);
        master.must("SET", "key", "acknowledged");
        List.of(first, second).forEach(replica -> replica.awaitSyncWith(master));
    }

    /** Waits until the first of these leads them all. */
    void awaitMembers(SimulatedNode leader, SimulatedNode... others) {
        List<SimulatedNode> all =
                Stream.concat(Stream.of(leader), Stream.of(others)).toList();
        nodes.eventually(() -> {
            assertThat(leader.info("sync_addresses").split(",", -1))
                    .containsExactlyInAnyOrderElementsOf(all.stream()
                            .map(server -> server.address().toString())
                            .toList());
            assertThat(leader.info("sync_state")).isEqualTo("leading");
            assertThat(all)
                    .allSatisfy(
                            server -> assertThat(leader.info("sync_members")).contains(server.info("sync_member")));
            assertThat(all)
                    .allSatisfy(
                            server -> assertThat(server.info("sync_data_epoch")).isEqualTo(leader.info("sync_epoch")));
        });
    }

    SimulatedNode awaitLeaderAmong(SimulatedNode... servers) {
        nodes.await(() ->
                Stream.of(servers).anyMatch(server -> server.info("sync_state").equals("leading")));
        return Stream.of(servers)
                .filter(server -> server.info("sync_state").equals("leading"))
                .findFirst()
                .orElseThrow();
    }

    SimulatedNode newReplica() {
        return nodes.replicaOf(master, "sync-members 3");
    }

    void cutOff(SimulatedNode server) {
        Stream.concat(group.servers().stream(), group.sentinels().stream())
                .filter(other -> other != server)
                .forEach(other -> nodes.network().cutBothWays(server.host(), other.host()));
    }

    static String valueOn(SimulatedNode server) {
        return server.call("GET", "key").text();
    }
}
