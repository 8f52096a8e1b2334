package io.baton.server.persistence;

import io.baton.server.node.Info;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says in the log how far a long load or snapshot has come. One that ends within a second is not mentioned. */
final class ProgressLog {
    static final long PERIOD_MILLIS = 2000;

    private static final Logger LOG = LoggerFactory.getLogger(ProgressLog.class);
    private static final long QUIET_MILLIS = 1000;

    private ProgressLog() {}

    /** The total is not positive if it is unknown. */
    static void bytes(String job, long elapsedMillis, long done, long total) {
        String amount = total > 0 ? Info.human(done) + " of " + Info.human(total) : Info.human(done);
        report(job + ": " + amount, elapsedMillis, done, total);
    }

    static void keys(String job, long elapsedMillis, long done, long total) {
        report(job + ": " + done + " of " + total + " keys", elapsedMillis, done, total);
    }

    private static void report(String state, long elapsedMillis, long done, long total) {
        if (elapsedMillis >= QUIET_MILLIS) {
            String share = total > 0 ? " (" + 100 * done / total + "%)" : "";
            LOG.info("{}{} after {} s", state, share, elapsedMillis / 1000);
        }
    }
}
