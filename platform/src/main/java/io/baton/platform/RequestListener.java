package io.baton.platform;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RequestOffsets;

/**
 * A listener that takes requests. Its link may be read, scanned and written on another thread, though the listener is
 * still called on its own. It does not hear {@link #onDrained} then.
 */
public interface RequestListener extends Link.Listener {
    /** Like {@link #onData}, with some of the parsing done. */
    void onRequests(Bytes data, RequestOffsets offsets);
}
