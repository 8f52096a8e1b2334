package io.baton.protocol.resp;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ChunkPool.Chunk;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that wait, in pooled chunks. A queue with a {@link GrowthLimit} keeps only its newest bytes on the heap, and
 * must be emptied to give the rest back. Any other lies on the heap, and its owner keeps it bounded.
 */
public final class ByteQueue implements ByteSink {
    private static final int MAX_HEAP_BYTES = 64 * 1024;

    private final ChunkPool pool;
    private final @Nullable GrowthLimit limit;
    private @Nullable Chunk head;
    private @Nullable Chunk tail;
    /** The chunks after this one are still to be moved off the heap. Null stands for all. */
    private @Nullable Chunk lastMoved;

    private @Nullable Chunk lastBlock;
    private long size;
    private long heapBytes;
    private long blockBytes;
    private boolean dropping;

    public ByteQueue(ChunkPool pool) {
        this(pool, null);
    }

    /** If the limit or the system refuses memory, the queue {@linkplain #drop drops} all. */
    public ByteQueue(ChunkPool pool, @Nullable GrowthLimit limit) {
        this.pool = pool;
        this.limit = limit;
    }

    public long size() {
        return dropping ? 0 : size;
    }

    /** The memory that it takes. */
    public long capacity() {
        return heapBytes + blockBytes;
    }

    /** Throws away what it holds, and all that is written later. */
    public void drop() {
        clear();
        dropping = true;
    }

    public boolean isDropping() {
        return dropping;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        if (length >= MAX_HEAP_BYTES && limit != null) {
            writeOffHeap(ByteBuffer.wrap(source), offset, length);
            return;
        }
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
        if (length >= MAX_HEAP_BYTES && limit != null) {
            writeOffHeap(source, offset, length);
            return;
        }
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
        remove(null, Long.MAX_VALUE);
    }

    /** Empties the queue into one array. */
    public Bytes take() {
        ByteBuffer all = ByteBuffer.allocate(Math.toIntExact(size));
        for (Chunk chunk = head; chunk != null; chunk = chunk.next) {
            if (chunk.block == null) {
                all.put(chunk.array, chunk.start, chunk.end - chunk.start);
            } else {
                all.put(chunk.block.buffer().slice(chunk.start, chunk.end - chunk.start));
            }
        }
        clear();
        return Bytes.wrap(all.array());
    }

    /** The last chunk, with at least this much room after its end. */
    Chunk withRoom(int bytes) {
        Chunk last = tail;
        return last != null && last.array.length - last.end >= bytes ? last : nextChunk();
    }

    void extend(Chunk chunk, int newEnd) {
        size += newEnd - chunk.end;
        chunk.end = newEnd;
    }

    /** An empty chunk at the present end, to be extended after later bytes have been written. */
    Chunk leaveGap(int bytes) {
        Chunk before = withRoom(1);
        before.ownsMemory = false;
        Chunk gap = append(new Chunk(new byte[bytes], null, 0, false));
        append(new Chunk(before.array, null, before.end, true));
        return gap;
    }

    private Chunk nextChunk() {
        if (tail != null) {
            pool.noteFilled(ChunkPool.CHUNK_BYTES);
            if (limit != null && (dropping || heapBytes >= MAX_HEAP_BYTES)) {
                writeOffHeap(ByteBuffer.allocate(0), 0, 0);
            }
        }
        heapBytes += ChunkPool.CHUNK_BYTES;
        return append(pool.take());
    }

    /** Moves what is on the heap into blocks, and adds the bytes there. */
    private void writeOffHeap(ByteBuffer source, int offset, int length) {
        // Asking may close the queue's owner, so nothing is half done at that time.
        boolean isAllowed = !dropping && requireNonNull(limit).allows(length);
        if (!isAllowed || dropping) {
            drop();
            return;
        }
        try {
            moveOffHeap();
            putInBlocks(source, offset, length);
            lastMoved = tail;
            pool.noteFilled(length);
        } catch (OutOfMemoryError exhausted) {
            drop();
        }
    }

    private void moveOffHeap() {
        Chunk chunk = lastMoved == null ? head : lastMoved.next;
        tail = lastMoved;
        if (tail == null) {
            head = null;
        } else {
            tail.next = null;
        }
        heapBytes = 0;
        while (chunk != null) {
            Chunk next = chunk.next;
            chunk.next = null;
            if (chunk.isUnfilledGap()) {
                append(chunk);
            } else {
                size -= chunk.end - chunk.start;
                putInBlocks(ByteBuffer.wrap(chunk.array), chunk.start, chunk.end - chunk.start);
                if (chunk.ownsMemory) {
                    pool.giveBack(chunk);
                }
            }
            chunk = next;
        }
    }

    private void putInBlocks(ByteBuffer source, int offset, int length) {
        int done = 0;
        while (done < length) {
            Chunk chunk = blockWithRoom();
            int count = Math.min(length - done, BlockCache.UNIT_BYTES - chunk.end);
            requireNonNull(chunk.block).buffer().put(chunk.end, source, offset + done, count);
            extend(chunk, chunk.end + count);
            done += count;
        }
    }

    private Chunk blockWithRoom() {
        Chunk last = lastBlock;
        if (last == null || last.end == BlockCache.UNIT_BYTES) {
            last = append(new Chunk(Bytes.EMPTY.array(), pool.blocks().allocate(BlockCache.UNIT_BYTES), 0, true));
            blockBytes += BlockCache.UNIT_BYTES;
        } else if (last != tail) {
            last.ownsMemory = false;
            last = append(new Chunk(last.array, last.block, last.end, true));
        }
        lastBlock = last;
        return last;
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
            if (sink != null && taken > 0 && chunk.block == null) {
                sink.write(chunk.array, chunk.start, taken);
            } else if (sink != null && taken > 0) {
                sink.write(requireNonNull(chunk.block).buffer(), chunk.start, taken);
            }
            chunk.start += taken;
            size -= taken;
            left -= taken;
            if (chunk.start < chunk.end) {
                return;
            }
            head = chunk.next;
            release(chunk);
        }
        tail = null;
    }

    private void release(Chunk chunk) {
        if (chunk == lastMoved) {
            lastMoved = null;
        }
        if (chunk == lastBlock) {
            lastBlock = null;
        }
        if (chunk.ownsMemory) {
            heapBytes -= chunk.array.length;
            blockBytes -= chunk.block == null ? 0 : BlockCache.UNIT_BYTES;
            pool.giveBack(chunk);
        }
    }
}
