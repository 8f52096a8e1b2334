package io.baton.server.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A simulated master, its replicas and their sentinels. The first server is the one that began as master. */
public record SimulatedGroup(List<SimulatedNode> servers, List<SimulatedNode> sentinels) {
    public static final String NAME = "mymaster";

    /** The value of sync-members for these servers. */
    public static String membersOf(List<SimulatedNode> servers) {
        return servers.stream().map(server -> server.address().toString()).collect(Collectors.joining(" "));
    }

    /** Chooses the size and the configuration of a group, and starts it. */
    public static final class Builder {
        private final SimulatedNodes nodes;
        private final List<String> serverLines = new ArrayList<>();
        private int serverCount = 3;
        private int sentinelCount = 3;
        private UnaryOperator<SimulatedNode> preparation = node -> node;
        private boolean durable;

        Builder(SimulatedNodes nodes) {
            this.nodes = nodes;
        }

        /** The master counts as one. */
        public Builder servers(int count) {
            serverCount = count;
            return this;
        }

        /** Their quorum is a majority of them. */
        public Builder sentinels(int count) {
            sentinelCount = count;
            return this;
        }

        /** Makes every server one of the sync-members. */
        public Builder durable() {
            durable = true;
            return this;
        }

        public Builder serverConfig(String... lines) {
            serverLines.addAll(List.of(lines));
            return this;
        }

        /** Gives every node an HTTP port. */
        public Builder withHttp() {
            preparation = SimulatedNode::serveHttp;
            return this;
        }

        /** Returns once the group is ready to fail over. */
        public SimulatedGroup start() {
            List<SimulatedNode> servers = startServers();
            SimulatedNode master = servers.get(0);
            String monitor =
                    "sentinel monitor %s %s %d %d".formatted(NAME, master.host(), master.port(), sentinelCount / 2 + 1);
            List<SimulatedNode> sentinels = Stream.generate(() -> nodes.newSentinel(
                            monitor,
                            "sentinel down-after-milliseconds " + NAME + " 2000",
                            "sentinel failover-timeout " + NAME + " 10000"))
                    .limit(sentinelCount)
                    .map(preparation)
                    .map(SimulatedNode::start)
                    .toList();
            sentinels.forEach(this::awaitDiscovery);
            return new SimulatedGroup(servers, sentinels);
        }

        private List<SimulatedNode> startServers() {
            List<SimulatedNode> servers = Stream.generate(() -> nodes.newServer(serverLines.toArray(String[]::new)))
                    .limit(serverCount)
                    .map(preparation)
                    .toList();
            if (durable) {
                servers.forEach(server -> server.configure("sync-members " + membersOf(servers)));
            }
            SimulatedNode master = servers.get(0).start();
            List<SimulatedNode> replicas = servers.subList(1, serverCount);
            replicas.forEach(replica -> replica.configure("replicaof " + master.host() + " " + master.port())
                    .start());
            if (durable) {
                master.awaitInfo("sync_state", "leading");
                replicas.forEach(replica -> replica.awaitInfo("sync_state", "following"));
            }
            replicas.forEach(replica -> replica.awaitSyncWith(master));
            return servers;
        }

        private void awaitDiscovery(SimulatedNode sentinel) {
            nodes.eventually(() -> {
                assertThat(sentinel.must("SENTINEL", "SENTINELS", NAME).elements())
                        .filteredOn(peer -> peer.fields().get("flags").equals("sentinel"))
                        .hasSize(sentinelCount - 1);
                assertThat(sentinel.must("SENTINEL", "REPLICAS", NAME).elements())
                        .filteredOn(replica ->
                                replica.fields().get("master-link-status").equals("ok"))
                        .hasSize(serverCount - 1);
            });
        }
    }
}
