package io.baton.testkit;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A master, its replicas and their sentinels, inside this JVM, on free ports of the loopback address.
 *
 * <pre>{@code
 * try (BatonGroup group = BatonGroup.builder().start()) {
 *     BatonNode old = group.master();
 *     old.kill();
 *     BatonNode promoted = group.awaitNewMaster(old);
 * }
 * }</pre>
 *
 * A method that waits throws {@link IllegalStateException} after the {@linkplain Builder#timeout timeout}, and says
 * what was still missing. All methods may be called from any thread.
 */
public final class BatonGroup implements AutoCloseable {
    private final GroupPlan plan;
    private final GroupResources resources;
    private final List<BatonNode> servers;
    private final List<BatonNode> sentinels;
    private final GroupInspector inspector;

    private BatonGroup(GroupPlan plan, GroupResources resources) {
        this.plan = plan;
        this.resources = resources;
        servers = resources.newNodes("server", 1 + plan.shape().replicas());
        sentinels = resources.newNodes("sentinel", plan.shape().sentinels());
        inspector = new GroupInspector(plan, resources.partitions(), servers, sentinels);
    }

    /** By default, the group has a master, two replicas and three sentinels. */
    public static Builder builder() {
        return new Builder();
    }

    /** A builder for one server, with no replica and no sentinel. It is the group's {@link #master}. */
    public static Builder singleServer() {
        return builder().replicas(0).sentinels(0);
    }

    /** The name by which clients ask the sentinels for the master. */
    public String name() {
        return plan.name();
    }

    /** The master as the best informed sentinel has it, which may be a node that is down. */
    public BatonNode master() {
        return plan.awaitAnswer("the name of the master", inspector::master);
    }

    /** All servers but the {@link #master}, running or not. */
    public List<BatonNode> replicas() {
        BatonNode master = master();
        return servers.stream().filter(server -> !server.equals(master)).toList();
    }

    /** All servers, in an order that never changes. The first one began as the master. */
    public List<BatonNode> servers() {
        return servers;
    }

    /** All sentinels, running or not. */
    public List<BatonNode> sentinels() {
        return sentinels;
    }

    /** Each sentinel as {@code host:port}, the form that most clients take. */
    public List<String> sentinelAddresses() {
        return sentinels.stream().map(BatonNode::address).toList();
    }

    /**
     * Cuts these nodes off from the rest of the group, as a network does that drops all packets. They still reach each
     * other, and the test's clients still reach every node, so a master that is cut off goes on taking writes.
     */
    public void partition(BatonNode... side) {
        for (BatonNode node : side) {
            if (!servers.contains(node) && !sentinels.contains(node)) {
                throw new IllegalArgumentException(node + " is not of this group");
            }
        }
        resources.partitions().separate(Stream.of(side).map(BatonNode::port).toList());
    }

    /** Ends all partitions. What was held up on links that are still open is delivered. */
    public void heal() {
        resources.partitions().heal();
    }

    /** Has the sentinels move the master's role to a replica with no write lost, and returns that new master. */
    public BatonNode handOver() {
        if (plan.shape().replicas() == 0 || plan.shape().sentinels() == 0) {
            throw new IllegalStateException("A handover takes a replica and a sentinel");
        }
        awaitStable();
        BatonNode old = master();
        plan.await("a handover", () -> inspector.insistOnHandover(old));
        awaitNewMaster(old);
        awaitStable();
        return master();
    }

    /** Waits until another server takes writes as the master, and the sentinels that can reach it all name it. */
    public BatonNode awaitNewMaster(BatonNode old) {
        plan.await("a successor to " + old, () -> inspector.checkSuccessorTo(old));
        return master();
    }

    /**
     * Waits until the master takes writes, its replicas have caught up, and the sentinels have seen all that. Nodes
     * that are killed, paused or cut off from the master are left out.
     */
    public void awaitStable() {
        plan.await("a stable group", inspector::checkStable);
    }

    /** Ends all nodes, and gives back their threads, ports, files and off-heap memory. */
    @Override
    public void close() {
        resources.close();
    }

    private void start() {
        plan.configure(servers, sentinels);
        resources.startTogether(servers.subList(0, 1));
        resources.startTogether(servers.subList(1, servers.size()));
        // A sentinel that comes after the first sync need not wait for its next look at the replicas.
        plan.await("the first sync", () -> inspector.checkServers(servers.get(0)));
        resources.startTogether(sentinels);
        awaitStable();
    }

    /** Describes a group. It can start any number of them. */
    public static final class Builder {
        private final List<String> serverLines = new ArrayList<>();
        private final List<String> sentinelLines = new ArrayList<>();
        private String name = "mymaster";
        private int replicas = 2;
        private int sentinels = 3;
        private boolean durable;
        private String password = "";
        private Duration downAfter = Duration.ofSeconds(2);
        private Duration timeout = Duration.ofSeconds(30);

        private Builder() {}

        /** The group's name; {@code mymaster} by default. */
        public Builder name(String groupName) {
            name = groupName;
            return this;
        }

        /** How many replicas the master has. */
        public Builder replicas(int count) {
            replicas = requireNotNegative(count);
            return this;
        }

        /** How many sentinels watch the group. A majority of them is the quorum. */
        public Builder sentinels(int count) {
            sentinels = requireNotNegative(count);
            return this;
        }

        /** Turns on durable mode, with every server as a member: no failover then loses an acknowledged write. */
        public Builder durable() {
            durable = true;
            return this;
        }

        /** The version of Redis that the servers report, and whose replies they give: "7.0", the default, or "7.4". */
        public Builder compatibility(String version) {
            return serverConfig("compatibility " + version);
        }

        /** The password of every server and sentinel; none by default. Use this rather than {@code requirepass}. */
        public Builder password(String secret) {
            password = secret;
            return this;
        }

        /** How long a node must be silent to count as down; two seconds by default. A killed master is down sooner. */
        public Builder downAfter(Duration silence) {
            downAfter = silence;
            return this;
        }

        /** The longest that the start, or any other wait, may take; 30 seconds by default. */
        public Builder timeout(Duration longestWait) {
            timeout = longestWait;
            return this;
        }

        /** Adds lines to every server's configuration file, such as {@code "appendonly yes"}. */
        public Builder serverConfig(String... lines) {
            serverLines.addAll(List.of(lines));
            return this;
        }

        /** Adds lines to every sentinel's configuration file. */
        public Builder sentinelConfig(String... lines) {
            sentinelLines.addAll(List.of(lines));
            return this;
        }

        /** Returns once the group is ready to fail over. If it cannot start, nothing is left behind. */
        public BatonGroup start() {
            var plan = new GroupPlan(
                    name,
                    new GroupPlan.Shape(replicas, sentinels, durable),
                    password,
                    new GroupPlan.Timing(downAfter, timeout),
                    List.copyOf(serverLines),
                    List.copyOf(sentinelLines));
            var resources = new GroupResources(plan);
            try {
                var group = new BatonGroup(plan, resources);
                group.start();
                return group;
            } catch (RuntimeException | Error failure) {
                resources.close();
                throw failure;
            }
        }

        private static int requireNotNegative(int count) {
            if (count < 0) {
                throw new IllegalArgumentException("A count cannot be " + count);
            }
            return count;
        }
    }
}
