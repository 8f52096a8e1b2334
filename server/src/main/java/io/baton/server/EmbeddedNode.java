package io.baton.server;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Disk;
import io.baton.platform.Platform;
import io.baton.server.config.CommandLine;
import io.baton.server.node.Node;
import io.baton.server.process.ParentProcess;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A node inside another program, whose logging, signals and exit it leaves alone. The testkit and the simulation build
 * on it; it is no public API. Except for the constructor, it is used on its loop.
 */
public final class EmbeddedNode {
    private final NodeConfiguration configuration;
    private @Nullable Node node;

    /** Reads the configuration, which blocks, and throws an exception that names any mistake in it. */
    public EmbeddedNode(List<String> commandLine, Disk disk) {
        configuration = NodeConfiguration.read(
                CommandLine.parse(commandLine.toArray(String[]::new)), InputStream.nullInputStream(), disk);
    }

    /** Makes the node. The result completes if it stops of its own accord, as after {@code SHUTDOWN}. */
    public CompletableFuture<Void> build(Platform platform) {
        node = configuration.build(platform, ParentProcess.NONE);
        return node.stopped();
    }

    /** Completes once the node serves. */
    public CompletableFuture<Void> start() {
        return requireNonNull(node).start();
    }

    /** Stops as a killed process does: nothing more is run, answered or saved. The caller then closes the loop. */
    public void halt() {
        if (node != null) {
            node.halt();
        }
    }
}
