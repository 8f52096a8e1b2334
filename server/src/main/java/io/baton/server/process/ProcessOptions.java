package io.baton.server.process;

import io.baton.server.config.Option;
import java.util.List;

/** The options about the process itself. */
public final class ProcessOptions {
    /** The values of supervised. */
    enum Supervision {
        UPSTART,
        SYSTEMD,
        AUTO,
        NO
    }

    public static final Option<Boolean> DAEMONIZE =
            Option.bool("daemonize", false).immutable().summary("Run in the background, detached from the terminal.");
    static final Option<String> PIDFILE = Option.text("pidfile", "")
            .immutable()
            .summary("The file for the process id; for a daemon, /var/run/redis.pid unless given.");
    static final Option<Supervision> SUPERVISED = Option.choice("supervised", Supervision.NO)
            .immutable()
            .summary("The init system to tell when the node is ready; auto finds it from the environment.");

    public static final List<Option<?>> ALL = List.of(DAEMONIZE, PIDFILE, SUPERVISED);

    private ProcessOptions() {}
}
