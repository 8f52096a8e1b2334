package io.baton.platform;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Loads native libraries. They belong to the process, so simulated nodes use the real ones too. */
public final class NativeCode {
    private NativeCode() {}

    /** The JVM's name for this machine's kind of processor, such as {@code amd64}. */
    public static String processor() {
        return System.getProperty("os.arch");
    }

    /** Loads a library from {@code java.library.path}, and returns whether there was one that loads. */
    public static boolean loadInstalled(String name) {
        try {
            System.loadLibrary(name);
            return true;
        } catch (UnsatisfiedLinkError absent) {
            return false;
        }
    }

    /** Loads a library through a temporary file that only this user can open. */
    public static void loadCopy(String name, byte[] library) throws IOException {
        Path copy = Files.createTempFile(null, System.mapLibraryName(name));
        try {
            System.load(Files.write(copy, library).toAbsolutePath().toString());
        } finally {
            Files.delete(copy);
        }
    }
}
