package io.baton.server.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedConnection;
import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code SAVE} holds up only its own client, and its answer means that all earlier writes are in the dump. */
class SaveTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    private SimulatedNode node;
    private SimulatedConnection saver;

    @BeforeEach
    void beginASlowSave() {
        node = nodes.server("rdb-key-save-delay 100000");
        node.must("DEBUG", "POPULATE", "10");
        saver = node.connect();
        saver.send("SAVE");
        node.awaitInfo("rdb_bgsave_in_progress", "1");
    }

    @Test
    void aBackgroundSaveIsRefusedMeanwhile() {
        assertThat(node.call("BGSAVE").text()).endsWith("already in progress");
        assertThat(saver.read().text()).isEqualTo("OK");
        assertThat(node.info("rdb_changes_since_last_save")).isEqualTo("0");
    }

    @Test
    void aSecondSaveGetsASnapshotOfItsOwn() {
        node.must("SET", "later", "v");
        node.must("SAVE");

        assertThat(saver.read().text()).isEqualTo("OK");
        node.kill();
        assertThat(node.start().must("DBSIZE").number()).isEqualTo(11);
    }

    @Test
    void aSaveThatIsAbortedIsTakenAgain() {
        node.must("FLUSHALL");
        node.must("SET", "later", "v");

        assertThat(saver.read().text()).isEqualTo("OK");
        node.kill();
        assertThat(node.start().must("EXISTS", "key:0").number()).isZero();
    }
}
