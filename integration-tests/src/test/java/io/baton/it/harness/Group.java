package io.baton.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** A master, its replicas and their sentinels. The first server is the one that began as master. */
public record Group(List<Node> servers, List<Node> sentinels) {
    public static final String NAME = "mymaster";

    /** The value of sync-members for these servers. */
    public static String membersOf(List<Node> servers) {
        return servers.stream().map(server -> Node.HOST + ":" + server.port()).collect(Collectors.joining(" "));
    }

    /** The server that the first running sentinel names. */
    public Node master() {
        return masterAccordingTo(
                sentinels.stream().filter(Node::isAlive).findFirst().orElseThrow());
    }

    public List<Node> replicas() {
        Node master = master();
        return servers.stream().filter(server -> server != master).toList();
    }

    public Node masterAccordingTo(Node sentinel) {
        long port = sentinel.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME)
                .get(1)
                .number();
        return servers.stream()
                .filter(server -> server.port() == port)
                .findFirst()
                .orElseThrow();
    }

    /** Waits until all running sentinels name the same master, other than the old one, and returns it. */
    public Node awaitFailoverFrom(Node old) {
        Set<Node> named = Node.eventually()
                .alias("the sentinels agree on a successor to " + old)
                .until(this::namedMasters, masters -> masters.size() == 1 && !masters.contains(old));
        return named.iterator().next();
    }

    /** Waits until every sentinel knows all the other sentinels, and has seen every replica in sync. */
    public void awaitDiscovery() {
        for (Node sentinel : sentinels) {
            Node.eventually().untilAsserted(() -> {
                assertThat(sentinel.must("SENTINEL", "SENTINELS", NAME).elements())
                        .filteredOn(peer -> peer.fields().get("flags").equals("sentinel"))
                        .hasSize(sentinels.size() - 1);
                assertThat(sentinel.must("SENTINEL", "REPLICAS", NAME).elements())
                        .filteredOn(replica ->
                                replica.fields().get("master-link-status").equals("ok"))
                        .hasSize(servers.size() - 1);
            });
        }
    }

    private Set<Node> namedMasters() {
        return sentinels.stream()
                .filter(Node::isAlive)
                .map(this::masterAccordingTo)
                .collect(Collectors.toSet());
    }

    /** Lines are appended to the defaults, and so override them. */
    public static final class Builder {
        private final Nodes nodes;
        private final List<String> serverLines = new ArrayList<>();
        private final List<String> sentinelLines = new ArrayList<>(List.of(
                "sentinel down-after-milliseconds " + NAME + " 2000", "sentinel failover-timeout " + NAME + " 10000"));
        private List<Implementation> servers = Collections.nCopies(3, Implementation.BATON);
        private List<Implementation> sentinels = servers;
        private int quorum = 2;
        private UnaryOperator<Node> preparation = node -> node;
        private boolean durable;

        Builder(Nodes nodes) {
            this.nodes = nodes;
        }

        /** The master first. */
        public Builder servers(Implementation... implementations) {
            servers = List.of(implementations);
            return this;
        }

        public Builder sentinels(Implementation... implementations) {
            sentinels = List.of(implementations);
            return this;
        }

        public Builder quorum(int count) {
            quorum = count;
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

        public Builder sentinelConfig(String... lines) {
            sentinelLines.addAll(List.of(lines));
            return this;
        }

        /** Gives every node an HTTP port. */
        public Builder withHttp() {
            preparation = node -> node.serveHttp(nodes.freePort());
            return this;
        }

        /** Returns once the group is ready to fail over. */
        public Group start() {
            String[] lines = serverLines.toArray(String[]::new);
            List<Node> dataNodes = servers.stream()
                    .map(kind -> nodes.newServer(kind, lines))
                    .map(preparation)
                    .toList();
            if (durable) {
                dataNodes.forEach(node -> node.configure("sync-members " + membersOf(dataNodes)));
            }
            Node master = dataNodes.get(0).start();
            String address = Node.HOST + " " + master.port();
            List<Node> replicas = dataNodes.subList(1, dataNodes.size());
            replicas.forEach(
                    replica -> replica.configure("replicaof " + address).launch());
            if (durable) {
                master.awaitInfo("sync_state", "leading");
                replicas.forEach(replica -> replica.awaitInfo("sync_state", "following"));
            }
            // Sentinels that start after the sync need not wait for their next INFO to find the replicas.
            replicas.forEach(replica -> replica.awaitReady().awaitSyncWith(master));

            List<Node> watchers = sentinels.stream()
                    .map(kind -> nodes.newSentinel(kind, "sentinel monitor " + NAME + " " + address + " " + quorum)
                            .configure(sentinelLines.toArray(String[]::new)))
                    .map(preparation)
                    .map(Node::launch)
                    .toList();
            watchers.forEach(Node::awaitReady);
            var group = new Group(dataNodes, watchers);
            group.awaitDiscovery();
            return group;
        }
    }
}
