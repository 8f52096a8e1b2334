package io.baton.platform.sim;

import io.baton.platform.OwnProcess;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.function.ToIntFunction;

/** What a simulated node learns of its process: fixed figures, and the programs that a test has installed. */
public final class SimulatedOwnProcess implements OwnProcess {
    private static final long MEMORY_BYTES = 16L << 30;
    private static final long HEAP_BYTES = 32 << 20;
    private static final int KILLED_STATUS = 137;

    private final SimulatedNetwork network;
    private final long id;
    private long containerBytes = MEMORY_BYTES;
    private final Map<String, ToIntFunction<List<String>>> programs = new HashMap<>();

    SimulatedOwnProcess(SimulatedNetwork network) {
        this.network = network;
        id = network.nextProcessId();
    }

    /** Puts the node into a container. It looks for that limit once, when it first holds a few megabytes. */
    public void limitMemoryTo(long bytes) {
        containerBytes = bytes;
    }

    /** Lets the node launch the program at this path. It gets the whole command, and returns its exit status. */
    public void install(Path path, ToIntFunction<List<String>> program) {
        programs.put(path.toString(), program);
    }

    @Override
    public long id() {
        return id;
    }

    @Override
    public String operatingSystem() {
        return "Simulated 1 none";
    }

    @Override
    public String javaVersion() {
        return "17";
    }

    @Override
    public String executable() {
        return "/simulated/bin/java";
    }

    @Override
    public CpuUsage cpuUsage() {
        var none = new CpuTime(0, 0);
        return new CpuUsage(none, none, none);
    }

    @Override
    public long residentBytes() {
        return 2 * HEAP_BYTES;
    }

    @Override
    public long heapUsedBytes() {
        return HEAP_BYTES / 2;
    }

    @Override
    public long heapReservedBytes() {
        return HEAP_BYTES;
    }

    @Override
    public long heapLimitBytes() {
        return MEMORY_BYTES / 2;
    }

    @Override
    public GcTotals gcTotals() {
        return new GcTotals(0, 0);
    }

    @Override
    public long systemMemoryBytes() {
        return MEMORY_BYTES;
    }

    @Override
    public long availableMemoryBytes() {
        return containerBytes;
    }

    @Override
    public long openFileLimit() {
        return Long.MAX_VALUE;
    }

    @Override
    public Child launch(List<String> command, Path folder) throws IOException {
        ToIntFunction<List<String>> program = programs.get(command.get(0));
        if (program == null) {
            throw new NoSuchFileException(command.get(0));
        }
        var status = new CompletableFuture<Integer>();
        network.after(network.delayMillis(), () -> {
            if (!status.isDone()) {
                status.complete(program.applyAsInt(command));
            }
        });
        return new SimulatedChild(network.nextProcessId(), status);
    }

    private record SimulatedChild(long id, CompletableFuture<Integer> status) implements Child {
        @Override
        public void kill() {
            status.complete(KILLED_STATUS);
        }

        @Override
        public void onExit(IntConsumer listener) {
            status.thenAccept(listener::accept);
        }
    }
}
