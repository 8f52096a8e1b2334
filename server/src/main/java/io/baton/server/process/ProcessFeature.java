package io.baton.server.process;

import io.baton.platform.EventLoop;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Phase;
import java.util.List;

/** Tells whoever started the process about it: the pid file, a daemon's parent, and the init system's field in INFO. */
public final class ProcessFeature implements Feature {
    public static final List<Option<?>> OPTIONS = List.of(Daemon.DAEMONIZE, PidFile.PIDFILE, InitSystem.SUPERVISED);

    private final Config config;
    private final EventLoop loop;
    private final PidFile pidFile;

    public ProcessFeature(Config config, EventLoop loop) {
        this.config = config;
        this.loop = loop;
        pidFile = new PidFile(config);
    }

    /** Must follow the ports. */
    @Override
    public void install(Extensions node) {
        node.addInfo(
                Info.Section.SERVER,
                fields -> fields.add("process_supervised", InitSystem.of(config).label()));
        node.awaitAt(Phase.LISTEN, () -> pidFile.write(loop).thenRun(Daemon::reportListening));
        node.at(Phase.EXIT, pidFile::remove);
    }
}
