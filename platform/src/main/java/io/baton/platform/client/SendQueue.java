package io.baton.platform.client;

import io.baton.platform.Link;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Requests;
import java.util.ArrayDeque;

/** Feeds commands to a link no faster than the link sends them, so that large ones are never copied whole. */
final class SendQueue {
    private static final int WINDOW_BYTES = 256 * 1024;

    private final ArrayDeque<Request> commands = new ArrayDeque<>();
    /** What is left of the command that is being written. */
    private final ArrayDeque<Bytes> pieces = new ArrayDeque<>();

    /** The command is kept, not copied. */
    void add(Request command) {
        commands.add(command);
    }

    boolean isEmpty() {
        return pieces.isEmpty() && commands.isEmpty();
    }

    void clear() {
        commands.clear();
        pieces.clear();
    }

    /** Returns true once all is written, for the caller to flush. Otherwise call it again when the link has drained. */
    boolean writeTo(Link link) {
        while (!isEmpty()) {
            if (link.unsentBytes() >= WINDOW_BYTES) {
                link.flush();
                if (link.unsentBytes() > 0) {
                    return false;
                }
            }
            if (pieces.isEmpty()) {
                pieces.addAll(Requests.pieces(commands.remove()));
            }
            Bytes piece = pieces.remove();
            if (piece.length() > WINDOW_BYTES) {
                pieces.addFirst(piece.slice(WINDOW_BYTES, piece.length()));
                piece = piece.slice(0, WINDOW_BYTES);
            }
            link.write(piece);
        }
        return true;
    }
}
