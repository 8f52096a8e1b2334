package io.baton.platform.jdk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.management.OperatingSystemMXBean;
import io.baton.platform.OwnProcess;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntConsumer;

/** This JVM's process. Most figures come from Linux's {@code /proc}, which touches no disk and loads no classes. */
public final class JdkProcess implements OwnProcess {
    private static final double TICKS_PER_SECOND = 100;
    private static final int OWN_TIME_FIELD = 11;
    private static final int CHILDREN_TIME_FIELD = 13;
    private static final String OPEN_FILES_LABEL = "Max open files";

    /** The launcher says so. A node inside another program neither judges nor shrinks that one's memory. */
    private final boolean isNodesOwn = Boolean.getBoolean("baton.ownsProcess");

    private final long heapLimitBytes = Runtime.getRuntime().maxMemory();

    @Override
    public long id() {
        return ProcessHandle.current().pid();
    }

    @Override
    public String operatingSystem() {
        return System.getProperty("os.name") + " " + System.getProperty("os.version") + " "
                + System.getProperty("os.arch");
    }

    @Override
    public String javaVersion() {
        return Runtime.version().toString();
    }

    @Override
    public String executable() {
        return System.getProperty("java.home") + "/bin/java";
    }

    @Override
    public CpuUsage cpuUsage() {
        String[] process = statFields("/proc/self/stat");
        return new CpuUsage(
                cpuTime(process, OWN_TIME_FIELD),
                cpuTime(process, CHILDREN_TIME_FIELD),
                cpuTime(statFields("/proc/thread-self/stat"), OWN_TIME_FIELD));
    }

    @Override
    public long residentBytes() {
        return kilobytes("/proc/self/status", "VmRSS:") * 1024;
    }

    @Override
    public long anonymousBytes() {
        return isNodesOwn ? kilobytes("/proc/self/status", "RssAnon:") * 1024 : 0;
    }

    @Override
    public long heapUsedBytes() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    @Override
    public long heapReservedBytes() {
        return Runtime.getRuntime().totalMemory();
    }

    @Override
    public long heapLimitBytes() {
        return heapLimitBytes;
    }

    @Override
    public boolean shrinkHeap() {
        if (isNodesOwn) {
            System.gc();
        }
        return isNodesOwn;
    }

    @Override
    public GcTotals gcTotals() {
        long count = 0;
        long millis = 0;
        for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
            count += collector.getCollectionCount();
            millis += collector.getCollectionTime();
        }
        return new GcTotals(count, millis);
    }

    @Override
    public long systemMemoryBytes() {
        return kilobytes("/proc/meminfo", "MemTotal:") * 1024;
    }

    @Override
    public long availableMemoryBytes() {
        return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    }

    @Override
    public long openFileLimit() {
        try {
            return read("/proc/self/limits")
                    .lines()
                    .filter(line -> line.startsWith(OPEN_FILES_LABEL))
                    .map(line -> Long.parseLong(
                            line.substring(OPEN_FILES_LABEL.length()).strip().split(" ", 2)[0]))
                    .findFirst()
                    .orElse(Long.MAX_VALUE);
        } catch (NumberFormatException unlimited) {
            return Long.MAX_VALUE;
        }
    }

    @Override
    public Child launch(List<String> command, Path folder) throws IOException {
        return new ChildProcess(new ProcessBuilder(command)
                .directory(folder.toFile())
                .inheritIO()
                .start());
    }

    /** Those after the program's name, which may hold spaces. */
    private static String[] statFields(String file) {
        String text = read(file);
        return text.substring(text.lastIndexOf(')') + 1).strip().split(" ", -1);
    }

    private static CpuTime cpuTime(String[] fields, int userField) {
        return fields.length <= userField + 1
                ? new CpuTime(0, 0)
                : new CpuTime(
                        Double.parseDouble(fields[userField]) / TICKS_PER_SECOND,
                        Double.parseDouble(fields[userField + 1]) / TICKS_PER_SECOND);
    }

    private static long kilobytes(String file, String label) {
        String text = read(file);
        int at = text.indexOf(label);
        return at < 0
                ? 0
                : Long.parseLong(text.substring(at + label.length(), text.indexOf("kB", at))
                        .strip());
    }

    private static String read(String file) {
        try {
            return Files.readString(Path.of(file), ISO_8859_1);
        } catch (IOException notLinux) {
            return "";
        }
    }

    private record ChildProcess(Process process) implements Child {
        @Override
        public long id() {
            return process.pid();
        }

        @Override
        public void kill() {
            process.toHandle().destroyForcibly();
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // A process always exits, and nothing waits for the listener.
        public void onExit(IntConsumer listener) {
            process.onExit().thenAccept(ended -> listener.accept(ended.exitValue()));
        }
    }
}
