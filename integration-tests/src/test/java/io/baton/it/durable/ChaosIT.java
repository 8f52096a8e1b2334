package io.baton.it.durable;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Group;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Route;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Real processes under random faults, with clients that append to lists. Nodes reach each other through routes. */
class ChaosIT {
    /** Of both tests together. */
    private static final Duration LENGTH = Duration.ofSeconds(Long.getLong("baton.chaos.seconds", 48));

    private static final long SEED = Long.getLong("baton.chaos.seed", 1);
    private static final int CLIENTS = 6;
    private static final int WRITES_BETWEEN_FAULTS = 200;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    private final Random random = new Random(SEED);
    private final History history = new History();
    private final List<Node> servers = new ArrayList<>();
    private final List<Node> sentinels = new ArrayList<>();
    private final Map<Node, Route> routes = new LinkedHashMap<>();
    private volatile boolean running = true;

    /** How a set of members is spelled in {@code sync-members}. */
    private Function<List<Node>, String> spelling = this::namesOf;

    @Test
    void groupOfASizeLosesNoWriteAndServesNoStaleRead() throws Exception {
        spelling = members -> Integer.toString(members.size());
        startGroup("sync-reads yes");

        runFaultsAndCheck(
                LENGTH.multipliedBy(3).dividedBy(4),
                servers.stream()
                        .map(server -> new MasterReader(server, history, () -> running))
                        .toList());

        assertThat(history.lengthsRead()).isPositive();
    }

    @Test
    void groupOfAddressesLosesNoWrite() throws Exception {
        startGroup("sync-reads no");

        runFaultsAndCheck(LENGTH.dividedBy(4), List.of());
    }

    /** Checks that nothing is stale, and that nothing acknowledged is missing, doubled or out of order. */
    private void runFaultsAndCheck(Duration length, List<MasterReader> readers) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        List<Future<?>> clients = new ArrayList<>();
        try {
            for (int id = 0; id < CLIENTS; id++) {
                clients.add(threads.submit(new Appender(id, servers, history, random.nextLong(), () -> running)));
            }
            readers.forEach(reader -> clients.add(threads.submit(reader)));
            long endNanos = System.nanoTime() + length.toNanos();
            awaitWrites();
            if (!readers.isEmpty()) {
                cutIdleMasterOff();
            }
            injectFaultsUntil(endNanos);
        } finally {
            running = false;
            threads.shutdown();
        }
        for (Future<?> client : clients) {
            client.get();
        }

