package io.baton.server.replication;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;

/** Three sentinels that a test plays: they publish the hellos and give the orders that it says, and nothing else. */
final class PlayedSentinels {
    private static final int COUNT = 3;
    private static final int HELLO_PERIOD_MILLIS = 500;

    private final SimulatedNodes nodes;
    private final List<SimulatedNode> servers;
    private String group = "mymaster";
    private int subnet = 1;

    PlayedSentinels(SimulatedNodes nodes, SimulatedNode... servers) {
        this.nodes = nodes;
        this.servers = List.of(servers);
    }

    PlayedSentinels calling(String name) {
        group = name;
        return this;
    }

    /** They keep their ids. */
    void move() {
        subnet++;
    }

    /** Greets the servers for a second, in which each stores what it has learned. */
    void watch(SimulatedNode master) {
        hellosFor(1000, 0, master.address(), 0);
        nodes.advance(Duration.ofMillis(300));
    }

    void hellosFor(long millis, long currentEpoch, Address named, long configEpoch) {
        for (long passed = 0; passed < millis; passed += HELLO_PERIOD_MILLIS) {
            nodes.advance(Duration.ofMillis(HELLO_PERIOD_MILLIS));
            hellos(currentEpoch, named, configEpoch);
        }
    }

    void hellos(long currentEpoch, Address named, long configEpoch) {
        for (SimulatedNode server : servers) {
            for (int sentinel = 0; sentinel < COUNT && server.isAlive(); sentinel++) {
                hello(server, sentinel, currentEpoch, named, configEpoch);
            }
        }
    }

    void hello(SimulatedNode to, int sentinel, long currentEpoch, Address named, long configEpoch) {
        var sender = new Address("10.0." + subnet + "." + sentinel, 26_379);
        var hello = new Hello(sender, Integer.toString(sentinel).repeat(40), currentEpoch, group, named, configEpoch);
        try {
            to.call("PUBLISH", Hello.CHANNEL, hello.encode());
        } catch (UncheckedIOException disconnected) {
            // A change of role closes the connection, as it does a real sentinel's.
            nodes.advance(Duration.ofMillis(1));
        }
    }

    static void promote(SimulatedNode replica) {
        order(replica, "NO", "ONE");
    }

    static void point(SimulatedNode server, SimulatedNode master) {
        order(server, master.host(), master.portText());
    }

    private static void order(SimulatedNode server, String first, String second) {
        try (SimulatedConnection connection = server.connect()) {
            connection.must("CLIENT", "SETNAME", "sentinel-00000000-cmd");
            connection.must("SLAVEOF", first, second);
        }
    }
}
