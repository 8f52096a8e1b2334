package io.baton.server.process;

import io.baton.platform.EventLoop;
import io.baton.platform.Platform;
import io.baton.server.config.Config;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Phase;

/** Tells whoever started the process about it: the pid file, a daemon's parent, and the init system's field in INFO. */
public final class ProcessFeature implements Feature {

    private final ParentProcess parent;
    private final EventLoop loop;
    private final PidFile pidFile;

    public ProcessFeature(Config config, Platform platform, ParentProcess parent) {
        this.parent = parent;
        loop = platform.loop();
        pidFile = new PidFile(
                config,
                parent.awaitsDaemon(),
                platform.disk(),
                platform.process().id());
    }

    /** Must follow the ports. */
    @Override
    public void install(Extensions node) {
        node.addInfo(Info.Section.SERVER, fields -> fields.add("process_supervised", parent.initSystem()));
        node.awaitAt(Phase.LISTEN, () -> pidFile.write(loop).thenRun(parent.onListening()));
        node.at(Phase.EXIT, pidFile::remove);
    }
}