        Map<String, List<String>> lists =
                Node.eventually().ignoreExceptions().until(this::listsOfMaster, Objects::nonNull);
        assertThat(history.violations(lists)).isEmpty();
        lists.get("a").subList(0, WRITES_BETWEEN_FAULTS / 10).clear();
        assertThat(history.violations(lists))
                .as("what the check finds if writes are lost")
                .isNotEmpty();
    }

    private void startGroup(String readsLine) throws IOException {
        for (int i = 0; i < 3; i++) {
            Node server = nodes.newServer(
                    BATON,
                    "appendonly yes",
                    "appendfsync always",
                    "auto-aof-rewrite-min-size 256kb",
                    "fence-timeout 2000",
                    readsLine);
            var route = new Route(nodes.freePort(), server.port());
            nodes.afterTest(route::close);
            servers.add(server.configure("replica-announce-ip " + Node.HOST, "replica-announce-port " + route.port()));
            routes.put(server, route);
        }
        String first = Node.HOST + " " + routes.get(servers.get(0)).port();
        servers.subList(1, 3).forEach(replica -> replica.configure("replicaof " + first));
        servers.forEach(server ->
                server.configure("sync-members " + spelling.apply(servers)).launch());
        settledMaster();
        for (int i = 0; i < 3; i++) {
            sentinels.add(nodes.newSentinel(
                            BATON,
                            "sentinel monitor " + Group.NAME + " " + first + " 2",
                            "sentinel down-after-milliseconds " + Group.NAME + " 1000",
                            "sentinel failover-timeout " + Group.NAME + " 5000")
                    .launch());
        }
        sentinels.forEach(ChaosIT::shortenTilt);
        new Group(servers, sentinels).awaitDiscovery();
    }

    /** Each kind comes once in a round, in a random order. */
    private void injectFaultsUntil(long endNanos) {
        List<Runnable> faults = Arrays.asList(
                this::cutMasterOff,
                this::crashMasterAndSentinel,
                this::stallMaster,
                this::loseAllPower,
                this::loseDisk,
                this::competeForFailover,
                this::promoteByHand,
                this::removeAndAddMember);

        int count = 0;
        for (; System.nanoTime() < endNanos; count++) {
            if (count % faults.size() == 0) {
                Collections.shuffle(faults, random);
            }
            faults.get(count % faults.size()).run();
            awaitWrites();
        }
        System.out.println("Seed " + SEED + ": " + count + " faults, " + history.acknowledged()
                + " acknowledged writes, " + history.lengthsRead() + " checked reads.");
    }

    /** Its clients stay with it. */
    private void cutMasterOff() {
        Node master = master();
        routes.get(master).cut();
        awaitSuccessorOf(master);
        routes.get(master).heal();
    }

    /** A master with an unconfirmed write answers no read at all, so only one without any could give a stale answer. */
    private void cutIdleMasterOff() {
        Node master = master();
        master.must("CONFIG", "SET", "min-replicas-to-write", "9");
        long offset = master.infoNumber("master_repl_offset");
        Node.eventually().until(() -> master.infoNumber("sync_committed_offset") >= offset);
        routes.get(master).cut();
        awaitSuccessorOf(master);
        awaitWrites();
        master.must("CONFIG", "SET", "min-replicas-to-write", "0");
        master.must("CONFIG", "REWRITE");
        routes.get(master).heal();
    }

    private void crashMasterAndSentinel() {
        Node master = master();
        Node sentinel = any(sentinels);
        master.kill();
        sentinel.kill();
        shortenTilt(sentinel.launch());
        if (random.nextBoolean()) {
            awaitSuccessorOf(master);
        }
        master.start();
    }

    /** A replica falls behind first, so that the choice of successor matters. */
    private void stallMaster() {
        Node master = settledMaster();
        Node laggard = anyBut(master);
        laggard.freeze();
        awaitWrites();
        master.freeze();
        laggard.thaw();
        awaitSuccessorOf(master);
        awaitWrites();
        master.thaw();
    }

    private void loseAllPower() {
        servers.forEach(Node::freeze);
        servers.forEach(Node::kill);
        servers.forEach(Node::launch);
        servers.forEach(Node::awaitReady);
    }

    private void loseDisk() {
        Node master = settledMaster();
        Node server = random.nextBoolean() ? master : anyBut(master);
        server.kill();
        try (Stream<Path> files = Files.walk(server.folder())) {
            for (Path file : files.filter(
                            path -> path.getFileName().toString().matches("appendonly\\..*|baton-\\d+\\..*|dump.rdb"))
                    .toList()) {
                Files.delete(file);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        server.start();
        settledMaster();
    }

    private void competeForFailover() {
        sentinels.forEach(sentinel -> sentinel.connect().send("SENTINEL", "FAILOVER", Group.NAME));
    }

    private void promoteByHand() {
        anyBut(master()).call("REPLICAOF", "NO", "ONE");
    }

    /** Where only a size is given, the master picks who leaves. */
    private void removeAndAddMember() {
        Node leaver = anyBut(settledMaster());
        changeMembers(servers.stream().filter(server -> !server.equals(leaver)).toList());
        awaitWrites();
        changeMembers(servers);
    }

    private void changeMembers(List<Node> members) {
        Node.eventually().until(() -> {
            Node master = master();
            master.call("CONFIG", "SET", "sync-members", spelling.apply(members));
            return memberCount(master) == members.size();
        });
    }

    private void awaitWrites() {
        long before = history.acknowledged();
        Node.eventually()
                .alias("the group takes writes")
                .until(() -> history.acknowledged() > before + WRITES_BETWEEN_FAULTS);
    }

    private void awaitSuccessorOf(Node old) {
        Node.eventually()
                .alias("another master leads")
                .until(() -> servers.stream().anyMatch(server -> !server.equals(old) && leads(server)));
    }

    private Node settledMaster() {
        Node.eventually()
                .alias("two members follow")
                .until(() -> servers.stream()
                                .filter(server -> server.info("sync_state").equals("following")
                                        && memberCount(server) == servers.size())
                                .count()
                        == 2);
        return master();
    }

    private Node master() {
        return Node.eventually()
                .until(() -> servers.stream().filter(ChaosIT::leads).toList(), leaders -> leaders.size() == 1)
                .get(0);
    }

    private @Nullable Map<String, List<String>> listsOfMaster() {
        Node master = master();
        Map<String, List<String>> lists = new HashMap<>();
        Appender.LISTS.forEach(list -> lists.put(
                list, new ArrayList<>(master.must("LRANGE", list, "0", "-1").texts())));
        return leads(master) ? lists : null;
    }

    private String namesOf(List<Node> members) {
        return members.stream()
                .map(member -> Node.HOST + ":" + routes.get(member).port())
                .collect(Collectors.joining(" "));
    }

    private Node any(List<Node> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private Node anyBut(Node excluded) {
        return any(servers.stream().filter(server -> !server.equals(excluded)).toList());
    }

    private static int memberCount(Node server) {
        return server.info("sync_members").split(",", -1).length;
    }

    private static boolean leads(Node server) {
        return server.info("sync_state").equals("leading");
    }

    /** On a busy machine a sentinel may stall, and should not then sit out the rest of the test. */
    private static void shortenTilt(Node sentinel) {
        sentinel.awaitReady().must("SENTINEL", "DEBUG", "TILT-PERIOD", "1000");
    }
}
