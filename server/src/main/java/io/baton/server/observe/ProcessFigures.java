package io.baton.server.observe;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.server.node.Info;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What Linux says of this process; zero elsewhere. Reading {@code /proc} touches no disk. */
public final class ProcessFigures {
    private static final double TICKS_PER_SECOND = 100;
    private static final int USER_TIME_FIELD = 11;

    private ProcessFigures() {}

    public static long residentBytes() {
        return kilobytes("/proc/self/status", "VmRSS:") * 1024;
    }

    public static long systemMemoryBytes() {
        return kilobytes("/proc/meminfo", "MemTotal:") * 1024;
    }

    static void addCpu(Info.Fields fields) {
        double[] process = cpuSeconds("/proc/self/stat");
        double[] thread = cpuSeconds("/proc/thread-self/stat");
        fields.add("used_cpu_sys", Info.decimal(process[1], 6))
                .add("used_cpu_user", Info.decimal(process[0], 6))
                .add("used_cpu_sys_children", Info.decimal(process[3], 6))
                .add("used_cpu_user_children", Info.decimal(process[2], 6))
                .add("used_cpu_sys_main_thread", Info.decimal(thread[1], 6))
                .add("used_cpu_user_main_thread", Info.decimal(thread[0], 6));
    }

    /** User and system time, then the same for children. */
    private static double[] cpuSeconds(String file) {
        String text = read(file);
        String[] words = text.substring(text.lastIndexOf(')') + 1).strip().split(" ", -1);
        double[] seconds = new double[4];
        for (int i = 0; i < seconds.length && USER_TIME_FIELD + i < words.length; i++) {
            seconds[i] = Double.parseDouble(words[USER_TIME_FIELD + i]) / TICKS_PER_SECOND;
        }
        return seconds;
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
}
