package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import java.io.IOException;

/** The data is cut short, is corrupt, or holds something that Baton cannot. */
public final class RdbException extends IOException {
    private final boolean unsupported;

    RdbException(String problem) {
        this(problem, false);
    }

    private RdbException(String problem, boolean unsupported) {
        super(problem);
        this.unsupported = unsupported;
    }

    static RdbException unsupported(String what) {
        return new RdbException(what + ", which Baton cannot hold", true);
    }

    static void require(boolean condition, String problem) throws RdbException {
        if (!condition) {
            throw new RdbException(problem);
        }
    }

    /** Whether the data may well be sound. */
    public boolean isUnsupported() {
        return unsupported;
    }

    RdbException within(String place) {
        return new RdbException(getMessage() + " (" + place + ")", unsupported);
    }

    RdbException inKey(Bytes key) {
        return within("in key " + Words.quote(key.slice(0, Math.min(key.length(), 128))));
    }
}
