package io.baton.protocol.resp;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ChunkPool.Chunk;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Bytes waiting to be sent, in pooled chunks. Its owner keeps it bounded. */
public final class ByteQueue implements ByteSink {
    private final ChunkPool pool;
    private @Nullable Chunk head;
    private @Nullable Chunk tail;
    private long size;

    public ByteQueue(ChunkPool pool) {
        this.pool = pool;
    }

    public long size() {
        return size;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        int done = 0;
        while (done < length) {
            Chunk chunk = withRoom(1);
            int count = Math.min(length - done, chunk.array.length - chunk.end);
            System.arraycopy(source, offset + done, chunk.array, chunk.end, count);
            extend(chunk, chunk.end + count);
            done += count;
        }
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        int done = 0;
        while (done < length) {
            Chunk chunk = withRoom(1);
            int count = Math.min(length - done, chunk.array.length - chunk.end);
            source.get(offset + done, chunk.array, chunk.end, count);
            extend(chunk, chunk.end + count);
            done += count;
        }
    }

    /** Moves the first {@code count} bytes to the sink. */
    public void drainTo(ByteSink sink, long count) {
        remove(sink, count);
    }

    /** Drops the first {@code count} bytes. */
    public void skip(long count) {
        remove(null, count);
    }

    public void clear() {
        remove(null, size);
    }

    /** Empties the queue into one array. */
    public Bytes take() {
        ByteBuffer all = ByteBuffer.allocate(Math.toIntExact(size));
        for (Chunk chunk = head; chunk != null; chunk = chunk.next) {
            all.put(chunk.array, chunk.start, chunk.end - chunk.start);
        }
        clear();
        return Bytes.wrap(all.array());
    }

    /** The last chunk, with at least this much room after its end. */
    Chunk withRoom(int bytes) {
        Chunk last = tail;
        if (last == null) {
            return append(pool.take());
        }
        return last.array.length - last.end >= bytes ? last : append(pool.takeAfterFilling());
    }

    void extend(Chunk chunk, int newEnd) {
        size += newEnd - chunk.end;
        chunk.end = newEnd;
    }

    /** An empty chunk at the present end, to be extended after later bytes have been written. */
    Chunk leaveGap(int bytes) {
        Chunk before = withRoom(1);
        before.ownsArray = false;
        Chunk gap = append(new Chunk(new byte[bytes], 0, false));
        append(new Chunk(before.array, before.end, true));
        return gap;
    }

    private Chunk append(Chunk chunk) {
        if (tail == null) {
            head = chunk;
        } else {
            tail.next = chunk;
        }
        tail = chunk;
        return chunk;
    }

    private void remove(@Nullable ByteSink sink, long count) {
        long left = count;
        for (Chunk chunk = head; chunk != null; chunk = head) {
            int taken = (int) Math.min(left, chunk.end - chunk.start);
            if (sink != null && taken > 0) {
                sink.write(chunk.array, chunk.start, taken);
            }
            chunk.start += taken;
            size -= taken;
            left -= taken;
            if (chunk.start < chunk.end) {
                return;
            }
            head = chunk.next;
            pool.giveBack(chunk);
        }
        tail = null;
    }
}
