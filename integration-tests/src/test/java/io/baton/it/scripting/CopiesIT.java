package io.baton.it.scripting;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What scripts write, and function libraries, reach replicas and files, with Redis at either end. */
class CopiesIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @CsvSource({"BATON, REDIS", "REDIS, BATON"})
    void effectsAndLibrariesReachAReplica(Implementation above, Implementation below) {
        Node master = nodes.server(above);
        Node replica = nodes.server(below);
        master.must("FUNCTION", "LOAD", library("synced"));
        replica.must("FUNCTION", "LOAD", library("stray"));
        replica.must("REPLICAOF", Node.HOST, master.portText());
        replica.awaitSyncWith(master);

        master.must("FUNCTION", "LOAD", library("streamed"));
        master.must("FUNCTION", "LOAD", library("deleted"));
        master.must("FUNCTION", "DELETE", "deleted");
        master.call("EVAL", """
                redis.call('sadd', 'set', 1, 2, 3, 4, 5, 6)
                redis.call('spop', 'set', 2)
                redis.call('select', 3)
                redis.call('set', 'time', redis.call('time')[2], 'ex', 1000)
                error('what came before stays')
                """, "0");
        replica.awaitSyncWith(master);

        assertThat(librariesOf(replica)).containsExactlyInAnyOrder("synced", "streamed");
        assertThat(replica.must("FCALL_RO", "synced", "0").text()).isEqualTo("synced");
        assertThat(replica.must("DEBUG", "DIGEST")).isEqualTo(master.must("DEBUG", "DIGEST"));
    }

    @ParameterizedTest
    @EnumSource(Implementation.class)
    void aScriptChoosesWhereItsEffectsGo(Implementation implementation) {
        Node master = nodes.server(implementation, "appendonly yes");
        Node replica = nodes.replicaOf(master, BATON);
        master.must("EVAL", """
                for _, reach in ipairs({'REPL_ALL', 'REPL_NONE', 'REPL_AOF', 'REPL_REPLICA'}) do
                  redis.set_repl(redis[reach])
                  redis.call('set', reach, 1)
                end
                """, "0");
        master.must("SET", "after", "1");
        replica.awaitSyncWith(master);

        assertThat(replica.must("KEYS", "*").texts()).containsExactlyInAnyOrder("REPL_ALL", "REPL_REPLICA", "after");
        assertThat(master.restart().must("KEYS", "*").texts())
                .containsExactlyInAnyOrder("REPL_ALL", "REPL_AOF", "after");
    }

    @ParameterizedTest
    @CsvSource({"BATON, REDIS", "REDIS, BATON"})
    void payloadsAndDumpsAreInterchangeable(Implementation writer, Implementation reader) throws IOException {
        Node source = nodes.server(writer);
        source.must("FUNCTION", "LOAD", library("one"));
        source.must("FUNCTION", "LOAD", library("two"));
        source.must("SAVE");
        Node target = nodes.newServer(reader);
        Files.copy(source.folder().resolve("dump.rdb"), target.folder().resolve("dump.rdb"));
        assertThat(target.start().must("FCALL", "two", "0").text()).isEqualTo("two");

        String payload = source.must("FUNCTION", "DUMP").text();
        target.must("FUNCTION", "DELETE", "one");
        target.must("FUNCTION", "LOAD", library("three"));
        assertThat(target.call("FUNCTION", "RESTORE", payload).text()).isEqualTo("ERR Library two already exists");
        assertThat(librariesOf(target)).containsExactlyInAnyOrder("two", "three");
        target.must("FUNCTION", "RESTORE", payload, "REPLACE");
        assertThat(librariesOf(target)).containsExactlyInAnyOrder("one", "two", "three");
        target.must("FUNCTION", "RESTORE", payload, "FLUSH");
        target.must("DEBUG", "RELOAD");
        assertThat(librariesOf(target)).containsExactlyInAnyOrder("one", "two");
    }

    private static String library(String name) {
        return "#!lua name=%s\nredis.register_function{function_name='%s', flags={'no-writes'}, callback=function() return '%s' end}%s"
                .formatted(name, name, name, " ".repeat(100));
    }

    private static List<String> librariesOf(Node node) {
        return node.must("FUNCTION", "LIST").elements().stream()
                .map(library -> library.get(1).text())
                .toList();
    }
}
