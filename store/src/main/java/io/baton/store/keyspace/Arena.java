package io.baton.store.keyspace;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.resp.GrowthLimit;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hands out blocks of off-heap memory from size-classed slabs, and counts them exactly. An address is a slab's number
 * and an offset within it.
 */
final class Arena {
    static final long NULL = 0;

    /** Addresses are multiples of 8 and fit this many bits. */
    static final int ADDRESS_BITS = 43;

    static final int ALIGNMENT_BITS = 3;

    private static final int OFFSET_BITS = 21;
    private static final int MAX_SLABS = 1 << (ADDRESS_BITS - OFFSET_BITS);
    private static final int MIN_SLAB_BYTES = 8 * 1024;
    // With the C allocator's header this is one huge page, which spares a lookup most of its address translation.
    private static final int MAX_SLAB_BYTES = (1 << OFFSET_BITS) - 64;
    /** The new memory that one pass of compaction may need. */
    private static final int COMPACTION_SPARE_BYTES = 4 << 20;

    static final int CACHE_LINE_BYTES = 64;

    private final SizeClass[] classes = new SizeClass[SizeClass.COUNT];
    private final LongQueue spareNumbers = new LongQueue();
    private Slab[] slabs = new Slab[16];
    // Copies of the slabs' buffers and block sizes. Every access to the data reads them, and this saves it a load.
    private ByteBuffer[] buffers = new ByteBuffer[16];
    private int[] blockSizes = new int[16];
    private int nextNumber = 1;
    /** Large blocks that were freed. Views of them last until {@link #releaseLargeBlocks}. */
    private final List<Slab> freedLarge = new ArrayList<>();

    private GrowthLimit limit = GrowthLimit.NONE;
    /** What sharing saves the keys, less what is held for a snapshot alone. */
    private long liveAdjustmentBytes;

    private long usedBytes;
    private long reservedBytes;

    @SuppressWarnings("UnusedVariable") // Java has no prefetch instruction, and drops a load that goes nowhere.
    private int touched;

    Arena() {
        Arrays.setAll(classes, SizeClass::new);
    }

    ByteBuffer buffer(long address) {
        return buffers[slabNumber(address)];
    }

    static int offset(long address) {
        return (int) address & ((1 << OFFSET_BITS) - 1);
    }

    /** The block's real size, which is at least what was asked for. */
    int capacity(long address) {
        return blockSizes[slabNumber(address)];
    }

