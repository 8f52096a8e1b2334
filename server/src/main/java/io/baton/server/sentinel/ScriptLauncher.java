package io.baton.server.sentinel;

import io.baton.platform.EventLoop;
import io.baton.sentinel.SentinelEnvironment;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the operator's scripts on workers, with their arguments as they are and no shell between. */
public final class ScriptLauncher implements SentinelEnvironment.Launcher {
    private static final Logger LOG = LoggerFactory.getLogger(ScriptLauncher.class);
    /** The status that Redis gives a script that it could not start, and does not retry. */
    private static final int CANNOT_RUN = 2;

    private final Config config;
    private final EventLoop loop;

    public ScriptLauncher(Config config, EventLoop loop) {
        this.config = config;
        this.loop = loop;
    }

    @Override
    public SentinelEnvironment.Script launch(List<String> command, IntConsumer onExit) {
        List<String> words =
                new ArrayList<>(command.stream().map(ConfigText::toUnicode).toList());
        words.set(0, config.path(command.get(0)).toString());
        ProcessBuilder builder = new ProcessBuilder(words)
                .directory(config.get(Config.DIR).toFile())
                .inheritIO();
        var script = new Launched();
        loop.offload(builder::start, process -> script.onStarted(process, onExit), failure -> {
            LOG.warn("Can't run {}: {}", words.get(0), failure.getMessage());
            onExit.accept(CANNOT_RUN);
        });
        return script;
    }

    private final class Launched implements SentinelEnvironment.Script {
        private @Nullable Process process;
        private boolean killed;

        @Override
        public long processId() {
            return process == null ? 0 : process.pid();
        }

        @Override
        public void kill() {
            killed = true;
            if (process != null) {
                process.toHandle().destroyForcibly();
            }
        }

        @SuppressWarnings("FutureReturnValueIgnored") // A process always exits, and nothing waits for the callback.
        void onStarted(Process started, IntConsumer onExit) {
            process = started;
            started.onExit().thenAcceptAsync(ended -> onExit.accept(ended.exitValue()), loop);
            if (killed) {
                kill();
            }
        }
    }
}
