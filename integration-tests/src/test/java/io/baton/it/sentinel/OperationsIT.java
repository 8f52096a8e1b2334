package io.baton.it.sentinel;

import static io.baton.it.harness.Group.NAME;
import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static io.baton.it.harness.Node.HOST;
import static io.baton.it.harness.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The troubles of running sentinels. The servers are Redis's, which give a sentinel the least to go by. */
class OperationsIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void failoverHappensThoughSentinelAndReplicaWereDownAndTheSentinelWasReset() {
        Group group = smallGroup();
        Node master = group.master();
        Node replica = group.servers().get(1);
        Node sentinel = group.sentinels().get(0);
        master.must("SET", "key", "value");
        replica.awaitSyncWith(master);
        replica.must("SAVE");
        Stream.of(sentinel, replica, master).forEach(Node::kill);

        sentinel.start().awaitLog("-failover-abort-no-good-slave");
        sentinel.must("SENTINEL", "DEBUG", "PUBLISH-PERIOD", "100");
        sentinel.must("SENTINEL", "RESET", "*");
        replica.start();

        assertThat(group.awaitFailoverFrom(master).must("GET", "key").text()).isEqualTo("value");
    }

    @Test
    void strangerIsLeftAloneUntilItIsEmpty() throws IOException {
        Group group = smallGroup();
        Node sentinel = group.sentinels().get(0);
        Node replica = group.servers().get(1);
        sentinel.must("SENTINEL", "DEBUG", "PUBLISH-PERIOD", "50", "INFO-PERIOD", "100");
        Node elsewhere = nodes.server(REDIS);
        elsewhere.must("SET", "precious", "data");
        elsewhere.must("SAVE");
        replica.kill();
        Files.copy(
                elsewhere.folder().resolve("dump.rdb"),
                replica.folder().resolve("dump.rdb"),
                StandardCopyOption.REPLACE_EXISTING);
        Files.writeString(
                replica.configFile(), Files.readString(replica.configFile()).replaceAll("replicaof .*", ""));
        var events = new Events(sentinel);

        replica.start();

        assertThat(events.next("+stranger")).contains(replica.portText());
        long polled = replica.infoNumber("total_commands_processed");
        eventually()
                .pollInterval(Duration.ofMillis(500))
                .until(() -> replica.infoNumber("total_commands_processed") > polled + 15);
        assertThat(replica.must("GET", "precious").text()).isEqualTo("data");
        assertThat(doctor(sentinel)).contains("is a stranger");

        replica.must("FLUSHALL");
        replica.awaitSyncWith(group.master());
    }

    @Test
    void deadReplicaAndSentinelCanBeForgotten() {
        Group group = nodes.group()
                .servers(REDIS, REDIS)
                .sentinels(BATON, REDIS)
                .quorum(1)
                .start();
        Node sentinel = group.sentinels().get(0);
        Node replica = group.servers().get(1);
        assertThat(sentinel.call("SENTINEL", "FORGET", NAME, HOST, replica.portText())
                        .text())
                .contains("still answers");
        replica.kill();
        group.sentinels().get(1).kill();
        sentinel.awaitLog("+sdown slave");
        sentinel.awaitLog("+sdown sentinel");

        assertThat(sentinel.must("SENTINEL", "FORGET", NAME).number()).isEqualTo(2);

        assertThat(sentinel.must("SENTINEL", "CKQUORUM", NAME).text()).startsWith("OK 1 usable");
        assertThat(sentinel.configFile()).content().doesNotContain("known-replica", "known-sentinel");
    }

    @Test
    void doctorTriesItsQuestionsOnRedisWithoutHarm() {
        Group group =
                nodes.group().servers(REDIS, REDIS).sentinels(BATON, REDIS).start();
        Node sentinel = group.sentinels().get(0);
        Node replica = group.servers().get(1);
        eventually().untilAsserted(() -> assertThat(doctor(sentinel)).contains("No problem found"));
        assertThat(group.sentinels().get(1).log()).doesNotContain("+vote-for-leader");

        replica.must("ACL", "SETUSER", "default", "-slaveof");

        assertThat(doctor(sentinel)).contains("no permissions to run the 'slaveof' command");
        assertThat(replica.info("master_port")).isEqualTo(group.master().portText());
    }

    @Test
    void clonesSaySo() {
        String[] lines = {"sentinel myid " + "a".repeat(40), monitor(nodes.server(REDIS))};
        Node first = nodes.sentinel(BATON, lines);
        nodes.sentinel(REDIS, lines);

        first.awaitLog("+duplicate-myid");

        assertThat(doctor(first)).contains("has the same myid");
    }

    @Test
    void wrongPasswordIsNamedAndCredentialsAndRenamingsAreUsed() {
        Node master = nodes.server(
                REDIS, "requirepass other", "user watcher on >secret +@all &*", "rename-command PUBLISH SAY");
        Node sentinel =
                nodes.sentinel(BATON, monitor(master), "sentinel auth-pass " + NAME + " secret", "requirepass shared");
        eventually().untilAsserted(() -> assertThat(doctor(sentinel)).contains("WRONGPASS"));

        String[] correction = {"SENTINEL", "SET", NAME, "auth-user", "watcher", "rename-command", "publish", "SAY"};
        sentinel.must(correction);
        Node peer = nodes.sentinel(
                REDIS,
                monitor(master),
                "sentinel auth-user " + NAME + " watcher",
                "sentinel auth-pass " + NAME + " secret",
                "requirepass shared");

        peer.awaitLog("+sentinel sentinel");
        eventually()
                .untilAsserted(() -> assertThat(
                                sentinel.must("SENTINEL", "SENTINELS", NAME).elements())
                        .singleElement()
                        .satisfies(other -> assertThat(other.fields())
                                .containsEntry("last-ping-sent", "0")
                                .doesNotContainKey("last-error")));
    }

    @Test
    void namesAreResolvedAndAnnouncedAsAsked() {
        Node master = nodes.server(REDIS);
        Node sentinel = nodes.sentinel(
                BATON,
                "sentinel resolve-hostnames yes",
                "sentinel monitor " + NAME + " localhost " + master.port() + " 1");
        eventually()
                .untilAsserted(() -> assertThat(
                                sentinel.must("SENTINEL", "MASTER", NAME).fields())
                        .containsEntry("ip", HOST)
                        .containsEntry("flags", "master"));

        sentinel.must("SENTINEL", "CONFIG", "SET", "announce-hostnames", "yes");

        assertThat(sentinel.must("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME).texts())
                .containsExactly("localhost", master.portText());
    }

    @Test
    void scriptsHearOfAFailover() throws IOException {
        Path calls = Files.createFile(nodes.folder().resolve("calls"));
        Path script =
                Files.writeString(calls.resolveSibling("my script"), "#!/bin/sh\necho \"$#: $*\" >> " + calls + "\n");
        assertThat(script.toFile().setExecutable(true)).isTrue();
        Group group = smallGroup(
                "sentinel notification-script " + NAME + " '" + script + "'",
                "sentinel client-reconfig-script " + NAME + " '" + script + "'");
        Node old = group.master();

        old.kill();

        String move = String.join(
                " ", HOST, old.portText(), HOST, group.awaitFailoverFrom(old).portText());
        eventually()
                .untilAsserted(() -> assertThat(Files.readAllLines(calls))
                        .contains("2: +switch-master " + NAME + " " + move, "7: " + NAME + " leader start " + move));
    }

    private Group smallGroup(String... lines) {
        return nodes.group()
                .servers(REDIS, REDIS)
                .sentinels(BATON)
                .quorum(1)
                .sentinelConfig("sentinel refused-down-after-milliseconds " + NAME + " 100")
                .sentinelConfig(lines)
                .start();
    }

    private static String monitor(Node master) {
        return "sentinel monitor " + NAME + " " + HOST + " " + master.port() + " 2";
    }

    private static String doctor(Node sentinel) {
        return sentinel.must("SENTINEL", "DOCTOR", NAME).text();
    }
}
