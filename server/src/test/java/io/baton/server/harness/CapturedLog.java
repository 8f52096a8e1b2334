package io.baton.server.harness;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import io.baton.platform.sim.SimulatedNetwork;
import org.slf4j.LoggerFactory;

/** Keeps what the nodes log, with the simulated time, in place of printing it. */
final class CapturedLog extends AppenderBase<ILoggingEvent> {
    private final Logger logger = (Logger) LoggerFactory.getLogger("io.baton");
    private final Level formerLevel = logger.getLevel();
    private final StringBuilder text = new StringBuilder();
    private final SimulatedNetwork network;

    CapturedLog(SimulatedNetwork network) {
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
        text.append(network.nowMillis())
                .append(' ')
                .append(event.getFormattedMessage())
                .append('\n');
        text.append(ThrowableProxyUtil.asString(event.getThrowableProxy()));
    }
}
