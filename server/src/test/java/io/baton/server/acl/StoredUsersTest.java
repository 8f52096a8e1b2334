package io.baton.server.acl;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.server.config.ConfigText;
import io.baton.server.harness.Resp;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Users in the files that hold them, and errors that give no password away. */
class StoredUsersTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @Test
    void errorsRepeatNoPassword() {
        SimulatedNode node = nodes.server();

        assertThat(node.call("ACL", "SETUSER", "v", "<hunter2").text())
                .contains("does not exist")
                .doesNotContain("hunter2");
        assertThat(node.call("ACL", "SETUSER", "v", "(+get", ">hunter2)").text())
                .contains("Syntax error")
                .doesNotContain("hunter2");
    }

    @Test
    void mistakesInAConfigurationAreLocatedWithoutItsPasswords() {
        assertThatThrownBy(() -> nodes.server("user app on hunter2 ~* +get"))
                .hasMessageContaining("in rule 3 from the end")
                .hasMessageNotContaining("hunter2");
        String noBreakSpace = ConfigText.fromUnicode("\u00a0");
        assertThatThrownBy(() -> nodes.server("masterauth" + noBreakSpace + "hunter2"))
                .hasMessageContaining("no-break space")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> nodes.sentinel("sentinel sentinel-pass" + noBreakSpace + "hunter2"))
                .hasMessageContaining("no-break space")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void replicaUserWithoutInfoIsPointedOut() {
        SimulatedNode node = nodes.server("user lacking on >p +psync +replconf +ping", "user whole on >p +psync +info");
        node.must("ACL", "SETUSER", "added", "on", "+psync");

        assertThat(node.log())
                .contains("\"lacking\" may sync", "\"added\" may sync", "+info")
                .doesNotContain("\"whole\"");
    }

    @Test
    void aclFileThatIsMountedAloneIsSaved() {
        Path file = SimulatedNode.FOLDER.resolve("users.acl");
        SimulatedNode node = nodes.newServer("aclfile " + file).write(file, "user old on nopass\n");
        node.disk().mountAlone(file);
        node.start().must("ACL", "SETUSER", "new", "on");

        node.must("ACL", "SAVE");

        assertThat(node.restart().must("ACL", "USERS").texts()).containsExactly("default", "new", "old");
    }

    @Test
    void sentinelKeepsItsUsersInItsFile() {
        SimulatedNode sentinel = nodes.sentinel("user gone on nopass");
        sentinel.must("ACL", "SETUSER", "app", "on", ">p", "+sentinel|masters");
        sentinel.must("ACL", "DELUSER", "gone");

        sentinel.restart();

        assertThat(sentinel.must("ACL", "USERS").texts()).containsExactly("app", "default");
        sentinel.authenticateWith("app", "p").must("SENTINEL", "MASTERS");
        assertThat(sentinel.call("SENTINEL", "RESET", "*").text()).startsWith("NOPERM");
    }

    @Test
    void aclFileLoadsAsPeopleSaveItOrNotAtAll() throws IOException {
        String clean = "user a on >p ~a* +get\nuser b on nopass (+set ~b)\n";
        Path file = SimulatedNode.FOLDER.resolve("users.acl");
        SimulatedNode node =
                nodes.newServer("aclfile " + file).write(file, clean).start();
        Resp users = node.must("ACL", "LIST");
        assertThat(users.elements()).hasSize(3);

        for (byte[] variant : List.of(
                ("\uFEFF" + clean.replace("\n", "\r\n")).getBytes(UTF_8),
                clean.getBytes(UTF_16),
                clean.replace(' ', '\t').strip().getBytes(UTF_8))) {
            node.must("ACL", "DELUSER", "a");
            node.disk().write(file, variant);
            node.must("ACL", "LOAD");
            assertThat(node.must("ACL", "LIST")).isEqualTo(users);
        }

        node.disk().write(file, "user c on\nuser d +gett\nuser e on hunter2\n".getBytes(UTF_8));
        assertThat(node.call("ACL", "LOAD").text())
                .contains(
                        file + ":2: Error in applying operation '+gett'", file + ":3: Syntax error (in the last rule)")
                .doesNotContain("hunter2", "invisible");
        node.disk().write(file, "user\u00a0c on\n".getBytes(UTF_8));
        assertThat(node.call("ACL", "LOAD").text()).contains("no-break space");
        node.must("ACL", "SAVE");
        assertThat(node.read(file).lines().toList()).isEqualTo(users.texts());
    }
}