    /**
     * Starts loading one cache line of each block, which may lie past its end. The fewer instructions stand between the
     * loads, the more of their waits overlap.
     */
    void touch(long[] addresses, int count, int distance) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            ByteBuffer buffer = buffer(addresses[i]);
            sum += buffer.get(Math.min(offset(addresses[i]) + distance, buffer.limit() - 1));
        }
        touched += sum;
    }

    /** The same for every line of the block's first bytes. */
    void touchRange(long address, int bytes) {
        ByteBuffer buffer = buffer(address);
        int last = offset(address) + bytes - 1;
        int sum = buffer.get(last);
        for (int at = offset(address) + CACHE_LINE_BYTES; at < last; at += CACHE_LINE_BYTES) {
            sum += buffer.get(at);
        }
        touched += sum;
    }

    /** The same for the first two lines of each block. */
    void touchAll(LongQueue addresses) {
        for (int i = 0; i < addresses.size(); i++) {
            ByteBuffer buffer = buffer(addresses.get(i));
            int first = offset(addresses.get(i));
            touched += buffer.get(first) + buffer.get(Math.min(first + CACHE_LINE_BYTES, buffer.limit() - 1));
        }
    }

    long usedBytes() {
        return usedBytes;
    }

    /** What the keys would take if nothing were shared, and no snapshot ran. */
    long liveBytes() {
        return usedBytes + liveAdjustmentBytes;
    }

    void adjustLiveBytes(long bytes) {
        liveAdjustmentBytes += bytes;
    }

    void limitBy(GrowthLimit newLimit) {
        limit = newLimit;
    }

    /** Like {@link #allocate}, for a block that only a snapshot needs. */
    long allocateForSnapshot(int bytes) {
        long address = allocate(bytes);
        liveAdjustmentBytes -= capacity(address);
        return address;
    }

    void freeForSnapshot(long address) {
        liveAdjustmentBytes += capacity(address);
        free(address);
    }

    void releaseLargeBlocks() {
        while (!freedLarge.isEmpty()) {
            release(freedLarge.remove(freedLarge.size() - 1));
        }
    }

    long reservedBytes() {
        return reservedBytes;
    }

    /** The contents are undefined. Throws {@link OutOfMemoryError} and changes nothing if there is no memory. */
    long allocate(int bytes) {
        Slab slab = bytes > SizeClass.MAX_BLOCK_BYTES ? newSlab(null, bytes, bytes) : slabWithRoom(bytes);
        long address = (long) slab.number << OFFSET_BITS | slab.takeBlock();
        if (slab.sizeClass != null && slab.isFull()) {
            slab.sizeClass.withdraw(slab);
        }
        usedBytes += slab.blockBytes;
        return address;
    }

    void free(long address) {
        Slab slab = slabs[slabNumber(address)];
        SizeClass sizeClass = slab.sizeClass;
        usedBytes -= slab.blockBytes;
        slab.returnBlock(offset(address));
        if (sizeClass != null && !slab.draining) {
            sizeClass.offer(slab);
        }
        if (sizeClass == null) {
            freedLarge.add(slab);
        } else if (slab.isEmpty() && !sizeClass.offersOnly(slab)) {
            // A class keeps its last slab, or one key set and deleted in turn would map and unmap memory each time.
            release(slab);
        }
    }

    /** Moves the block's first {@code keptBytes} to a new block of {@code newBytes}. */
    long reallocate(long address, int keptBytes, int newBytes) {
        long moved = allocate(newBytes);
        copy(address, moved, keptBytes);
        free(address);
        return moved;
    }

    void copy(long from, long to, int bytes) {
        buffer(to).put(offset(to), buffer(from), offset(from), bytes);
    }

    /**
     * Stops allocating from sparse slabs, so that they go back to the system once {@link #evacuate}d. It takes only as
     * many as fit into the others of their class, because none may be free before all have been moved.
     */
    void drainSparseSlabs() {
        long[] freeBytes = new long[classes.length];
        List<Slab> sparse = new ArrayList<>();
        for (int number = 1; number < nextNumber; number++) {
            Slab slab = slabs[number];
            if (slab == null || slab.sizeClass == null) {
                continue;
            }
            if (slab.isEmpty()) {
                release(slab);
                continue;
            }
            freeBytes[SizeClass.indexFor(slab.blockBytes)] += slab.bytes() - slab.usedBytes();
            if (slab.isSparse()) {
                sparse.add(slab);
            }
        }
        sparse.sort(Comparator.comparingDouble(slab -> (double) slab.usedBytes() / slab.bytes()));
        long spareBytes = COMPACTION_SPARE_BYTES;
        for (Slab slab : sparse) {
            int index = SizeClass.indexFor(slab.blockBytes);
            long missingBytes = Math.max(0, slab.bytes() - freeBytes[index]);
            if (missingBytes <= spareBytes) {
                spareBytes -= missingBytes;
                freeBytes[index] += missingBytes - slab.bytes();
                slab.draining = true;
                classes[index].withdraw(slab);
            }
        }
    }

    /** Moves the block if its slab is draining. Returns its address either way. */
    long evacuate(long address) {
        Slab slab = slabs[slabNumber(address)];
        return slab.draining ? reallocate(address, slab.blockBytes, slab.blockBytes) : address;
    }

    void stopDraining() {
        for (int number = 1; number < nextNumber; number++) {
            Slab slab = slabs[number];
            if (slab != null && slab.draining && slab.sizeClass != null) {
                slab.draining = false;
                slab.sizeClass.offer(slab);
            }
        }
    }

    /** Gives one slab back, whatever it holds, and returns false once none is left. For an arena that is done with. */
    boolean releaseNextSlab() {
        releaseLargeBlocks();
        if (nextNumber == 1) {
            return false;
        }
        Slab slab = slabs[--nextNumber];
        if (slab != null) {
            release(slab);
        }
        return true;
    }

    private Slab slabWithRoom(int bytes) {
        SizeClass sizeClass = classes[SizeClass.indexFor(bytes)];
        Slab slab = sizeClass.firstOffered();
        if (slab == null) {
            // Slabs grow with their class, so a small dataset stays small however many classes it touches.
            long wanted = Math.max(MIN_SLAB_BYTES, sizeClass.reservedBytes / 4);
            long whole = Math.max(1, wanted / sizeClass.blockBytes) * sizeClass.blockBytes;
            slab = newSlab(sizeClass, sizeClass.blockBytes, (int) Math.min(MAX_SLAB_BYTES, whole));
            sizeClass.reservedBytes += slab.bytes();
            sizeClass.offer(slab);
        }
        return slab;
    }

    private Slab newSlab(@Nullable SizeClass sizeClass, int blockBytes, int bytes) {
        if (spareNumbers.isEmpty() && nextNumber == MAX_SLABS) {
            throw new OutOfMemoryError("the store has used all its addresses");
        }
        if (!limit.allows(bytes)) {
            throw new OutOfMemoryError("the container has no memory left for the data");
        }
        var memory = new OffHeapBlock(bytes);
        int number = spareNumbers.isEmpty() ? nextNumber++ : (int) spareNumbers.removeLast();
        if (number == slabs.length) {
            slabs = Arrays.copyOf(slabs, 2 * number);
            buffers = Arrays.copyOf(buffers, 2 * number);
            blockSizes = Arrays.copyOf(blockSizes, 2 * number);
        }
        slabs[number] = new Slab(number, memory, blockBytes, sizeClass);
        buffers[number] = memory.buffer();
        blockSizes[number] = blockBytes;
        reservedBytes += bytes;
        return slabs[number];
    }

    private void release(Slab slab) {
        if (slab.sizeClass != null) {
            slab.sizeClass.withdraw(slab);
            slab.sizeClass.reservedBytes -= slab.bytes();
        }
        reservedBytes -= slab.bytes();
        // A stale address then fails with an exception instead of reading freed memory.
        slabs[slab.number] = null;
        buffers[slab.number] = null;
        spareNumbers.add(slab.number);
        slab.free();
    }

    private static int slabNumber(long address) {
        return (int) (address >>> OFFSET_BITS);
    }
}
