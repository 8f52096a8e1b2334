package io.baton.protocol.resp;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Recycles the chunks of one thread's {@link ByteQueue}s, so that an idle connection holds none. */
public final class ChunkPool {
    static final int CHUNK_BYTES = 8 * 1024;
    private static final int MAX_IDLE_CHUNKS = 256;
    private static final int MANY_CHUNKS = 64;

    /** Part of a queue: the bytes from {@code start} to {@code end}. */
    static final class Chunk {
        final byte[] array;
        int start;
        int end;

        @Nullable
        Chunk next;

        /** False while a later chunk of the queue continues in the same array. */
        boolean ownsArray;

        Chunk(byte[] array, int start, boolean ownsArray) {
            this.array = array;
            this.start = start;
            this.end = start;
            this.ownsArray = ownsArray;
        }
    }

    private final ArrayDeque<Chunk> idle = new ArrayDeque<>();

    private int filled;

    /**
     * Whether many chunks were filled since this last returned true. If they are sent now, they are still in the cache.
     */
    public boolean isTimeToDrain() {
        if (filled < MANY_CHUNKS) {
            return false;
        }
        filled = 0;
        return true;
    }

    Chunk takeAfterFilling() {
        filled = Math.min(MANY_CHUNKS, filled + 1);
        return take();
    }

    Chunk take() {
        Chunk chunk = idle.pollLast();
        return chunk != null ? chunk : new Chunk(new byte[CHUNK_BYTES], 0, true);
    }

    void giveBack(Chunk chunk) {
        if (chunk.ownsArray && idle.size() < MAX_IDLE_CHUNKS) {
            chunk.start = 0;
            chunk.end = 0;
            chunk.next = null;
            idle.addLast(chunk);
        }
    }
}
