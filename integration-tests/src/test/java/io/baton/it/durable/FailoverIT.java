package io.baton.it.durable;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whom sentinels make the master of a durable group. */
class FailoverIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void sentinelsFenceAMajorityOrPromoteNobody() {
        Group group = nodes.group().sentinels(BATON).quorum(1).durable().start();
        Node sentinel = group.sentinels().get(0);
        group.master().must("SET", "key", "value");

        Node first = group.master();
        sentinel.must("SENTINEL", "FAILOVER", Group.NAME);
        Node second = group.awaitFailoverFrom(first);
        group.replicas().forEach(replica -> replica.awaitInfo("sync_state", "following"));
        second.must("APPEND", "key", "!");
        assertThat(sentinel.log()).contains("+fenced");

        Node survivor = group.replicas().get(0);
        Node frozen = group.replicas().get(1);
        frozen.freeze();
        second.kill();
        Node.eventually()
                .untilAsserted(() -> assertThat(
                                sentinel.must("SENTINEL", "DOCTOR", Group.NAME).toString())
                        .contains("is down for", "No majority of the members"));
        assertThat(survivor.info("role")).isEqualTo("slave");

        frozen.thaw();
        Node third = group.awaitFailoverFrom(second);
        third.awaitInfo("sync_state", "leading");
        assertThat(third.must("GET", "key").text()).isEqualTo("value!");

        Node last = third == survivor ? frozen : survivor;
        third.kill();
        last.must("DURABLE", "OVERRIDE");
        assertThat(group.awaitFailoverFrom(third)).isSameAs(last);
        Node.eventually().untilAsserted(() -> last.must("SET", "more", "value"));
        assertThat(last.must("GET", "key").text()).isEqualTo("value!");
        assertThat(last.log()).contains("OVERRIDE: this server leads");
    }
}
