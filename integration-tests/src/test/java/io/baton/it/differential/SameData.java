package io.baton.it.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.RespClient;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.server.harness.Resp;
import io.baton.store.number.Doubles;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compares all that two servers hold. */
final class SameData {
    private SameData() {}

    /** For servers that work their digests out alike. */
    static void assertIn(Node master, Node copy, String route) {
        assertByKeyIn(master, copy, route);
        assertThat(copy.must("DEBUG", "DIGEST"))
                .as("the digest through %s", route)
                .isEqualTo(master.must("DEBUG", "DIGEST"));
    }

    static void assertByKeyIn(Node master, Node copy, String route) {
        Map<String, String> expected = describe(master);
        Map<String, String> actual = describe(copy);
        var mismatches = new Mismatches("Through " + route + "; replay with "
                + Settings.fromProperties().toReplay());
        for (String key : Stream.concat(expected.keySet().stream(), actual.keySet().stream())
                .distinct()
                .toList()) {
            if (!Objects.equals(expected.get(key), actual.get(key))) {
                mismatches.add(key, () -> "", expected.getOrDefault(key, "absent"), actual.getOrDefault(key, "absent"));
            }
        }
        mismatches.assertNone();
    }

    /** The digests, and what they leave out: times of expiry and consumer groups. */
    private static Map<String, String> describe(Node node) {
        Map<String, String> data = new TreeMap<>();
        try (RespClient client = node.connect(3)) {
            for (String database : List.of("0", "1")) {
                client.must("SELECT", database);
                for (String key : client.must("KEYS", "*").texts()) {
                    String type = client.must("TYPE", key).text();
                    data.put(
                            database + " " + Words.quote(Bytes.of(key)),
                            type + " " + describeValue(client, type, key) + " expires "
                                    + client.must("PEXPIRETIME", key)
                                    + (type.equals("stream") ? describeGroups(client, key) : ""));
                }
            }
        }
        return data;
    }

    /** Versions differ in how they digest scores, and fields that expire. */
    private static Object describeValue(RespClient client, String type, String key) {
        return switch (type) {
            case "zset" ->
                client.must("ZRANGE", key, "0", "-1", "WITHSCORES").elements().stream()
                        .map(pair -> pair.get(0) + "="
                                + Doubles.parse(Bytes.of(pair.get(1).text())))
                        .toList();
            case "hash" -> describeFields(client, key);
            default -> client.must("DEBUG", "DIGEST-VALUE", key);
        };
    }

    private static Map<String, String> describeFields(RespClient client, String key) {
        Map<String, String> fields = new TreeMap<>(client.must("HGETALL", key).fields());
        List<String> names = List.copyOf(fields.keySet());
        Resp times =
                client.call(Stream.concat(Stream.of("HPEXPIRETIME", key, "FIELDS", "" + names.size()), names.stream())
                        .toList());
        for (int i = 0; i < times.elements().size(); i++) {
            fields.merge(
                    names.get(i),
                    times.get(i).number() < 0 ? "" : " until " + times.get(i).number(),
                    String::concat);
        }
        return fields;
    }

    private static String describeGroups(RespClient client, String key) {
        return client.must("XINFO", "GROUPS", key).elements().stream()
                .map(Resp::fields)
                .map(group -> " " + group.get("name") + " at " + group.get("last-delivered-id") + " "
                        + client.must("XPENDING", key, group.get("name"), "-", "+", "1000").elements().stream()
                                .map(entry -> entry.get(0) + " with " + entry.get(1))
                                .toList())
                .collect(Collectors.joining());
    }
}
