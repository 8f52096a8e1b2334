package io.baton.it.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.WebDriverException;

/** An operator's day with the page, which must keep up without being reloaded. */
class PageIT {
    private static final String MARKUP = "<img/src=x/onerror=alert(1)>";

    @RegisterExtension
    final Nodes nodes = new Nodes();

    private Browser browser;
    private Group group;

    @Test
    void operatorWatchesAFailoverAndHandsBack() throws IOException {
        browser = new Browser(nodes);
        group = nodes.group()
                .serverConfig("sync-members 3", "sync-recovery all-members")
                .sentinelConfig("requirepass secret")
                .withHttp()
                .start();
        Node first = group.master();
        awaitWholeGroup(first);
        first.must("MSET", "greeting", "hello", "farewell", "goodbye");
        Node sentinel = group.sentinels().get(0);
        open(sentinel);
        browser.awaitText(".verdict", "Healthy");
        browser.awaitText(".master", address(first), "2 keys");
        browser.awaitText(".sentinels", "Quorum holds", "3 of 3");

        seeWhatIsCommitted(first);

        Node second = watchFailoverFrom(first);
        handOver(second, first);
        seeRecoveryAsBadNews();
        assertThat(browser.errors()).isEmpty();

        seeNamesAsText(sentinel);
        seeSentinelsGo(sentinel);
    }

    private void awaitWholeGroup(Node master) {
        Node.eventually()
                .until(() -> master.info("sync_members").split(",", -1).length
                        == group.servers().size());
        group.servers().forEach(server -> server.awaitInfo("sync_state", server == master ? "leading" : "following"));
    }

    private void seeWhatIsCommitted(Node master) {
        browser.awaitText(".members", "Majority holds", "3 of 3 votes", "takes 2");
        group.servers().forEach(server -> browser.awaitText(".members", address(server)));

        master.must("SET", "greeting", "hello");
        long written = master.infoNumber("sync_committed_offset");
        Node.eventually().untilAsserted(() -> {
            String shown =
                    browser.find(".members p").getText().replaceAll(".*Committed up to offset ([\\d,]+), .*", "$1");
            assertThat(Long.parseLong(shown.replace(",", "")))
                    .isBetween(written, master.infoNumber("sync_committed_offset"));
        });
    }

    private Node watchFailoverFrom(Node old) throws IOException {
        old.kill();
        Node heir = group.awaitFailoverFrom(old);
        browser.awaitText(".master", address(heir));
        browser.awaitText(".failover", address(old) + " → " + address(heir), "Done in", "Notice the silence");
        browser.awaitText(".events", "+switch-master");
        browser.awaitText(".replica.bad", address(old), "Down");
        browser.awaitText(".findings", address(old) + " cannot be promoted");
        browser.awaitText(".members", "Majority holds", "2 of 3 votes");
        browser.awaitText(".members .bad", address(old), "No vote");
        browser.photograph("degraded");

        old.start();
        browser.awaitText(".verdict", "Healthy");
        return heir;
    }

    private void handOver(Node from, Node to) throws IOException {
        browser.find(".group button").click();
        browser.find("#handover-cancel").click();
        browser.find(".group button").click();
        browser.awaitText("dialog", "Hand over mymaster?", address(from));
        browser.findAll("option").stream()
                .filter(option -> option.getText().equals(address(to)))
                .findFirst()
                .orElseThrow()
                .click();
        browser.photograph("dialog");
        assertThat(group.master()).as("the master before confirmation").isSameAs(from);

        browser.find("#handover-confirm").click();

        assertThat(group.awaitFailoverFrom(from)).isSameAs(to);
        to.awaitInfo("sync_state", "leading");
        assertThat(to.must("GET", "greeting").text()).isEqualTo("hello");
        browser.awaitText(".failover", "Last handover", "Done in", "Pause and catch up", "Repoint the others");
        browser.awaitText(".master", address(to));
        browser.awaitText(".verdict", "Healthy");
        browser.photograph("healthy");
    }

    private void seeRecoveryAsBadNews() {
        group.replicas().forEach(Node::kill);
        browser.awaitText(".verdict", "No majority");
        browser.awaitText(".members", "No majority", "1 of 3 votes");

        group.master().kill();
        group.servers().forEach(Node::launch);
        Node.eventually()
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(() -> assertThat(browser.findAll(".events code.bad"))
                        .extracting(event -> event.getDomProperty("textContent"))
                        .contains("+durable-recovered"));
    }

    private void seeNamesAsText(Node sentinel) {
        sentinel.must("SENTINEL", "MONITOR", MARKUP, Node.HOST, Integer.toString(nodes.freePort()), "2");
        browser.awaitText(".group + .group h2", MARKUP);
        sentinel.must("SENTINEL", "SET", MARKUP, "auth-user", MARKUP);
        browser.find("#match").sendKeys("<img");
        browser.awaitText("#range", "1–1 of 1");
        browser.awaitText(".events", "auth-user " + MARKUP);
        assertThat(browser.findAll("main img")).isEmpty();
        assertThat(browser.find(".group button").isEnabled()).isFalse();
    }

    private void seeSentinelsGo(Node sentinel) {
        open(sentinel);
        group.sentinels().stream().filter(other -> other != sentinel).forEach(Node::kill);
        browser.awaitText(".verdict", "No quorum");
        sentinel.kill();
        browser.awaitText("#trouble", "This sentinel does not answer.");
    }

    private void open(Node sentinel) {
        browser.open("http://default:secret@" + Node.HOST + ":" + sentinel.httpPort() + "/");
    }

    private static String address(Node node) {
        return Node.HOST + ":" + node.port();
    }
}
