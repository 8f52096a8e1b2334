package io.baton.server.harness;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import io.baton.platform.sim.SimulatedNetwork;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Keeps what the nodes log, with the simulated time, in place of printing it. */
final class CapturedLog extends AppenderBase<ILoggingEvent> {
    private final Logger logger = (Logger) LoggerFactory.getLogger("io.baton");
    private final Level formerLevel = logger.getLevel();
    private final StringBuilder text = new StringBuilder();
    private final SimulatedNetwork network;
    private final Consumer<String> onEntry;

    /** {@code onEntry} gets each entry while the node that logs it is still running. */
    CapturedLog(SimulatedNetwork network, Consumer<String> onEntry) {
        this.onEntry = onEntry;
        this.network = network;
    }

    String text() {
        return text.toString();
    }

    @Override
    public void start() {
        super.start();
        logger.setLevel(Level.INFO);
        logger.setAdditive(false);
        logger.addAppender(this);
    }

    @Override
    public void stop() {
        logger.detachAppender(this);
        logger.setAdditive(true);
        logger.setLevel(formerLevel);
        super.stop();
    }

    @Override
    protected void append(ILoggingEvent event) {
        String entry = network.nowMillis() + " " + event.getFormattedMessage() + "\n"
                + ThrowableProxyUtil.asString(event.getThrowableProxy());
        text.append(entry);
        onEntry.accept(entry);
    }
}
