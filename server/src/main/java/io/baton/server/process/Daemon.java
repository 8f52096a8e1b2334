package io.baton.server.process;

import io.baton.server.config.CommandLine;
import io.baton.server.config.ConfigException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;

/** Puts the process in the background, for {@code daemonize yes}. */
public final class Daemon {

    private static final int LISTENING = 0;

    private Daemon() {}

    public static boolean isDetachedCopy() {
        return Boolean.getBoolean("baton.detached");
    }

    /** Starts the copy, and returns the code for this process to exit with. */
    public static int startDetachedCopy(CommandLine arguments) {
        String launcher = System.getProperty("baton.launcher");
        if (launcher == null) {
            throw new ConfigException("daemonize yes works only when Baton is started by baton-server");
        }
        var builder = new ProcessBuilder(launcher).redirectOutput(Redirect.DISCARD);
        builder.command().addAll(arguments.words());
        builder.environment().put("BATON_DETACH", "yes");
        try {
            Process copy = builder.start();
            try (OutputStream input = copy.getOutputStream()) {
                input.write(arguments.standardInput());
            }
            return awaitListening(copy);
        } catch (IOException e) {
            throw new ConfigException("Can't daemonize: " + e.getMessage(), e);
        }
    }

    /** In the copy, lets the original exit. Anywhere else it does nothing. */
    public static void reportListening() {
        if (isDetachedCopy()) {
            System.err.write(LISTENING);
            System.err.close();
        }
    }

    private static int awaitListening(Process copy) throws IOException {
        try (InputStream complaints = copy.getErrorStream()) {
            for (int next = complaints.read(); next >= 0; next = complaints.read()) {
                if (next == LISTENING) {
                    return 0;
                }
                System.err.write(next);
            }
        }
        System.err.println("The daemon exited while starting. If logfile is set, the log says why.");
        return Math.max(1, copy.onExit().join().exitValue());
    }
}
