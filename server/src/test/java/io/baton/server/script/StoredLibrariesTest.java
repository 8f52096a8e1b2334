package io.baton.server.script;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.server.harness.SimulatedNode;
import io.baton.server.harness.SimulatedNodes;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Function libraries reach the append-only file. */
class StoredLibrariesTest {
    @RegisterExtension
    final SimulatedNodes nodes = new SimulatedNodes();

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void librariesOutlastARewriteOfTheAppendOnlyFile(String preamble) {
        SimulatedNode node = nodes.server("appendonly yes", "aof-use-rdb-preamble " + preamble);
        node.must("FUNCTION", "LOAD", library("base"));
        node.must("BGREWRITEAOF");
        node.awaitInfo("aof_rewrite_in_progress", "0");
        node.must("FUNCTION", "LOAD", library("increment"));

        assertThat(librariesOf(node.restart())).containsExactlyInAnyOrder("base", "increment");
        assertThat(node.info()).containsEntry("number_of_functions", "2").containsEntry("used_memory_lua", "0");
    }

    private static String library(String name) {
        return "#!lua name=%s\nredis.register_function{function_name='%s', flags={'no-writes'}, callback=function() return '%s' end}%s"
                .formatted(name, name, name, " ".repeat(100));
    }

    private static List<String> librariesOf(SimulatedNode node) {
        return node.must("FUNCTION", "LIST").elements().stream()
                .map(library -> library.get(1).text())
                .toList();
    }
}
