package io.baton.server.node;

import io.baton.server.config.ConfigException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Holds the steps of each {@link Phase} and runs them, and tells when and how the node has ended. */
public final class Lifecycle {
    /** Work that may finish later, on the loop. A failure ends the start. */
    public interface Step {
        CompletableFuture<Void> run();
    }

    private final Map<Phase, List<Step>> steps = new EnumMap<>(Phase.class);
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    /** Ends the node at once, without saving. */
    public void exit(int status) {
        if (status == 0) {
            ended.complete(null);
        } else {
            ended.completeExceptionally(new NodeExit(status));
        }
    }

    /** Ends the node at once, without saving, and with the reason as its last line in the log. */
    public void panic(String reason) {
        ended.completeExceptionally(new ConfigException(reason));
    }

    CompletableFuture<Void> ended() {
        return ended;
    }

    void add(Phase phase, Step step) {
        List<Step> ofPhase = steps.computeIfAbsent(phase, first -> new ArrayList<>());
        ofPhase.add(phase == Phase.STOP ? 0 : ofPhase.size(), step);
    }

    /** For a phase whose steps do not finish later. Throws what they throw. */
    void runAtOnce(Phase phase) {
        run(phase).getNow(null);
    }

    CompletableFuture<Void> run(Phase... phases) {
        CompletableFuture<Void> done = CompletableFuture.completedFuture(null);
        for (Phase phase : phases) {
            for (Step step : steps.getOrDefault(phase, List.of())) {
                done = done.thenCompose(previous -> step.run());
            }
        }
        return done;
    }
}
