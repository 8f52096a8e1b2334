package io.baton.server.aof;

import io.baton.platform.disk.DiskErrors;
import io.baton.server.persistence.DiskJobs;
import java.io.IOException;
import java.nio.file.FileSystemException;

/** Says that a part of the append-only file cannot be used: which, where in it, and what to do. */
public final class AofException extends IOException {
    AofException(String message) {
        super(message);
    }

    static String describe(Throwable failure) {
        return failure instanceof FileSystemException named && named.getFile() != null
                ? named.getFile() + ": " + DiskErrors.reason(named)
                : DiskJobs.describe(failure);
    }
}
