package io.baton.it.sentinel;

import static io.baton.it.harness.Group.NAME;
import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.HOST;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CompatibilityIT {
    private static final String COMMANDS = """
            ROLE
            GET a
            PUBLISH a b
            PUBLISH __sentinel__:hello nonsense
            SENTINEL
            SENTINEL NONSENSE
            SENTINEL MASTER unknown
            SENTINEL GET-MASTER-ADDR-BY-NAME mymaster
            SENTINEL GET-MASTER-ADDR-BY-NAME unknown
            SENTINEL CKQUORUM mymaster
            SENTINEL INFO-CACHE unknown
            SENTINEL PENDING-SCRIPTS
            SENTINEL FLUSHCONFIG
            SENTINEL DEBUG ask-period 900 tilt-period 1000
            SENTINEL DEBUG ping-period 0
            SENTINEL DEBUG ping-period
            SENTINEL DEBUG
            SENTINEL SIMULATE-FAILURE help
            SENTINEL SIMULATE-FAILURE nonsense
            SENTINEL CONFIG SET announce-port x
            SENTINEL CONFIG SET deny-scripts-reconfig no
            SENTINEL CONFIG SET resolve-hostnames maybe
            SENTINEL CONFIG GET *
            SENTINEL CONFIG GET
            SENTINEL SET mymaster quorum 0
            SENTINEL SET mymaster parallel-syncs 0
            SENTINEL SET mymaster nonsense 1
            SENTINEL SET mymaster rename-command a
            SENTINEL SET mymaster notification-script /bin/true
            SENTINEL SET unknown quorum 1
            SENTINEL SET mymaster quorum 3 failover-timeout 5000
            SENTINEL CKQUORUM mymaster
            SENTINEL FAILOVER mymaster nonsense
            SENTINEL MONITOR mymaster 127.0.0.1 1 1
            SENTINEL MONITOR other 127.0.0.1 x 1
            SENTINEL MONITOR other 127.0.0.1 70000 1
            SENTINEL MONITOR other 127.0.0.1 1 0
            SENTINEL MONITOR other localhost 1 1
            SENTINEL MONITOR other 127.0.0.1 $free 1
            SENTINEL FAILOVER other
            SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 x 0 *
            SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 $free 0 *
            SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 $free 7 first
            SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 $free 7 second
            SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 $free 6 third
            SENTINEL RESET oth*
            SENTINEL REMOVE other
            SENTINEL REMOVE other
            """;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void repliesAreRediss() {
        Group group =
                nodes.group().servers(REDIS, REDIS).sentinels(BATON, REDIS).start();
        RespClient baton = group.sentinels().get(0).connect(3);
        RespClient redis = group.sentinels().get(1).connect(3);

        assertThat(fieldNames(baton.must("SENTINEL", "MASTERS")))
                .isEqualTo(fieldNames(redis.must("SENTINEL", "MASTERS")));
        for (String nodesOfKind : List.of("REPLICAS", "SENTINELS")) {
            assertThat(fieldNames(baton.must("SENTINEL", nodesOfKind, NAME)))
                    .isEqualTo(fieldNames(redis.must("SENTINEL", nodesOfKind, NAME)));
        }
        assertThat(group.sentinels().get(0).must("INFO", "sentinel"))
                .isEqualTo(group.sentinels().get(1).must("INFO", "sentinel"));
        for (String command : COMMANDS.replace("$free", Integer.toString(nodes.freePort()))
                .lines()
                .toList()) {
            assertThat(baton.call(command.split(" "))).as(command).isEqualTo(redis.call(command.split(" ")));
        }
    }

    @ParameterizedTest
    @EnumSource(Implementation.class)
    void fileThatOneWroteStartsTheOtherWithItsState(Implementation writer) throws IOException {
        Group group =
                nodes.group().servers(REDIS, REDIS).sentinels(writer, REDIS).start();
        Node first = group.sentinels().get(0);
        Node old = group.master();
        first.must("SENTINEL", "SET", NAME, "parallel-syncs", "3");
        first.must("SENTINEL", "FAILOVER", NAME);
        first.awaitLog("+switch-master");
        first.must("SENTINEL", "FLUSHCONFIG");
        Node master = group.awaitFailoverFrom(old);
        String id = first.must("SENTINEL", "MYID").text();
        group.sentinels().forEach(Node::kill);
        group.servers().forEach(Node::kill);

        Node second = nodes.newSentinel(writer == BATON ? REDIS : BATON);
        Files.writeString(
                second.configFile(), Files.readString(first.configFile()) + Files.readString(second.configFile()));
        second.start();

        assertThat(second.must("SENTINEL", "MYID").text()).isEqualTo(id);
        assertThat(second.must("SENTINEL", "MASTER", NAME).fields())
                .containsAllEntriesOf(
                        Map.of("ip", HOST, "port", master.portText(), "config-epoch", "1", "parallel-syncs", "3"))
                .containsAllEntriesOf(Map.of("num-slaves", "1", "num-other-sentinels", "1"));
    }

    @Test
    void voteSurvivesACrashAndAStateFileLeavesTheConfigurationAlone() throws IOException {
        String port = Integer.toString(nodes.freePort());
        Node sentinel = nodes.newSentinel(
                BATON, "sentinel state-file state", "sentinel monitor " + NAME + " " + HOST + " " + port + " 2");
        String configuration = Files.readString(sentinel.configFile());
        sentinel.start();
        assertThat(sentinel.must("SENTINEL", "IS-MASTER-DOWN-BY-ADDR", HOST, port, "5", "first")
                        .get(1)
                        .text())
                .isEqualTo("first");

        sentinel.kill();
        sentinel.start();

        assertThat(sentinel.must("SENTINEL", "IS-MASTER-DOWN-BY-ADDR", HOST, port, "5", "second")
                        .texts())
                .containsExactly("0", "*", "5");
        assertThat(sentinel.configFile()).hasContent(configuration);
    }

    private static List<String> fieldNames(Resp nodes) {
        List<String> flat = nodes.get(0).texts();
        return IntStream.range(0, flat.size() / 2)
                .mapToObj(i -> flat.get(2 * i))
                .toList();
    }
}
