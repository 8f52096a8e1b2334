package io.baton.server.process;

import io.baton.platform.vertx.LocalDatagram;
import io.baton.protocol.Bytes;
import io.baton.server.config.Config;
import io.baton.server.process.ProcessOptions.Supervision;
import java.io.IOException;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The init system that waits to hear from this process. Telling it blocks. */
public enum InitSystem {
    UPSTART,
    SYSTEMD,
    NO;

    private static final Logger LOG = LoggerFactory.getLogger(InitSystem.class);
    private static final String SYSTEMD_SOCKET = "NOTIFY_SOCKET";

    /** The one that is both asked for and there. */
    public static InitSystem of(Config config) {
        Supervision asked = config.get(ProcessOptions.SUPERVISED);
        if ((asked == Supervision.UPSTART || asked == Supervision.AUTO) && System.getenv("UPSTART_JOB") != null) {
            return UPSTART;
        }
        return (asked == Supervision.SYSTEMD || asked == Supervision.AUTO) && System.getenv(SYSTEMD_SOCKET) != null
                ? SYSTEMD
                : NO;
    }

    /** Says in the log how the option turned out. */
    public void explain(Config config) {
        Supervision asked = config.get(ProcessOptions.SUPERVISED);
        if (this != NO) {
            LOG.info("Supervised by {}.", label());
        } else if (asked == Supervision.SYSTEMD) {
            LOG.warn("systemd supervision error: NOTIFY_SOCKET not found!");
        } else if (asked == Supervision.UPSTART) {
            LOG.warn("upstart supervision requested, but UPSTART_JOB not found!");
        }
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public void reportLoading() {
        tellSystemd("STATUS=Redis is loading...\n");
    }

    public void reportReady() {
        tellSystemd("STATUS=Ready to accept connections\nREADY=1\n");
        try {
            if (this == UPSTART) {
                // Upstart takes a process that stops itself as ready, and lets it continue.
                new ProcessBuilder(
                                "/bin/sh",
                                "-c",
                                "kill -s STOP " + ProcessHandle.current().pid())
                        .start();
            }
        } catch (IOException failure) {
            LOG.warn("upstart supervision error: {}", failure.getMessage());
        }
    }

    public void reportStopping() {
        tellSystemd("STOPPING=1\n");
    }

    private void tellSystemd(String message) {
        try {
            if (this == SYSTEMD) {
                LocalDatagram.send(System.getenv(SYSTEMD_SOCKET), Bytes.of(message));
            }
        } catch (IOException failure) {
            LOG.warn("systemd supervision error: {}", failure.getMessage());
        }
    }
}
