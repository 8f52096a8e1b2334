package io.baton.it.scripting;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A script gets round neither its user's rights nor the limit on memory. */
class RightsIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void refusalsAreThoseOfRedis() {
        assertThat(refusals(nodes.server(BATON))).isEqualTo(refusals(nodes.server(REDIS)));
    }

    private static List<Resp> refusals(Node node) {
        node.must("ACL", "SETUSER", "limited", "on", "nopass", "~mine*", "+eval", "+get", "+set", "+del", "+publish");
        RespClient client = node.connect();
        client.must("AUTH", "limited", "any");
        Function<String, Resp> run = body -> client.call("EVAL", "return redis." + body, "0");
        List<Resp> replies = new ArrayList<>(Stream.of(
                        "call('set', 'mine', 1)",
                        "call('get', 'theirs')",
                        "pcall('incr', 'mine')",
                        "call('publish', 'news', 1)",
                        "acl_check_cmd('get', 'mine')",
                        "acl_check_cmd('get', 'theirs')")
                .map(run)
                .toList());
        node.must("ACL", "LOG")
                .elements()
                .forEach(entry -> replies.add(entry.map().get("context")));
        node.must("CONFIG", "SET", "maxmemory", "1");
        replies.add(run.apply("call('set', 'mine', 2)"));
        replies.add(run.apply("call('del', 'mine') and redis.call('set', 'mine', 3)"));
        return replies;
    }
}
