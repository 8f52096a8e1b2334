package io.baton.it.harness;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.opentest4j.TestAbortedException;

/**
 * Starts a test's processes, prints their logs if it fails, and leaves nothing behind.
 *
 * <pre>{@code
 * @RegisterExtension
 * final Nodes nodes = new Nodes();
 *
 * Node master = nodes.server(BATON, "appendonly yes");
 * Node replica = nodes.replicaOf(master, REDIS);
 * }</pre>
 *
 * In a static field, what a {@code @BeforeAll} method starts serves the whole class.
 */
public final class Nodes implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
    private static final int LOG_LINES_SHOWN = 150;
    private static final String[] USUAL_LINES = {"save \"\"", "repl-diskless-sync-delay 0", "enable-debug-command yes"};
    private static final String IO_THREADS = System.getProperty("io.threads");

    private record Resource(Runnable printLog, Runnable release) {}

    private final Deque<Resource> resources = new ArrayDeque<>();
    private Path batonLauncher = Implementation.BATON.executable();
    private boolean servesClass;
    private int sharedResources;

    /** A running server with these configuration lines. Unless they say otherwise, it never saves or delays a sync. */
    public Node server(Implementation implementation, String... lines) {
        return newServer(implementation, lines).start();
    }

    /** A running replica that has finished its first sync. */
    public Node replicaOf(Node master, Implementation implementation, String... lines) {
        Node replica = newServer(implementation, lines)
                .configure("replicaof " + Node.HOST + " " + master.port())
                .start();
        replica.awaitSyncWith(master);
        return replica;
    }

    /** A running sentinel with these configuration lines. */
    public Node sentinel(Implementation implementation, String... lines) {
        return newSentinel(implementation, lines).start();
    }

    /** Like {@link #server}, but not yet started. */
    public Node newServer(Implementation implementation, String... lines) {
        return newNode(implementation, false).configure(USUAL_LINES).configure(lines);
    }

    public Node newServer(NewerServer server, String... lines) {
        return newNode(Implementation.REDIS, server.executable(), false)
                .configure(USUAL_LINES)
                .configure(lines);
    }

    public Node newSentinel(NewerServer server, String... lines) {
        return newNode(Implementation.REDIS, server.executable(), true).configure(lines);
    }

    public Node newSentinel(Implementation implementation, String... lines) {
        return newNode(implementation, true).configure(lines);
    }

    /** A master, replicas and sentinels; by default three and three, all Baton. */
    public Group.Builder group() {
        return new Group.Builder(this);
    }

    /** Has later nodes run an installed copy of Baton instead of the checkout's. */
    public void launchBatonWith(Path launcher) {
        batonLauncher = launcher;
    }

    /** Any other program that runs beside the test. */
    public Child spawn(ProcessBuilder program) {
        var child = new Child(program, folder().resolve("output.log"));
        resources.push(new Resource(() -> print(program.command().get(0), child.output()), child::close));
        return child;
    }

    public int freePort() {
        return freePorts(1);
    }

    /** The first of so many consecutive free ports. */
    public int freePorts(int count) {
        PortLease lease = PortLease.take(count);
        afterTest(lease::close);
        return lease.first();
    }

    public Path folder() {
        var scratch = new Scratch();
        afterTest(scratch::close);
        return scratch.folder();
    }

    public void afterTest(Runnable cleanUp) {
        resources.push(new Resource(() -> {}, cleanUp));
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        servesClass = true;
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        sharedResources = servesClass ? resources.size() : 0;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        finish(context, sharedResources);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        finish(context, 0);
    }

    private Node newNode(Implementation implementation, boolean sentinel) {
        return newNode(
                implementation,
                implementation == Implementation.BATON ? batonLauncher : implementation.executable(),
                sentinel);
    }

    private Node newNode(Implementation implementation, Path program, boolean sentinel) {
        var node = new Node(implementation, program, sentinel, freePort(), folder());
        if (implementation == Implementation.BATON && IO_THREADS != null) {
            node.configure("io-threads " + IO_THREADS);
        }
        resources.push(new Resource(() -> print(node.toString(), node.log()), node::discard));
        return node;
    }

    private void finish(ExtensionContext context, int keep) {
        try {
            context.getExecutionException()
                    .filter(failure -> !(failure instanceof TestAbortedException))
                    .ifPresent(failure -> resources
                            .descendingIterator()
                            .forEachRemaining(resource -> resource.printLog().run()));
        } finally {
            release(keep);
        }
    }

    private void release(int keep) {
        if (resources.size() > keep) {
            try {
                resources.pop().release().run();
            } finally {
                release(keep);
            }
        }
    }

    private static void print(String title, String log) {
        List<String> lines = log.lines().toList();
        System.err.println("----- " + title + " -----");
        lines.stream().skip(Math.max(0, lines.size() - LOG_LINES_SHOWN)).forEach(System.err::println);
    }
}
