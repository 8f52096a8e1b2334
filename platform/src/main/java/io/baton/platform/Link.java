package io.baton.platform;

import io.baton.protocol.Address;
import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;

/** An open connection. Writes are queued until {@link #flush}, and dropped once the link is closed. */
public interface Link extends ByteSink {
    /** Sets or replaces the listener. The first one must be set in the callback that hands the link over. */
    void listen(Listener listener);

    void flush();

    /** Like {@link #flush}, but it may wait for the end of the loop's turn, so that later writes share the packet. */
    default void flushSoon() {
        flush();
    }

    /** Bytes written that the operating system has not taken yet. The writer keeps this bounded. */
    long unsentBytes();

    /** Data that was already read may still arrive. */
    void pauseReading();

    void resumeReading();

    /** Closes now. The listener hears nothing more, not even of the close. */
    void close();

    /** Like {@link #close}, once what was written has been sent. */
    void closeWhenSent();

    Address localAddress();

    Address remoteAddress();

    /** The socket's file descriptor, or -1 if that is not known. */
    default int descriptor() {
        return -1;
    }

    /** What happens on a link. */
    interface Listener {
        /** The bytes are borrowed until this returns. */
        void onData(Bytes data);

        /**
         * A flush that had left {@link Link#unsentBytes} above zero has now finished. A {@link RequestListener} can
         * count on this only if 64 KB or more were left.
         */
        default void onDrained() {}

        /** The peer will send no more, though it may still read. Return true to keep the link until you close it. */
        default boolean onEndOfInput() {
            return false;
        }

        /** The peer or the network ended the link. */
        void onClosed(String reason);
    }
}
