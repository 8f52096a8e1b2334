package io.baton.server.sentinel;

import io.baton.platform.EventLoop;
import io.baton.platform.OwnProcess;
import io.baton.sentinel.script.ScriptRunner;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the operator's scripts on workers, with their arguments as they are and no shell between. */
public final class ScriptLauncher implements ScriptRunner {
    private static final Logger LOG = LoggerFactory.getLogger(ScriptLauncher.class);
    /** The status that Redis gives a script that it could not start, and does not retry. */
    private static final int CANNOT_RUN = 2;

    private final OwnProcess parent;
    private final Config config;
    private final EventLoop loop;

    public ScriptLauncher(Config config, EventLoop loop, OwnProcess parent) {
        this.parent = parent;
        this.config = config;
        this.loop = loop;
    }

    @Override
    public RunningScript launch(List<String> command, IntConsumer onExit) {
        List<String> words =
                new ArrayList<>(command.stream().map(ConfigText::toUnicode).toList());
        words.set(0, config.path(command.get(0)).toString());
        Path folder = config.get(Config.DIR);
        var script = new Launched();
        loop.offload(() -> parent.launch(words, folder), process -> script.onStarted(process, onExit), failure -> {
            LOG.warn("Can't run {}: {}", words.get(0), failure.getMessage());
            onExit.accept(CANNOT_RUN);
        });
        return script;
    }

    private final class Launched implements RunningScript {
        private OwnProcess.@Nullable Child process;
        private boolean killed;

        @Override
        public long processId() {
            return process == null ? 0 : process.id();
        }

        @Override
        public void kill() {
            killed = true;
            if (process != null) {
                process.kill();
            }
        }

        void onStarted(OwnProcess.Child started, IntConsumer onExit) {
            process = started;
            started.onExit(status -> loop.execute(() -> onExit.accept(status)));
            if (killed) {
                kill();
            }
        }
    }
}
