package io.baton.store.codec;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import java.io.IOException;

/** The data is cut short, is corrupt, or holds something that Baton cannot. */
public final class RdbException extends IOException {
    private final boolean unsupported;

    public RdbException(String problem) {
        this(problem, false);
    }

    private RdbException(String problem, boolean unsupported) {
        super(problem);
        this.unsupported = unsupported;
    }

    public static RdbException unsupported(String what) {
        return new RdbException(what + ", which Baton cannot hold", true);
    }

    public static void require(boolean condition, String problem) throws RdbException {
        if (!condition) {
            throw new RdbException(problem);
        }
    }

    /** Whether the data may well be sound. */
    public boolean isUnsupported() {
        return unsupported;
    }

    public RdbException within(String place) {
        return new RdbException(getMessage() + " (" + place + ")", unsupported);
    }

    public RdbException inKey(Bytes key) {
        return within("in key " + Words.quote(key.slice(0, Math.min(key.length(), 128))));
    }
}
