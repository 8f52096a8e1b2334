package io.baton.server.log;

import static io.baton.server.log.LogOptions.FILE;
import static io.baton.server.log.LogOptions.LEVEL;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import io.baton.platform.disk.DiskErrors;
import io.baton.server.config.Config;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.TimeZone;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends SLF4J's trace, debug, info and warn to the log as Redis's debug, verbose, notice and warning. */
public final class Logging implements AutoCloseable {
    /** The letter after the process id: M for a master, S for a replica, X for a sentinel, C while starting. */
    public interface Role {
        /** Called by whichever thread logs. */
        char letter();
    }

    private final LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();

    private final QueueAppender appender = new QueueAppender();
    private final LogWriter writer;
    private volatile Role role = () -> 'C';
    private volatile LineLayout layout;

    private Logging(LogWriter.Destination destination, LineLayout layout) {
        this.layout = layout;
        writer = new LogWriter(destination, this::lossNotice);
    }

    /** Starts logging, or throws a ConfigException if the log file cannot be opened. */
    public static Logging start(Config config) {
        var logging = new Logging(destination(config), layout(config));
        Runnable layOutAnew = () -> logging.layout = layout(config);
        config.onChange(LogOptions.LINE_FORMAT, layOutAnew);
        config.onChange(LogOptions.TIME_FORMAT, layOutAnew);
        logging.attach();
        logging.setLevel(config.get(LEVEL));
        config.onChange(LEVEL, () -> logging.setLevel(config.get(LEVEL)));
        return logging;
    }

    public void role(Role current) {
        role = current;
    }

    /** Writes out what is still queued. */
    @Override
    public void close() {
        context.getLogger(Logger.ROOT_LOGGER_NAME).detachAppender(appender);
        writer.close();
    }

    private static LineLayout layout(Config config) {
        return new LineLayout(
                ProcessHandle.current().pid(),
                TimeZone.getDefault(),
                config.get(LogOptions.LINE_FORMAT),
                config.get(LogOptions.TIME_FORMAT));
    }

    private static LogWriter.Destination destination(Config config) {
        if (config.get(FILE).isEmpty()) {
            return lines -> {
                System.out.write(lines);
                System.out.flush();
            };
        }
        Path file = config.path(config.get(FILE));
        // Opened anew each time, so that the log follows its name through a rotation.
        LogWriter.Destination destination =
                lines -> Files.write(file, lines, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        try {
            destination.write(new byte[0]);
        } catch (IOException e) {
            throw config.errorAt(FILE, "Can't open the log file: " + DiskErrors.reason(e) + " (" + file + ")");
        }
        return destination;
    }

    private void attach() {
        writer.start();
        appender.setContext(context);
        appender.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
    }

    private void setLevel(LogOptions.LogLevel level) {
        Level threshold = switch (level) {
            case DEBUG -> Level.TRACE;
            case VERBOSE -> Level.DEBUG;
            case NOTICE -> Level.INFO;
            case WARNING -> Level.WARN;
            case NOTHING -> Level.OFF;
        };
        context.getLogger("io.baton").setLevel(threshold);
    }

    private String lossNotice(long lost) {
        String message = lost + " log messages were lost, because the log was too slow or could not be written";
        return layout.line(role.letter(), System.currentTimeMillis(), Level.WARN, message);
    }

    private final class QueueAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
        @Override
        protected void append(ILoggingEvent event) {
            writer.offer(layout.lines(role.letter(), event));
        }
    }
}
