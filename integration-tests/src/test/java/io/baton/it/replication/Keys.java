package io.baton.it.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.RespClient;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Fills and compares servers' data. */
final class Keys {
    private Keys() {}

    static void fill(Node server, String prefix, int count) {
        try (RespClient client = server.connect()) {
            for (int i = 0; i < count; i++) {
                client.send("SET", prefix + i, i + "-".repeat(100));
            }
            for (int i = 0; i < count; i++) {
                assertThat(client.read().text()).isEqualTo("OK");
            }
        }
    }

    static void awaitEqual(Node master, Node replica) {
        replica.awaitSyncWith(master);
        assertThat(contents(replica)).isEqualTo(contents(master));
    }

    private static Map<String, String> contents(Node server) {
        Map<String, String> contents = new HashMap<>();
        try (RespClient client = server.connect()) {
            for (String database : List.of("0", "5")) {
                client.must("SELECT", database);
                List<String> keys = client.must("KEYS", "*").texts();
                keys.forEach(key -> client.send("GET", key));
                keys.forEach(
                        key -> contents.put(database + "/" + key, client.read().text()));
            }
        }
        return contents;
    }
}
