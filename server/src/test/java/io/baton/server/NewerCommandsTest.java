package io.baton.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands of later versions that concern no data type, and what {@code compatibility 7.4} changes about them. */
class NewerCommandsTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @ParameterizedTest
    @CsvSource({"7.0, 7.0.15, 0.10000000000000001", "7.4, 7.4.7, 0.1"})
    void compatibilitySwitchesVersionAndRepliesTogether(String compatibility, String version, String tenth) {
        SimulatedNode node = nodes.server("compatibility " + compatibility);

        assertThat(node.info("redis_version")).isEqualTo(version);
        assertThat(node.must("HELLO", "2").fields())
                .containsEntry("version", version)
                .containsEntry("server", "redis");
        assertThat(node.must("EVAL", "return {redis.REDIS_VERSION, redis.call('echo', 0.1)}", "0")
                        .texts())
                .containsExactly(version, tenth);
        assertThat(node.call("EVAL", "return {redis.call('blpop', 'none', 0), os.clock() >= 0}", "0")
                        .isError())
                .isEqualTo(compatibility.equals("7.0"));
    }

    @Test
    void rightsAreCheckedAgainOnWaking() {
        SimulatedNode node = nodes.server("compatibility 7.4", "user app on nopass ~* +@all");
        SimulatedConnection waiter = node.connect();
        waiter.must("AUTH", "app", "any");
        waiter.send("BLPOP", "jobs", "0");
        node.awaitInfo("total_blocking_keys", "1");

        node.must("ACL", "SETUSER", "app", "resetkeys");
        node.must("RPUSH", "jobs", "one");

        assertThat(waiter.read().text()).isEqualTo("NOPERM No permissions to access a key");
        assertThat(node.must("LLEN", "jobs").number()).isOne();
        assertThat(node.infoNumber("acl_access_denied_key")).isOne();
    }

    @Test
    void aComparisonNeedsTheRightToRead() {
        SimulatedNode node = nodes.server("user writer on nopass %W~* +@all");

        assertThat(node.must("ACL", "DRYRUN", "writer", "SET", "key", "new").text())
                .isEqualTo("OK");
        assertThat(node.must("ACL", "DRYRUN", "writer", "SET", "key", "new", "IFEQ", "old")
                        .text())
                .contains("no permissions");
        assertThat(node.must("ACL", "DRYRUN", "writer", "DELEX", "key", "IFEQ", "old")
                        .text())
                .contains("no permissions");
    }

    @Test
    void aComparisonMayBeFollowedByNxOrXx() {
        SimulatedNode node = nodes.server();

        assertThat(node.must("SET", "key", "first", "IFNE", "other", "XX").isNull())
                .isTrue();
        node.must("SET", "key", "second", "IFNE", "other", "NX");
        node.must("SET", "key", "third", "IFEQ", "second", "XX");
        assertThat(node.must("SET", "key", "fourth", "IFEQ", "third", "NX").isNull())
                .isTrue();

        assertThat(node.must("GET", "key").text()).isEqualTo("third");
    }

    @Test
    void rulesMayRefuseSubcommandsThatOnlyOtherServersHave() {
        String user = "user app on nopass ~* +@all -cluster|failover -client|tracking";
        SimulatedNode node = nodes.server("compatibility 7.4", user);

        assertThat(node.must("ACL", "GETUSER", "app").get(5).text())
                .isEqualTo("+@all -cluster|failover -client|tracking");
        assertThat(node.must("ACL", "DRYRUN", "app", "CLIENT", "TRACKING", "on").text())
                .contains("no permissions");
        assertThat(node.call("ACL", "SETUSER", "app", "-cluster|typo").isError())
                .isTrue();
        assertThat(nodes.sentinel(user).must("ACL", "USERS").texts()).contains("app");
    }

    @Test
    void rulesAboutTheModulesOfRedis8AreKept() {
        SimulatedNode node = nodes.server("compatibility 7.4", "user app on nopass +json.get +ft.search");

        assertThat(node.must("ACL", "LIST").texts().get(0)).contains("+json.get", "+ft.search");
    }

    @Test
    void rightsPerDatabaseAreRefusedByName() {
        SimulatedNode node = nodes.server();

        assertThat(node.must("ACL", "SETUSER", "app", "alldbs").text()).isEqualTo("OK");
        assertThat(node.call("ACL", "SETUSER", "app", "db=1").text()).contains("db=1");
    }

    @Test
    void clientsAreChosenByTheNewerFilters() {
        SimulatedNode node = nodes.server();
        node.connect().must("CLIENT", "SETNAME", "old");
        nodes.advance(Duration.ofSeconds(10));
        node.connect().must("CLIENT", "CAPA", "redirect");

        assertThat(node.must("CLIENT", "LIST", "NAME", "old").text().lines()).hasSize(1);
        assertThat(node.must("CLIENT", "LIST", "CAPA", "r").text().lines()).hasSize(1);
        node.must("CLIENT", "KILL", "MAXAGE", "5");
        assertThat(node.must("CLIENT", "LIST").text()).doesNotContain("name=old");
        assertThat(node.must("CLIENT", "LIST", "CAPA", "r").text().lines()).hasSize(1);
    }

    @Test
    void largeRequestsAndRepliesAreLogged() {
        SimulatedNode node = nodes.server("commandlog-request-larger-than 500", "commandlog-reply-larger-than 500");
        node.must("SET", "key", "x".repeat(600));
        node.must("GET", "key");

        assertThat(node.must("COMMANDLOG", "GET", "-1", "large-request").elements())
                .map(entry -> entry.get(3).get(0).text())
                .containsExactly("SET");
        assertThat(node.must("COMMANDLOG", "GET", "-1", "large-reply").elements())
                .map(entry -> entry.get(3).get(0).text())
                .containsExactly("GET");
    }

    @Test
    void eventsNameFieldsAndOverwrites() {
        SimulatedNode node = nodes.server("notify-keyspace-events EhocS");
        SimulatedConnection events = node.connect();
        events.must("PSUBSCRIBE", "__*");

        node.must("HSET", "key", "a", "1", "bb", "2");
        node.must("SET", "key", "text");

        assertThat(Stream.generate(events::read)
                        .limit(4)
                        .map(event -> event.get(2).text() + " " + event.get(3).text()))
                .containsExactly(
                        "__keyevent@0__:hset key",
                        "__subkeyspace@0__:key hset|1:a,2:bb",
                        "__keyevent@0__:overwritten key",
                        "__keyevent@0__:type_changed key");
    }

    @Test
    void aSaveIsCancelledAndAScriptShown() {
        SimulatedNode node = nodes.server("rdb-key-save-delay 1000000");
        node.must("DEBUG", "POPULATE", "100");
        node.must("BGSAVE");

        node.must("BGSAVE", "CANCEL");

        node.awaitInfo("rdb_bgsave_in_progress", "0");
        assertThat(node.info("rdb_last_bgsave_status")).isEqualTo("ok");
        assertThat(node.must(
                                "SCRIPT",
                                "SHOW",
                                node.must("SCRIPT", "LOAD", "return 1").text())
                        .text())
                .isEqualTo("return 1");
    }

    @Test
    void sentinelKnowsValkeysWords() {
        SimulatedNode sentinel = nodes.sentinel(
                "sentinel monitor orders 10.0.9.9 6379 1", "sentinel primary-reboot-down-after-period orders 0");

        assertThat(sentinel.must("SENTINEL", "GET-PRIMARY-ADDR-BY-NAME", "orders")
                        .texts())
                .containsExactly("10.0.9.9", "6379");
        assertThat(sentinel.must("SENTINEL", "PRIMARIES").get(0).fields()).containsEntry("name", "orders");
        sentinel.must("SENTINEL", "CONFIG", "SET", "announce-port", "7", "loglevel", "warning");
        assertThat(sentinel.must("SENTINEL", "CONFIG", "GET", "announce-port", "loglevel")
                        .fields())
                .isEqualTo(Map.of("announce-port", "7", "loglevel", "warning"));
    }
}
