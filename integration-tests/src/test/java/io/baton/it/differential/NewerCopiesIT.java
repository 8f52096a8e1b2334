package io.baton.it.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.NewerServer;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the newer commands write arrives unchanged, between Baton and each server that can hold it. */
class NewerCopiesIT {
    private static final Settings SETTINGS = Settings.fromProperties();

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @ParameterizedTest
    @EnumSource(NewerServer.class)
    void batonCopies(NewerServer server) throws IOException {
        List<Family> families = Stream.concat(
                        NewerFamilies.withFieldExpiry().stream(), NewerFamilies.of(server).stream())
                .distinct()
                .toList();
        copy(nodes.newServer(server).start(), this::newBaton, families);
    }

    @ParameterizedTest
    @EnumSource(NewerServer.class)
    void batonIsCopiedBy(NewerServer server) throws IOException {
        Node master = newBaton()
                .configure("field-expiry-format " + (server == NewerServer.VALKEY_9 ? "valkey" : "redis"))
                .start();
        copy(
                master,
                () -> nodes.newServer(server),
                Stream.concat(NewerFamilies.withFieldExpiry().stream(), NewerFamilies.withoutFieldExpiry().stream())
                        .toList());
    }

    @Test
    void redis70CopiesAllButFieldExpiry() throws IOException {
        copy(newBaton().start(), () -> nodes.newServer(Implementation.REDIS), NewerFamilies.withoutFieldExpiry());
    }

    private Node newBaton() {
        return nodes.newServer(Implementation.BATON, "compatibility 7.4");
    }

    private void copy(Node master, Supplier<Node> newCopy, List<Family> families) throws IOException {
        String following = "replicaof " + Node.HOST + " " + master.port();
        Node follower = newCopy.get().configure(following).start();
        follower.awaitSyncWith(master);
        var side = new Side(master, 2, nodes.server(Implementation.REDIS));
        for (Family family : families) {
            Stream.generate(new Workload(family, List.of(family), SETTINGS.seed()).wellFormed()::next)
                    .limit(SETTINGS.steps() / 2)
                    .forEach(step -> side.perform(step, side.lastDump()));
            follower.awaitSyncWith(master);
            SameData.assertByKeyIn(master, follower, "the stream, after " + family);
        }
        if (families.containsAll(NewerFamilies.withFieldExpiry())) {
            master.must("HSET", "session", "token", "secret", "name", "kept");
            master.must("HEXPIRE", "session", "100000", "FIELDS", "1", "token");
        }

        Node latecomer = newCopy.get().configure(following).start();
        latecomer.awaitSyncWith(master);
        SameData.assertByKeyIn(master, latecomer, "a full sync");
        master.must("SAVE");
        Node loader = newCopy.get();
        Files.copy(master.folder().resolve("dump.rdb"), loader.folder().resolve("dump.rdb"));
        SameData.assertByKeyIn(master, loader.start(), "a dump");
        assertThat(master.infoNumber("sync_full")).isEqualTo(2);
    }
}
