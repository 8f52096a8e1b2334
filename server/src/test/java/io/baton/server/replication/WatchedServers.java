package io.baton.server.replication;

import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A master and two replicas under sentinels that the test plays. */
abstract class WatchedServers {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    SimulatedNode master;
    SimulatedNode first;
    SimulatedNode second;
    PlayedSentinels sentinels;

    @BeforeEach
    void startWatching() {
        master = nodes.server();
        first = nodes.replicaOf(master);
        second = nodes.replicaOf(master);
        sentinels = new PlayedSentinels(nodes, master, first, second);
        sentinels.watch(master);
    }

    void writeEverywhere() {
        master.must("APPEND", "key", "a");
        first.awaitSyncWith(master);
        second.awaitSyncWith(master);
    }

    void nameMasterFor(long millis) {
        sentinels.hellosFor(millis, 0, master.address(), 0);
    }

    void advance(long millis) {
        nodes.advance(Duration.ofMillis(millis));
    }

    void killAll() {
        List.of(master, first, second).forEach(SimulatedNode::kill);
    }

    void cutOff(SimulatedNode server) {
        Stream.of(master, first, second)
                .filter(other -> other != server)
                .forEach(other -> nodes.network().cutBothWays(server.host(), other.host()));
    }

    static void crashAndStart(SimulatedNode server) {
        server.kill();
        server.start();
    }

    static String fenceOf(SimulatedNode server) {
        return server.info("baton_fence");
    }

    static String valueOn(SimulatedNode server) {
        Resp value = server.must("GET", "key");
        return value.isNull() ? "nothing" : value.text();
    }
}
