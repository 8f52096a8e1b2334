package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.protocol.resp.Requests;
import org.jspecify.annotations.Nullable;

/** The writes in the backlog after some offset, as commands that any server can run, read a part at a time. */
public final class StreamTail {
    private static final int PART_BYTES = 256 * 1024;

    private final History history;
    private final String id;
    private final long endOffset;
    private final RequestDecoder decoder = new RequestDecoder();
    private final ByteQueue commands = new ByteQueue(new ChunkPool());
    private long offset;

    StreamTail(History history, long offset, int database) {
        this.history = history;
        this.id = history.id();
        this.offset = offset;
        this.endOffset = history.current().lastWriteOffset();
        commands.write(Requests.encode("SELECT", Integer.toString(database)));
    }

    public boolean hasNext() {
        return offset < endOffset;
    }

    /** The next commands, perhaps none. Returns null if the backlog has lost them meanwhile. */
    public @Nullable Bytes next() {
        if (!id.equals(history.id()) || offset < history.buffer().start()) {
            return null;
        }
        long partEnd = Math.min(endOffset, offset + PART_BYTES);
        var part = new ByteQueue(new ChunkPool());
        history.buffer().copyTo(part, offset, partEnd);
        offset = partEnd;
        decoder.feed(part.take());
        for (Request request = decoder.next(); request != null; request = decoder.next()) {
            if (request.size() > 0
                    && (StreamedCommands.isWrite(request.get(0))
                            || request.get(0).is("select"))) {
                commands.write(decoder.wireBytes());
            }
        }
        decoder.detach();
        return commands.take();
    }
}
