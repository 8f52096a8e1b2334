package io.baton.platform;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntConsumer;

/** The process that a node runs in: its figures, its limits and its children. A figure that is unknown is zero. */
public interface OwnProcess {
    /** Processor time that was spent in the program and in the kernel. */
    record CpuTime(double userSeconds, double systemSeconds) {}

    /** The processor time of the process, of its children that have ended, and of the thread that asks. */
    record CpuUsage(CpuTime process, CpuTime children, CpuTime thread) {}

    /** The garbage collector's work since the start. */
    record GcTotals(long count, long millis) {}

    /** A program that was launched. */
    interface Child {
        long id();

        void kill();

        /** Tells the exit status once there is one, on any thread. */
        void onExit(IntConsumer listener);
    }

    long id();

    /** The system's name, version and architecture. */
    String operatingSystem();

    String javaVersion();

    /** The path of the program that is running. */
    String executable();

    CpuUsage cpuUsage();

    long residentBytes();

    /** The resident memory that no file backs, which a container cannot take back. Zero if the node shares the process. */
    default long anonymousBytes() {
        return 0;
    }

    long heapUsedBytes();

    long heapReservedBytes();

    /** The most that the heap may grow to. */
    long heapLimitBytes();

    /**
     * Collects all garbage and gives what the heap does not need back to the system, which pauses all threads. Returns
     * false, and does nothing, if the node shares the process.
     */
    default boolean shrinkHeap() {
        return false;
    }

    /** The first call is slow, for it loads the JDK's management classes. */
    GcTotals gcTotals();

    /** The memory of the whole machine. */
    long systemMemoryBytes();

    /** The container's limit if there is one, or else the machine's memory. Slow, so it is for a worker. */
    long availableMemoryBytes();

    /** {@link Long#MAX_VALUE} if there is none. */
    long openFileLimit();

    /** Starts a program in the folder, with no shell between and with this process's input and output. Blocks. */
    Child launch(List<String> command, Path folder) throws IOException;
}
