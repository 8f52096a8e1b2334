package io.baton.server.persistence;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Workers;
import io.baton.platform.disk.DiskErrors;
import io.baton.store.codec.RdbException;
import java.io.IOException;

/** Small services for the jobs that save and load: the delays that tests ask for, and the words for a failure. */
public final class DiskJobs {
    private DiskJobs() {}

    /** Waits as the testing options ask: so many microseconds per key, or one per so many keys if negative. */
    public static void delay(Workers workers, long setting, long keysBefore, long keysAfter) {
        long micros = setting >= 0 ? setting * (keysAfter - keysBefore) : keysAfter / -setting - keysBefore / -setting;
        if (micros > 0) {
            workers.sleep(1000 * micros);
        }
    }

    public static String describe(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return "out of memory (" + failure.getMessage() + ")";
        }
        return failure instanceof RdbException
                ? requireNonNull(failure.getMessage())
                : failure instanceof IOException io ? DiskErrors.reason(io) : failure.toString();
    }
}
